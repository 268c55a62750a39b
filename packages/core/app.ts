import type { Class } from '../base/token.js';
import type { Exchange } from '../http/exchange.js';
import type { FetchHandler } from '../http/platform.js';
import type { Router } from './dispatch/router.js';
import type { Endpoint } from './endpoints/endpoint.js';
import type { RouteSet } from './endpoints/route-source.js';
import type { ActionMatch, ProbeOptions, RequestExplanation } from './explanation.js';
import type { AddressPolicy } from './links/address-policy.js';
import type { Links } from './links/links.js';
import type { UrlHelper } from './links/url-helper.js';
import type { ActiveRequests } from './pipeline/active-requests.js';
import type { Context } from './pipeline/context.js';
import type { Authenticate } from './pipeline/user.js';
import type { Container } from './services/container.js';
import type { Services } from './services/registration.js';
import type { ServiceScope } from './services/scope.js';
import type { Settings } from './settings.js';

/** A site or API, as `createApp` builds it. Two apps share nothing. */
export interface App {
  /** Makes links outside a request. */
  readonly url: UrlHelper;
  /** The options, checked and with their defaults. */
  readonly settings: Settings;
  /** The singletons and instances. */
  readonly services: Services;
  /** Every route in rank order, with fallbacks last. */
  readonly routes: readonly Endpoint[];
  /** What route sources gave this app, such as the pages of data routes. */
  readonly routeSets: readonly RouteSet[];
  /** Says which address each page belongs at, where a plugin has rules for that. */
  readonly addresses: AddressPolicy | undefined;
  /** For a readiness probe: true from the end of `ready()` until shutdown begins. */
  readonly isReady: boolean;
  /** Aborts when shutdown begins. Event streams and sockets end on it; other requests still finish. */
  readonly stopping: AbortSignal;
  /** Answers a web `Request`. It is bound to the app, so `Bun.serve`, `Deno.serve` and a Worker take it as it is. */
  readonly fetch: FetchHandler;
  /** Starts plugins and loads data routes, once. `serve` and `fetch` wait for it. After a failure, the next call tries again. */
  ready(): Promise<void>;
  /** Answers a request of any host. `serve` and `fetch` call it once `ready()` has resolved. */
  handle(exchange: Exchange): void;
  /** The action and values behind a URL, without running it. */
  match(url: string, method?: string, options?: ProbeOptions): Promise<ActionMatch | undefined>;
  /** What would become of a request, and why each near route lost. It never runs an action. */
  explain(method: string, url: string, options?: ProbeOptions): Promise<RequestExplanation>;
  /** The endpoints of an action, also of one that has no route of its own. Throws where there is no such action. */
  endpointsOf(controller: Class | string, action: string): readonly Endpoint[];
  /** The methods that actions serve on a path below the base path, whatever their selectors would say. With `context`, routes that are hidden from its client are left out. */
  methodsAt(path: string, host?: string, context?: Context): string[];
  /** Whether the app has a plugin of this name. */
  hasPlugin(name: string): boolean;
  /** Reloads the data routes of this name, and swaps them in whole. */
  refresh(name: string): Promise<void>;
  /** Turns `isReady` false and aborts `stopping` while requests are still served, so that a load balancer can send the next ones elsewhere. */
  drain(): void;
  /**
   * Waits for the work of requests, then stops plugins and route sources, and disposes singletons.
   * Work that outlasts `timeout`, by default `limits.shutdownTimeout`, is cut off.
   */
  close(options?: { readonly timeout?: number | undefined }): Promise<void>;
}

/** What start-up built, and every request of the app works with. */
export interface Runtime {
  readonly app: App;
  readonly settings: Settings;
  readonly router: Router;
  readonly links: Links;
  readonly container: Container;
  /** The container of each endpoint that belongs to a module. */
  readonly moduleContainers: ReadonlyMap<Endpoint | undefined, Container>;
  readonly services: ServiceScope;
  readonly requests: ActiveRequests;
  readonly authenticate: Authenticate | undefined;
}
