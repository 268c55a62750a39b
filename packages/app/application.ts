import { didYouMean } from '../core/did-you-mean.js';
import { FingerpostError } from '../base/errors.js';
import { settlesWithin } from '../base/promises.js';
import type { Class } from '../base/token.js';
import type { App, Runtime } from '../core/app.js';
import type { Dispatcher } from '../core/dispatch/dispatcher.js';
import type { Endpoint } from '../core/endpoints/endpoint.js';
import type { RouteSet } from '../core/endpoints/route-source.js';
import type { ActionMatch, ProbeOptions, RequestExplanation } from '../core/explanation.js';
import type { AddressPolicy } from '../core/links/address-policy.js';
import { UrlHelper } from '../core/links/url-helper.js';
import type { CleanUps } from '../core/pipeline/clean-ups.js';
import type { Context } from '../core/pipeline/context.js';
import type { Plugin } from '../core/plugin.js';
import type { Services } from '../core/services/registration.js';
import type { Settings } from '../core/settings.js';
import type { Exchange } from '../http/exchange.js';
import { FetchExchange } from '../http/fetch-exchange.js';
import { proxyReader } from '../http/forwarded.js';
import { type FetchHandler, type WorkerContext, readHostArguments } from '../http/platform.js';
import { type RenderOptions, renderView } from '../views/render-view.js';
import type { View } from '../views/view-context.js';
import { explainRequest, matchRequest } from './probe.js';

/** What `createApp` puts together. */
export interface AppParts {
  readonly runtime: Runtime;
  readonly dispatcher: Dispatcher;
  readonly plugins: readonly Plugin[];
  readonly sets: readonly RouteSet[];
  readonly cleanUps: CleanUps;
}

/** An app's life: start, requests, and close. `App` documents its members. */
export class Application implements App {
  readonly url: UrlHelper;
  readonly settings: Settings;
  readonly services: Services;
  readonly addresses: AddressPolicy | undefined;
  readonly #parts: AppParts;
  /** The plugins and route sets that have started. */
  readonly #running = new Set<Plugin | RouteSet>();
  #routes: readonly Endpoint[] | undefined;
  #started: Promise<void> | undefined;
  #closed: Promise<void> | undefined;
  #state: 'new' | 'ready' | 'draining' = 'new';

  constructor(build: (app: App) => AppParts) {
    this.#parts = build(this);
    const { links, settings, services } = this.#parts.runtime;
    this.url = new UrlHelper(links);
    this.settings = settings;
    this.services = services;
    this.addresses = links.addresses;
  }

  get routes(): readonly Endpoint[] {
    const { table, fallbacks } = this.#parts.runtime.router;
    return (this.#routes ??= Object.freeze([...table.routes, ...fallbacks.routes].map(({ target }) => target)));
  }

  get isReady(): boolean {
    return this.#state === 'ready';
  }

  get routeSets(): readonly RouteSet[] {
    return this.#parts.sets;
  }

  ready(): Promise<void> {
    return (this.#started ??= this.#start().catch((error: unknown) => {
      this.#started = undefined;
      throw error;
    }));
  }

  async #start(): Promise<void> {
    const { dispatcher, plugins, sets, cleanUps } = this.#parts;
    if (this.settings.proxy.length > 0) dispatcher.proxy ??= proxyReader(this.settings.proxy);
    for (const part of [...plugins, ...sets]) {
      if (this.#running.has(part)) continue;
      await part.start?.(this);
      this.#running.add(part);
      if (part.close !== undefined) cleanUps.add(() => part.close!(this));
    }
    if (this.#state === 'new') this.#state = 'ready';
  }

  readonly fetch: FetchHandler = (request: Request, second?: unknown, third?: WorkerContext) =>
    new Promise<Response>((respond, fail) => {
      const options = readHostArguments(request, second, third);
      const answer = (): void => this.handle(new FetchExchange(request, options, this.settings.limits, respond));
      if (this.isReady) return answer();
      const started = this.ready();
      // Other requests wait for this start too, so it must go on if this one's client leaves.
      options?.waitUntil?.(settlesWithin(started, Infinity));
      started.then(answer).catch(fail);
    });

  handle(exchange: Exchange): void {
    this.#parts.dispatcher.dispatch(exchange);
  }

  async match(url: string, method = 'GET', options?: ProbeOptions): Promise<ActionMatch | undefined> {
    await this.ready();
    return matchRequest(this.#parts.runtime, method, url, options);
  }

  async explain(method: string, url: string, options?: ProbeOptions): Promise<RequestExplanation> {
    await this.ready();
    return explainRequest(this.#parts.runtime, this.#parts.plugins, method, url, options);
  }

  async render(view: View<never> | string, model?: unknown, options?: RenderOptions): Promise<string> {
    await this.ready();
    return renderView(this.#parts.runtime, view, model, options);
  }

  endpointsOf(controller: Class | string, action: string): readonly Endpoint[] {
    return this.#parts.runtime.router.endpointsOf(controller, action);
  }

  methodsAt(path: string, host = '', context?: Context): string[] {
    return this.#parts.runtime.router.methodsAt(path, host, context);
  }

  hasPlugin(name: string): boolean {
    return this.#parts.plugins.some((plugin) => plugin.name === name);
  }

  async refresh(name: string): Promise<void> {
    const names = this.routeSets.flatMap((set) => (set.refresh === undefined ? [] : (set.name ?? [])));
    if (!names.includes(name)) {
      const fix = didYouMean(name, names) ?? 'Give the name that dataRoutes was given.';
      throw new FingerpostError('unknown-route-source', `No data routes are named "${name}". ${fix}`);
    }
    await this.ready();
    for (const set of this.routeSets) if (set.name === name) await set.refresh?.();
  }

  get stopping(): AbortSignal {
    return this.#parts.runtime.requests.stopping;
  }

  drain(): void {
    this.#state = 'draining';
    this.#parts.runtime.requests.stop();
  }

  close(options?: { readonly timeout?: number | undefined }): Promise<void> {
    this.drain();
    return (this.#closed ??= this.#close(options?.timeout ?? this.settings.limits.shutdownTimeout));
  }

  async #close(timeout: number): Promise<void> {
    const deadline = performance.now() + timeout;
    if (this.#started !== undefined && !(await settlesWithin(this.#started, timeout))) {
      const message = 'The app was still starting when it was closed. A plugin or a data load does not settle.';
      this.settings.logger.warn({ code: 'work-cut-off' }, message);
    }
    await this.#parts.runtime.requests.close(deadline - performance.now());
    await this.#parts.cleanUps.run();
  }
}
