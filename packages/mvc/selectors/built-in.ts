import { StatusCodes } from 'http-status-codes';
import { type MaybePromise, andThen } from '../async.js';
import type { ScopeDecorator } from '../decorators/annotations.js';
import { UseSelectors } from '../decorators/behaviour.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { rankTypes } from '../http/accept.js';
import { fitsMediaType, mediaTypeOf } from '../http/media-type.js';
import type { Context } from '../pipeline/context.js';
import { problem } from '../results/problem.js';
import type { Selection, Selector } from './selector.js';

/** Takes the request where the predicate holds. `context.user` is known by then. */
export function When(predicate: (context: Context) => MaybePromise<boolean>): ScopeDecorator {
  return UseSelectors({
    name: '@When',
    select: (context) => andThen(context.authenticate(), () => andThen(predicate(context), Boolean)),
  });
}

export interface RequireParameterOptions {
  /** How many of the names must be there. The default is `all`. */
  readonly mode?: 'all' | 'any' | 'none';
  /** Where to look. The default is the query and a URL-encoded form. */
  readonly from?: 'query' | 'form' | 'header' | 'route';
  /** A parameter counts only with this value. */
  readonly equals?: string;
}

/** Takes the request by the parameters it has, such as the name of the submit button that was pressed. */
export function RequireParameter(
  names: string | readonly string[],
  options: RequireParameterOptions = {},
): ScopeDecorator {
  const { mode = 'all', from, equals } = options;
  const wanted = [names].flat();
  return UseSelectors({
    name: `@RequireParameter(${wanted.join(', ')})`,
    async select(context) {
      const { request, values } = context;
      const limit = context.endpoint?.options.limits?.body;
      const form = from === undefined || from === 'form' ? await context.requestBody.form(limit) : undefined;
      const valuesOf = (name: string): unknown[] => {
        if (from === 'header') return [request.header(name)];
        if (from === 'route') return [Object.hasOwn(values, name) ? values[name] : undefined];
        return [form?.[name], from === 'form' ? undefined : request.query[name]].flat();
      };
      const counts = (value: unknown): boolean =>
        value !== undefined && (equals === undefined || String(value as string) === equals);
      const found = wanted.filter((name) => valuesOf(name).some(counts)).length;
      return mode === 'all' ? found === wanted.length : mode === 'any' ? found > 0 : found === 0;
    },
  });
}

/** Takes requests that a script made: those marked by `X-Requested-With`, `HX-Request` or `Sec-Fetch-Dest: empty`. */
export function AjaxOnly(): ScopeDecorator {
  return UseSelectors({
    name: '@AjaxOnly',
    select: ({ request }) =>
      request.header('X-Requested-With')?.toLowerCase() === 'xmlhttprequest' ||
      request.header('HX-Request') === 'true' ||
      request.header('Sec-Fetch-Dest') === 'empty',
  });
}

/** Takes requests whose body has one of these media types, which may be patterns such as `image/*`. Otherwise 415. */
export function Consumes(...types: readonly [string, ...string[]]): ScopeDecorator {
  const patterns = types.map(mediaTypeOf);
  return UseSelectors({
    name: `@Consumes(${types.join(', ')})`,
    select: ({ request }) =>
      patterns.some((pattern) => fitsMediaType(mediaTypeOf(request.header('Content-Type')), pattern)) ||
      problem({ status: StatusCodes.UNSUPPORTED_MEDIA_TYPE, detail: `Send the body as ${types.join(' or ')}.` }),
  });
}

class AcceptsSelector implements Selector {
  readonly name: string;

  constructor(readonly types: readonly string[]) {
    this.name = `@Accepts(${types.join(', ')})`;
  }

  /** A browser accepts everything at a low quality, so it is not enough that a type is acceptable: no rival may be better. */
  async select({ request, endpoint }: Context, rivals: readonly Endpoint[]): Promise<Selection> {
    const accept = request.header('Accept');
    const alike = rivals.filter((rival) => rival.template === endpoint?.template);
    const offered = alike.flatMap(({ selectors: [only, ...more] }) =>
      only instanceof AcceptsSelector && more.length === 0 ? only.types : [],
    );
    const [best] = await rankTypes(accept, [...this.types, ...offered]);
    if (best === undefined) {
      return problem({
        status: StatusCodes.NOT_ACCEPTABLE,
        detail: `This is available as ${[...this.types, ...offered].join(', ')}.`,
      });
    }
    if (!this.types.includes(best)) return false;
    if (alike.every(({ selectors }) => selectors.length > 0)) return true;
    // Beside an action with no selector, this one must be the client's first choice.
    const [first = '*/*'] = await rankTypes(accept);
    return first !== '*/*' && this.types.some((type) => fitsMediaType(type, first.toLowerCase()));
  }
}

/** Takes requests that prefer one of these media types to what other actions on the URL give. Otherwise 406. */
export function Accepts(...types: readonly [string, ...string[]]): ScopeDecorator {
  return UseSelectors(new AcceptsSelector(types.map(mediaTypeOf)));
}
