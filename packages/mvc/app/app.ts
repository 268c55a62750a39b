import { nearest } from 'fingerpost/routing';
import type { Dispatcher } from '../dispatch/dispatcher.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { RouteSet } from '../endpoints/route-source.js';
import { FingerpostError } from '../errors.js';
import type { Exchange } from '../http/exchange.js';
import { FetchExchange, type FetchOptions } from '../http/fetch-exchange.js';
import { loadProxyReader } from '../http/forwarded.js';
import { UrlHelper } from '../links/url-helper.js';
import type { CleanUps } from '../pipeline/clean-ups.js';
import type { Services } from '../services/registration.js';
import type { Class } from '../token.js';
import type { Plugin } from './plugin.js';
import { type ActionMatch, type ProbeOptions, type RequestExplanation, explainRequest, matchRequest } from './probe.js';
import type { Runtime } from './runtime.js';
import type { Settings } from './settings.js';

/** @internal */
export interface AppParts {
  readonly runtime: Runtime;
  readonly dispatcher: Dispatcher;
  readonly plugins: readonly Plugin[];
  readonly sets: readonly RouteSet[];
  readonly cleanUps: CleanUps;
}

/** A site or API, as `createApp` builds it. Two apps share nothing. */
export class App {
  /** Makes links outside a request. */
  readonly url: UrlHelper;
  readonly settings: Settings;
  /** The singletons and instances. */
  readonly services: Services;
  readonly #parts: AppParts;
  /** The plugins and route sets that have started. */
  readonly #running = new Set<Plugin | RouteSet>();
  #routes: readonly Endpoint[] | undefined;
  #started: Promise<void> | undefined;
  #closed: Promise<void> | undefined;
  #state: 'new' | 'ready' | 'draining' = 'new';

  /** @internal */
  constructor(build: (app: App) => AppParts) {
    this.#parts = build(this);
    const { links, settings, services } = this.#parts.runtime;
    this.url = new UrlHelper(links);
    this.settings = settings;
    this.services = services;
  }

  /** Every route in rank order, with fallbacks last. */
  get routes(): readonly Endpoint[] {
    const { table, fallbacks } = this.#parts.runtime.router;
    return (this.#routes ??= Object.freeze([...table.routes, ...fallbacks.routes].map(({ target }) => target)));
  }

  /** For a readiness probe: true from the end of `ready()` until shutdown begins. */
  get isReady(): boolean {
    return this.#state === 'ready';
  }

  /** What route sources gave this app, such as the pages of data routes. */
  get routeSets(): readonly RouteSet[] {
    return this.#parts.sets;
  }

  /** Starts plugins and loads data routes, once. `serve` and `fetch` wait for it. After a failure, the next call tries again. */
  ready(): Promise<void> {
    return (this.#started ??= this.#start().catch((error: unknown) => {
      this.#started = undefined;
      throw error;
    }));
  }

  async #start(): Promise<void> {
    const { dispatcher, plugins, sets, cleanUps } = this.#parts;
    if (this.settings.proxy.length > 0) dispatcher.proxy ??= await loadProxyReader(this.settings.proxy);
    for (const part of [...plugins, ...sets]) {
      if (this.#running.has(part)) continue;
      await part.start?.(this);
      this.#running.add(part);
      if (part.close !== undefined) cleanUps.add(() => part.close!(this));
    }
    if (this.#state === 'new') this.#state = 'ready';
  }

  /** Answers a web `Request`. It is bound to the app, so it can be handed on as it is. */
  readonly fetch = async (request: Request, options?: FetchOptions): Promise<Response> => {
    await this.ready();
    return new Promise((respond) => this.handle(new FetchExchange(request, options, this.settings.limits, respond)));
  };

  /** Answers a request of any host. This is the seam that `serve` and `fetch` use, once `ready()` has resolved. */
  handle(exchange: Exchange): void {
    this.#parts.dispatcher.dispatch(exchange);
  }

  /** The action and values behind a URL, without running it. */
  async match(url: string, method = 'GET', options?: ProbeOptions): Promise<ActionMatch | undefined> {
    await this.ready();
    return matchRequest(this.#parts.runtime, method, url, options);
  }

  /** What would become of a request, and why each near route lost. It never runs an action. */
  async explain(method: string, url: string, options?: ProbeOptions): Promise<RequestExplanation> {
    await this.ready();
    return explainRequest(this.#parts.runtime, method, url, options);
  }

  /** The endpoints of an action, also of one that has no route of its own. Throws where there is no such action. */
  endpointsOf(controller: Class | string, action: string): readonly Endpoint[] {
    return this.#parts.runtime.router.endpointsOf(controller, action);
  }

  /** The methods that actions serve on a path below the base path, whatever their selectors would say. */
  methodsAt(path: string, host = ''): string[] {
    return this.#parts.runtime.router.methodsAt(path, host);
  }

  /** Reloads the data routes of this name, and swaps them in whole. */
  async refresh(name: string): Promise<void> {
    const names = this.routeSets.flatMap((set) => (set.refresh === undefined ? [] : (set.name ?? [])));
    if (!names.includes(name)) {
      const meant = nearest(name, names);
      const fix = meant === undefined ? 'Give the name that dataRoutes was given.' : `Did you mean "${meant}"?`;
      throw new FingerpostError('unknown-route-source', `No data routes are named "${name}". ${fix}`);
    }
    await this.ready();
    for (const set of this.routeSets) if (set.name === name) await set.refresh?.();
  }

  /** Turns `isReady` false while requests are still served, so that a load balancer can send the next ones elsewhere. */
  drain(): void {
    this.#state = 'draining';
  }

  /** Stops plugins and route sources, and disposes singletons. */
  close(): Promise<void> {
    this.drain();
    return (this.#closed ??= this.#close());
  }

  async #close(): Promise<void> {
    await this.#started?.catch(() => {});
    await Promise.all(this.#parts.dispatcher.ending);
    await this.#parts.cleanUps.run();
  }
}
