import { LinkError, type RouteValues } from 'fingerpost/routing';
import type { Class } from '../../base/token.js';
import { isLocalUrl } from '../../http/host.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { Context } from '../pipeline/context.js';
import { checkLink, isShort } from './check-link.js';
import { canonicalLink, currentLink } from './current-link.js';
import { formatUrl, leaveBoundHost, ownOrigin, upgradeToHttps } from './format-url.js';
import { type AmbientLookup, type Link, usualMethod } from './link-target.js';
import type { ActionKey, LinkArguments, LinkOptions } from './link-types.js';
import type { Links } from './links.js';

const NO_VALUES: Readonly<RouteValues> = {};
/** The errors that values can cause, as against a mistake in the program. */
const NO_SUCH_PAGE = /^(?:no-route|ambiguous-link|\w+-link-value)$/;

const methodOf = (options: LinkOptions | undefined): string | undefined => options?.method?.toUpperCase();

/** A link, with the route that was chosen for it. */
export interface ResolvedLink {
  /** What `url.action` gives. */
  readonly href: string;
  /** The method to follow it with, in upper case: the one asked for, else GET, else the route's own. */
  readonly method: string;
  /** The endpoint that runs. Its options hold the schemas and limits. */
  readonly endpoint: Endpoint;
}

/** The options of `url.current`. */
export interface CurrentOptions extends LinkOptions {
  /** `false` leaves the request's query out. */
  readonly keepQuery?: boolean | undefined;
}

/** Makes links from the route table. A link that its own route would not read back throws a `LinkError`. */
export class UrlHelper {
  readonly #links: Links;
  readonly #context: Context | undefined;
  readonly #set: Readonly<RouteValues>;

  /** @internal */
  constructor(links: Links, context?: Context, set: Readonly<RouteValues> = NO_VALUES) {
    this.#links = links;
    this.#context = context;
    this.#set = set;
  }

  /** The ambient value of this name: one set by `with`, or else the request's. */
  readonly ambient: AmbientLookup = (name) => {
    if (Object.hasOwn(this.#set, name)) return this.#set[name] ?? undefined;
    const context = this.#context;
    if (context === undefined) return undefined;
    if (context.ambientNames.includes(name) && Object.hasOwn(context.routeValues, name))
      return context.routeValues[name];
    return context.ambientValue(name);
  };

  #format(given: Link, options: LinkOptions | undefined): string {
    const links = this.#links;
    const context = this.#context;
    const link =
      links.hasHosts && context !== undefined ? leaveBoundHost(given, links, context, methodOf(options)) : given;
    links.observe?.(link, context?.request.host);
    return formatUrl(link, options, links.settings, context, links.addresses);
  }

  /** For a link to another page, which may need another scheme, and whose values the app may refuse. */
  #formatOther(link: Link, options: LinkOptions | undefined): string {
    const { addresses, settings } = this.#links;
    return checkLink(upgradeToHttps(this.#format(link, options), link, addresses, this.#context), link, settings);
  }

  #request(method: string): Context {
    if (this.#context !== undefined) return this.#context;
    throw new LinkError(
      'no-request',
      `url.${method} needs a request. Call it on this.url or context.url, not on app.url.`,
    );
  }

  /** A link to an action. Values that its route has no place for go to the query. */
  action<C extends Class, K extends ActionKey<InstanceType<C>>>(
    controller: C,
    action: K,
    ...rest: LinkArguments<InstanceType<C>, K>
  ): string;
  action(controller: Class, action: string, given?: object, options?: LinkOptions): string {
    const links = this.#links;
    const values = (given as RouteValues | undefined) ?? NO_VALUES;
    // A page may hold hundreds of links, and most have no choice to make and nothing to put in front.
    if (options === undefined && (this.#context?.request ?? links.settings.urls).basePath === '') {
      const path = links.direct(controller, action, values);
      if (path !== undefined && isShort(path, links.settings.limits)) return path;
    }
    return this.#formatOther(links.action(controller, action, values, this.ambient, methodOf(options)), options);
  }

  /** Like `action`, but `undefined` where these values have no address, as with a data route's row that is not loaded yet. */
  tryAction<C extends Class, K extends ActionKey<InstanceType<C>>>(
    controller: C,
    action: K,
    ...rest: LinkArguments<InstanceType<C>, K>
  ): string | undefined {
    try {
      return this.action(controller, action, ...rest);
    } catch (error) {
      if (error instanceof LinkError && NO_SUCH_PAGE.test(error.code)) return undefined;
      throw error;
    }
  }

  /** Like `action`, but it also tells which of the action's routes the link is for, and by which method. */
  resolve<C extends Class, K extends ActionKey<InstanceType<C>>>(
    controller: C,
    action: K,
    ...rest: LinkArguments<InstanceType<C>, K>
  ): ResolvedLink;
  resolve(controller: Class, action: string, values: object = NO_VALUES, options?: LinkOptions): ResolvedLink {
    const method = methodOf(options);
    const link = this.#links.action(controller, action, values as RouteValues, this.ambient, method);
    const endpoint = link.endpoint ?? link.storedFor!;
    return { href: this.#formatOther(link, options), method: method ?? usualMethod(endpoint), endpoint };
  }

  /** A link to the route of this name. */
  route(name: string, values: object = NO_VALUES, options?: LinkOptions): string {
    return this.#formatOther(this.#links.named(name, values as RouteValues, this.ambient, methodOf(options)), options);
  }

  /** A link to a file of the app. `~/` stands for the base path; any other address is left as it is. */
  content(path: string, options?: LinkOptions): string {
    if (!path.startsWith('~/')) return path;
    const encoded = path.replace(/^~\/+/, '/').replace(/[^!#-;=?-[\]_a-z~]+|%(?![\da-f]{2})/gi, encodeURIComponent);
    return this.#format({ endpoint: undefined, path: encoded, host: undefined }, options);
  }

  /** This page with other values, such as another page number or locale. The query is kept; `null` takes a value out. */
  current(changes: Readonly<RouteValues> = NO_VALUES, options?: CurrentOptions): string {
    const context = this.#request('current');
    const query = options?.keepQuery === false ? NO_VALUES : context.request.query;
    return this.#format(currentLink(this.#links, context, changes, query, this.ambient), options);
  }

  /**
   * This page's address for `rel="canonical"`, with no query but `options.query`.
   * It is absolute where the app knows its origin, or `options.absolute` says so.
   */
  canonical(options?: LinkOptions): string {
    const context = this.#request('canonical');
    const absolute = options?.absolute ?? ownOrigin(this.#links.settings, context, this.#links.addresses) !== undefined;
    return this.#format(canonicalLink(this.#links, context, this.ambient), { ...options, absolute });
  }

  /** Whether an address, such as one to return to after sign-in, stays on this site. */
  isLocal(url: unknown): url is string {
    return isLocalUrl(url);
  }

  /** A helper whose links take these as ambient values. `null` clears one. */
  with(values: Readonly<RouteValues>): UrlHelper {
    return new UrlHelper(this.#links, this.#context, { ...this.#set, ...values });
  }
}
