import type { RouteMatch, RouteTable, RouteValues } from 'fingerpost/routing';
import { StatusCodes } from 'http-status-codes';
import { type MaybePromise, isThenable } from '../async.js';
import { type ActionEndpoint, type Endpoint, hasAction } from '../endpoints/endpoint.js';
import type { ActionTarget } from '../endpoints/route-source.js';
import { FingerpostError } from '../errors.js';
import { resolutions } from '../links/resolutions.js';
import type { ActionIndex } from '../model/action-index.js';
import type { ActionModel } from '../model/model.js';
import type { Context } from '../pipeline/context.js';
import { ProblemResult, problem, status } from '../results/problem.js';
import { Result } from '../results/result.js';
import type { Selection, Selector } from '../selectors/selector.js';
import type { Class } from '../token.js';

/** The 404 of a URL that nothing takes, as against one that an action answered. A mounted app passes it on. */
export const NO_ROUTE: ProblemResult = new ProblemResult({ status: StatusCodes.NOT_FOUND });
const ANY_METHOD = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Hears why a matching route did not take the request. */
export type DeclineObserver = (endpoint: Endpoint, reason: string) => void;

/** What the routes that were passed over leave behind. */
interface Search {
  /** The methods of routes that would have taken the request, but for its method. */
  readonly allow: Set<string>;
  /** The answer of the first selector that declined with one. */
  refusal: Result | undefined;
  /** Whether a route for this very method declined, which makes it a 404 and no 405. */
  declined: boolean;
  readonly observe: DeclineObserver | undefined;
}

/** The `Allow` list for these methods. */
export function allowList(methods: Iterable<string>): string[] {
  const allow = new Set([...methods, 'OPTIONS']);
  if (allow.has('GET')) allow.add('HEAD');
  return [...allow].sort();
}

/** Chooses the endpoint for a request: the table's matches in rank order, until one's selectors and resolver agree. */
export class Router {
  readonly #byAction = new Map<ActionModel, ActionEndpoint[]>();

  constructor(
    readonly table: RouteTable<Endpoint>,
    readonly fallbacks: RouteTable<Endpoint>,
    readonly actions: ActionIndex,
    endpoints: readonly Endpoint[],
  ) {
    for (const endpoint of endpoints.filter(hasAction)) {
      if (this.#byAction.get(endpoint.model)?.push(endpoint) === undefined)
        this.#byAction.set(endpoint.model, [endpoint]);
    }
  }

  /** An action's endpoints, of which there is at least one. Throws where the app has no such action. */
  endpointsOf(controller: Class | string, action: string): readonly ActionEndpoint[] {
    const model = this.actions.find(controller, action);
    if (model === undefined) throw new FingerpostError('unknown-action', this.actions.whyMissing(controller, action));
    return this.#byAction.get(model)!;
  }

  /** The methods that routes with an action serve on this path. No selector or resolver is asked. */
  methodsAt(path: string, host: string): string[] {
    const endpoints = this.table.candidates(undefined, path, host).map(({ route }) => route.target!);
    const methods =
      endpoints[0]?.kind === 'ignore' ? [] : endpoints.filter(hasAction).flatMap((each) => each.methods ?? ANY_METHOD);
    return methods.length === 0 ? [] : allowList(methods);
  }

  enter(context: Context, matched: Endpoint | undefined, endpoint: Endpoint | undefined, values: RouteValues): void {
    context.matched = matched;
    context.endpoint = endpoint;
    context.values = context.routeValues = values;
    if (endpoint?.spec.ambient !== undefined || context.ambientNames.length > 0)
      context.ambientNames = endpoint?.spec.ambient ?? [];
  }

  /** Puts the endpoint on the context and gives `undefined`, or gives the answer where no action is to run. */
  select(context: Context, observe?: DeclineObserver): MaybePromise<Result | undefined> {
    const { method, path, host } = context.request;
    const match = this.table.match(method, path, host);
    if (match.kind === 'bad-request') {
      return problem({
        status: StatusCodes.BAD_REQUEST,
        detail: 'The path has a bad escape, a NUL, or a "." or ".." segment.',
      });
    }
    if (match.kind === 'found' && method !== 'OPTIONS') {
      const endpoint = match.route.target!;
      if (endpoint.pipeline !== undefined && endpoint.selectors.length === 0) {
        this.enter(context, endpoint, endpoint, match.values);
        return undefined;
      }
    }
    if (match.kind === 'not-found' && this.fallbacks.routes.length === 0) return NO_ROUTE;
    return this.#search(context, { allow: new Set(), refusal: undefined, declined: false, observe });
  }

  async #search(context: Context, search: Search): Promise<Result | undefined> {
    const { method, path, host } = context.request;
    const found = await this.#firstTaker(this.table.candidates(method, path, host), context, search);
    if (found !== false) return found === true ? undefined : found;

    for (const { route } of search.declined ? [] : this.table.candidates(undefined, path, host)) {
      const endpoint = route.target!;
      // A route that may well decline says nothing about which methods its path has.
      if (endpoint.serves(method) || endpoint.spec.conditional) continue;
      for (const each of endpoint.methods ?? ANY_METHOD) search.allow.add(each);
    }
    const otherMethod = !search.declined && search.allow.size > 0;
    const mayFallBack = !otherMethod && search.refusal === undefined;
    const fallback =
      mayFallBack && (await this.#firstTaker(this.fallbacks.candidates(method, path, host), context, search));
    if (fallback !== false) return fallback === true ? undefined : fallback;

    this.enter(context, undefined, undefined, {});
    if (search.refusal !== undefined || !otherMethod) return search.refusal ?? NO_ROUTE;
    const headers = { allow: allowList(search.allow).join(', ') };
    return status(method === 'OPTIONS' ? StatusCodes.NO_CONTENT : StatusCodes.METHOD_NOT_ALLOWED, { headers });
  }

  /** `true` where an endpoint took the request, `false` where all declined, or a route's own answer. */
  async #firstTaker(matches: readonly RouteMatch<Endpoint>[], context: Context, search: Search): Promise<Selection> {
    const { method } = context.request;
    const endpoints = matches.map(({ route }) => route.target!);
    for (const [index, { values }] of matches.entries()) {
      const endpoint = endpoints[index]!;
      const { kind, resolve, conditional } = endpoint.spec;
      const asksAnyMethod =
        kind === 'ignore' || (conditional === true && resolve !== undefined && endpoint.methods === undefined);
      if (!asksAnyMethod && !endpoint.serves(method)) continue;
      this.enter(context, endpoint, endpoint, values);
      if (!(await this.#ask(endpoint, endpoint.selectors, endpoints.slice(index + 1), context, search))) continue;
      if (kind === 'ignore') return NO_ROUTE;
      if (resolve === undefined) return true;

      const target = await resolve(values, context);
      if (target instanceof Result) return target;
      if (target === undefined) search.observe?.(endpoint, 'it declined this URL');
      else if (await this.#enterTarget(endpoint, target, context, search)) return true;
    }
    return false;
  }

  async #enterTarget(matched: Endpoint, target: ActionTarget, context: Context, search: Search): Promise<boolean> {
    const endpoints = this.endpointsOf(target.controller, target.action);
    const endpoint = endpoints.find((each) => each.serves(context.request.method));
    if (endpoint === undefined) {
      for (const each of endpoints.flatMap(({ methods }) => methods ?? ANY_METHOD)) search.allow.add(each);
      search.observe?.(matched, `${endpoints[0]!.label} does not take this method`);
      return false;
    }
    resolutions.set(context, { values: context.routeValues, address: target.address });
    this.enter(context, matched, endpoint, { ...(target.values ?? context.routeValues) });
    context.ambientNames = [...(matched.spec.ambient ?? []), ...context.ambientNames];
    return this.#ask(matched, endpoint.actionSelectors, [], context, search);
  }

  async #ask(
    matched: Endpoint,
    selectors: readonly Selector[],
    rivals: readonly Endpoint[],
    context: Context,
    search: Search,
  ): Promise<boolean> {
    for (const selector of selectors) {
      let selection: MaybePromise<Selection>;
      context.request.watcher = context.response.headers;
      try {
        selection = selector.select(context, rivals);
        if (isThenable(selection)) selection = await selection;
      } finally {
        context.request.watcher = undefined;
      }
      if (selection === true) continue;
      if (selection instanceof Result) search.refusal ??= selection;
      search.declined ||= hasAction(context.endpoint!);
      search.observe?.(matched, `${selector.name ?? 'a selector'} declined`);
      return false;
    }
    return true;
  }
}
