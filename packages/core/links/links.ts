import { LinkError, type LinkFailure, type Route, type RouteValues } from 'fingerpost/routing';
import { didYouMean } from '../did-you-mean.js';
import type { Class } from '../../base/token.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { RouteSet } from '../endpoints/route-source.js';
import type { ActionIndex } from '../model/action-index.js';
import type { ActionModel } from '../model/model.js';
import { controllerName } from '../model/names.js';
import type { Setup } from '../plugin.js';
import type { Settings } from '../settings.js';
import type { AddressPolicy } from './address-policy.js';
import { withQuery } from './format-url.js';
import { type ActionLinks, type LinkIndex, indexLinks } from './link-index.js';
import {
  type AmbientLookup,
  type Link,
  type LinkTarget,
  type LinkTransform,
  bestLink,
  wrongMethod,
} from './link-target.js';

type Values = Readonly<RouteValues>;

function orThrow(link: Link | LinkFailure[]): Link {
  if (!Array.isArray(link)) return link;
  throw new LinkError(link[0]!.code, [...new Set(link.map(({ message }) => message))].join('\n'));
}

/** The routes of one app, indexed for making links. */
export class Links {
  readonly settings: Settings;
  /** Names the host and scheme that absolute links must have, where a plugin has rules for them. */
  readonly addresses: AddressPolicy | undefined;
  /** Whether any route is bound to a host. */
  readonly hasHosts: boolean;
  /** Sees each link that is made, with the host it will be followed on, where the app is in development. */
  observe: ((link: Link, host: string | undefined) => void) | undefined;
  readonly #actions: ActionIndex;
  readonly #stores: readonly RouteSet[];
  readonly #buildIndex: () => LinkIndex;
  /** The writers that `direct` has found. In a large app each further object on the way to one is a cache miss. */
  readonly #writers = new Map<Class, Map<string, Route['linkWriter']>>();
  #built: LinkIndex | undefined;

  constructor(
    endpoints: readonly Endpoint[],
    sets: readonly RouteSet[],
    transforms: readonly LinkTransform[],
    actions: ActionIndex,
    addresses: AddressPolicy | undefined,
    setup: Setup,
  ) {
    this.settings = setup.settings;
    this.addresses = addresses;
    this.hasHosts = endpoints.some(({ host }) => host !== undefined);
    this.#actions = actions;
    this.#stores = sets.filter((set) => set.link !== undefined);
    this.#buildIndex = () => indexLinks(endpoints, transforms, setup);
  }

  /** Built for the first link, so that start-up does not wait for it. */
  get #index(): LinkIndex {
    return (this.#built ??= this.#buildIndex());
  }

  /** The path, where one route writes every link to this action all by itself. Most actions have such a route. */
  direct(controller: Class, action: string, values: Values): string | undefined {
    const writer = this.#writers.get(controller)?.get(action) ?? this.#directWriter(controller, action);
    return !writer || this.addresses?.needsHttps?.(writer.route.target as Endpoint)
      ? undefined
      : writer.plainLink(values);
  }

  #directWriter(controller: Class, action: string): Route['linkWriter'] | undefined {
    if (this.#stores.length > 0 || this.hasHosts || this.observe !== undefined) return undefined;
    const writer = this.#index.byAction.get(controller)?.get(action)?.direct?.linkWriter;
    if (writer) this.#writers.set(controller, (this.#writers.get(controller) ?? new Map()).set(action, writer));
    return writer;
  }

  #find(controller: Class, action: string): ActionLinks {
    const found = this.#index.byAction.get(controller)?.get(action);
    if (found !== undefined) return found;
    const renamed = this.#actions.find(controller, action);
    if (renamed !== undefined) return this.#find(renamed.controller.type, renamed.key);
    throw new LinkError('unknown-action', this.#actions.whyMissing(controller, action));
  }

  /** The endpoint that runs the action where no route of its own matched: the first that takes the method, or else its first. */
  endpointFor(controller: Class, action: string, method = 'GET'): Endpoint {
    const { endpoints } = this.#find(controller, action);
    return endpoints.find((each) => each.serves(method)) ?? endpoints[0]!;
  }

  /** The address that a route source has stored for the action with these values. */
  stored(model: ActionModel, values: Values, ambient: AmbientLookup, method?: string): Link | undefined {
    for (const store of this.#stores) {
      const link = store.link!(model, values, ambient);
      if (link === undefined) continue;
      const storedFor = this.endpointFor(model.controller.type, model.key, method);
      if (method !== undefined && !storedFor.serves(method)) return undefined;
      const rest = Object.entries(values).filter(([name]) => !Object.hasOwn(link.values, name));
      return { endpoint: undefined, storedFor, path: withQuery(link.path, Object.fromEntries(rest)), host: link.host };
    }
    return undefined;
  }

  /** Like `action`, but `undefined` where the values make no link. */
  tryAction(
    controller: Class,
    action: string,
    values: Values,
    ambient: AmbientLookup,
    method?: string,
  ): Link | undefined {
    const { model, targets } = this.#find(controller, action);
    const link = this.stored(model, values, ambient, method) ?? bestLink(targets, values, ambient, method);
    return Array.isArray(link) ? undefined : link;
  }

  /** The link to an action: its stored address, or else that of its best route. */
  action(controller: Class, action: string, values: Values, ambient: AmbientLookup, method?: string): Link {
    const { model, targets, endpoints } = this.#find(controller, action);
    const stored = this.#stores.length === 0 ? undefined : this.stored(model, values, ambient, method);
    if (stored !== undefined) return stored;
    if (targets.length > 0) return orThrow(bestLink(targets, values, ambient, method));
    if (method !== undefined && !endpoints.some((each) => each.serves(method)))
      orThrow([wrongMethod(endpoints[0]!, method)]);
    const fix =
      this.#stores.length > 0
        ? ', and no data route has these values. For a row that may not be loaded yet, use url.tryAction or ifMissing'
        : '. Give it a template, or add a mapRoute';
    throw new LinkError('no-route', `No link can be made to ${model.label}: it has no route${fix}.`);
  }

  /** The link to the route of this name. */
  named(name: string, values: Values, ambient: AmbientLookup, method?: string): Link {
    const targets = this.#index.byName.get(name);
    if (targets === undefined) {
      const fix = didYouMean(name, this.#index.byName.keys()) ?? "Name one with the route option { name: '...' }.";
      throw new LinkError('unknown-route-name', `No route is named "${name}". ${fix}`);
    }
    const { model, spec } = targets[0]!.endpoint;
    const isOneAction =
      spec.nameParameters === undefined ||
      (targets.every(({ endpoint }) => endpoint.model === model) &&
        Object.keys(spec.nameParameters).every((key) => values[key] === undefined));
    if (isOneAction) return orThrow(bestLink(targets, values, ambient, method));

    // One name stands for many actions here, and the values `controller` and `action` say which.
    const fits = ({ endpoint }: LinkTarget): boolean =>
      Object.entries(endpoint.spec.nameParameters ?? {}).every(([key, { value, isDefault }]) => {
        const wanted = values[key];
        return typeof wanted === 'string' ? wanted === value || controllerName(wanted) === value : isDefault;
      });
    const fitting = targets.filter(fits);
    if (fitting.length === 0)
      throw new LinkError(
        'unknown-action',
        `The route "${name}" reaches no action with these values. Check controller and action among them.`,
      );
    const rest = Object.entries(values).filter(
      ([key]) => !Object.hasOwn(fitting[0]!.endpoint.spec.nameParameters ?? {}, key),
    );
    return orThrow(bestLink(fitting, Object.fromEntries(rest), ambient, method));
  }

  /** A link by the endpoint's own route, in the best of its spellings. */
  family({ spec }: Endpoint, values: Values, ambient: AmbientLookup): Link {
    return orThrow(bestLink(this.#index.byFamily.get(spec.family ?? spec)!, values, ambient));
  }

  /** Whether the action names one of its routes as the canonical one. */
  hasCanonical({ controller, key }: ActionModel): boolean {
    return this.#find(controller.type, key).targets[0]?.endpoint.options.canonical === true;
  }
}
