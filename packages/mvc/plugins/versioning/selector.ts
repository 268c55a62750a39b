import { StatusCodes } from 'http-status-codes';
import { isThenable } from '../../async.js';
import { allowList } from '../../dispatch/router.js';
import type { Endpoint } from '../../endpoints/endpoint.js';
import type { Context } from '../../pipeline/context.js';
import { problem, status } from '../../results/problem.js';
import type { Selection, Selector } from '../../selectors/selector.js';
import type { Catalog } from './catalog.js';
import { type Read, compileReaders, describeReaders, namesOf } from './readers.js';
import { compareVersions } from './version-text.js';

/** Lets an action take the requests for its versions. */
export class VersionSelector implements Selector {
  readonly name = '@ApiVersion';
  readonly #catalog: Catalog;
  readonly #reads: readonly Read[];
  readonly #segments: readonly string[];

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.#reads = compileReaders(catalog.readers);
    this.#segments = namesOf(catalog.readers, 'segment');
  }

  /** Every reader is asked, so that `Vary` is the same whichever of them a request uses. */
  async #named(context: Context, others: readonly Endpoint[]): Promise<Set<string>> {
    const catalog = this.#catalog;
    const accepts = (text: string): boolean => others.some((other) => catalog.serves(other, catalog.spell(text)));
    const named = new Set<string>();
    for (const read of this.#reads) {
      const found = read(context, accepts);
      for (const each of [isThenable(found) ? await found : found].flat()) {
        const text = String((each ?? '') as string).trim();
        if (text !== '') named.add(catalog.spell(text));
      }
    }
    return named;
  }

  async select(context: Context, rivals: readonly Endpoint[]): Promise<Selection> {
    const catalog = this.#catalog;
    const endpoint = context.endpoint!;
    const siblings = catalog.siblings.get(endpoint) ?? [endpoint];
    const named = await this.#named(context, siblings);
    const [version = catalog.default] = named;
    if (named.size > 1 || !catalog.serves(endpoint, version))
      return this.#refusal(context, named, [...siblings, ...rivals]);
    context.version = version;
    // The action, and a canonical redirect, see `2` where the path has `2.0`.
    for (const name of this.#segments)
      if (typeof context.routeValues[name] === 'string') context.routeValues[name] = version;
    return true;
  }

  #refusal({ request, routeValues }: Context, named: ReadonlySet<string>, others: readonly Endpoint[]): Selection {
    const catalog = this.#catalog;
    const supported = [...new Set(others.flatMap((other) => catalog.of(other).map(({ version }) => version)))].sort(
      compareVersions,
    );
    const refuse = (cause: string): Selection =>
      problem({
        status: StatusCodes.BAD_REQUEST,
        detail: `${cause} The supported versions are ${supported.join(', ')}.${named.size === 0 ? describeReaders(catalog.readers) : ''}`,
        supportedVersions: supported,
      });
    if (named.size > 1) return refuse('The request names more than one API version.');

    const [version = catalog.default] = named;
    const serving = others.filter((other) => catalog.serves(other, version));
    // That action decides, and so its own refusal, such as a 415, is the one to send.
    if (serving.some((other) => other.serves(request.method))) return false;
    if (serving.length > 0) {
      const allow = allowList(serving.flatMap(({ methods }) => methods ?? [])).join(', ');
      return status(request.method === 'OPTIONS' ? StatusCodes.NO_CONTENT : StatusCodes.METHOD_NOT_ALLOWED, {
        headers: { allow },
      });
    }
    if (this.#segments.some((name) => routeValues[name] !== undefined)) return false;
    return refuse(
      named.size === 0 ? 'This address needs an API version.' : 'This address does not have that API version.',
    );
  }
}
