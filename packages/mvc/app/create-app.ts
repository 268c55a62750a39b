import type { RouteProblem } from 'fingerpost/routing';
import { formatBoundValues } from '../binding/bind-input.js';
import { developmentPages } from '../development/index.js';
import { Dispatcher } from '../dispatch/dispatcher.js';
import { Router } from '../dispatch/router.js';
import { buildTable, checkNames } from '../endpoints/build-table.js';
import { collectRoutes } from '../endpoints/collect-routes.js';
import { Endpoint, hasAction } from '../endpoints/endpoint.js';
import type { RouteSpec } from '../endpoints/route-source.js';
import { DeclarationError, type Report } from '../errors.js';
import { Links } from '../links/links.js';
import { watchLinks } from '../links/watch-links.js';
import { ActionIndex } from '../model/action-index.js';
import type { ActionModel } from '../model/model.js';
import { readControllers } from '../model/read-controllers.js';
import { CleanUps } from '../pipeline/clean-ups.js';
import type { TrustsOrigin } from '../pipeline/origin-check.js';
import { PipelineBuilder } from '../pipeline/pipeline.js';
import { Authenticator } from '../pipeline/user.js';
import { toSelector } from '../selectors/selector.js';
import { Container } from '../services/container.js';
import { ServiceScope } from '../services/scope.js';
import { checkNavigation } from '../views/links/navigation.js';
import { App } from './app.js';
import { checkDecoratorsHavePlugins, checkLists, warnOfUnreachable } from './checks.js';
import type { AppOptions } from './options.js';
import type { Convention, Plugin, Setup } from './plugin.js';
import { checkKeys, readSettings } from './settings.js';

function applyConventions(conventions: readonly Convention[], setup: Setup): void {
  for (const convention of conventions) {
    for (const controller of setup.controllers) {
      convention.controller?.(controller, setup);
      for (const action of controller.actions) convention.action?.(action, setup);
    }
  }
}

function toEndpoint(spec: RouteSpec, selectors: NonNullable<Plugin['selectors']>, setup: Setup): Endpoint {
  const endpoint = new Endpoint(spec);
  if (spec.selectors === undefined && selectors.length === 0 && spec.action?.isPlain !== false) return endpoint;
  const ofAction = spec.action?.scopes.flatMap((scope) => scope.selectors) ?? [];
  const ofRoute = [...(spec.selectors ?? []), ...selectors.flatMap((offer) => offer(spec, setup) ?? [])];
  endpoint.actionSelectors = ofAction.map((selector) => toSelector(selector, setup));
  endpoint.selectors = [...ofRoute.map((selector) => toSelector(selector, setup)), ...endpoint.actionSelectors];
  return endpoint;
}

const trustsOrigin =
  (plugins: readonly Plugin[]): TrustsOrigin =>
  (origin, request) =>
    plugins.some(({ trustedOrigins = [] }) =>
      typeof trustedOrigins === 'function' ? trustedOrigins(origin, request) : trustedOrigins.includes(origin),
    );

/** Builds an app from its controllers and options. Throws one `DeclarationError` that lists every problem in them. */
export function createApp(given: AppOptions = {}): App {
  const problems = new Map<string, RouteProblem>();
  const report: Report = (code, message) => void problems.set(message, { code, message });
  const options = checkLists(given, report);
  const installed = options.plugins ?? [];
  const settings = readSettings(options, installed, report);
  const plugins = settings.development ? [developmentPages(), ...installed] : installed;
  const gather = <T>(part: (plugin: Plugin) => readonly T[] | undefined): T[] =>
    plugins.flatMap((plugin) => part(plugin) ?? []);

  const cleanUps = new CleanUps((err) => settings.logger.error({ err }, 'Closing the app failed in part'));
  const container = new Container([...gather((plugin) => plugin.services), ...(options.services ?? [])], report);
  const services = new ServiceScope(container, (cleanUp) => cleanUps.add(cleanUp));
  const types = [...(options.controllers ?? []), ...gather((plugin) => plugin.controllers)];
  const controllers = readControllers(types, options.areas ?? {}, report, settings.logger);

  let actions = new ActionIndex(controllers);
  const wanted = new Set<ActionModel>();
  const setup: Setup = {
    settings,
    controllers,
    services,
    report,
    checkOptions: (place, own, known) => checkKeys(place, own, known, report),
    hasPlugin: (name) => plugins.some((plugin) => plugin.name === name),
    activator: (type) => container.activator(type),
    action(controller, action, wantedBy) {
      const model = actions.find(controller, action);
      if (model === undefined)
        report(
          'unknown-action',
          `${wantedBy} names an action that does not exist.\n${actions.whyMissing(controller, action)}`,
        );
      else wanted.add(model);
      return model;
    },
  };

  const conventions = gather((plugin) => plugin.conventions);
  applyConventions(conventions, setup);
  // Conventions may have renamed controllers.
  actions = new ActionIndex(controllers);
  checkDecoratorsHavePlugins(setup);
  checkNavigation(setup);

  const sources = [...(options.routes ?? []), ...gather((plugin) => plugin.routes)];
  const { specs, unrouted, sets } = collectRoutes(sources, conventions, setup);
  const selectors = gather((plugin) => plugin.selectors);
  const routed = specs.map((spec) => toEndpoint(spec, selectors, setup));
  const endpoints = [...routed, ...unrouted.map((spec) => toEndpoint(spec, [], setup))];
  const table = buildTable(
    routed.filter(({ kind }) => kind !== 'fallback'),
    sources,
    setup,
  );
  const fallbacks = buildTable(
    routed.filter(({ kind }) => kind === 'fallback'),
    sources,
    setup,
  );
  checkNames(routed, setup);

  const authenticate = problems.size === 0 ? services.find(Authenticator) : undefined;
  const pipelines = new PipelineBuilder(
    {
      filters: [...gather((plugin) => plugin.filters), ...(options.filters ?? [])],
      container,
      controllerFactory: options.controllerFactory,
      authenticates: authenticate !== undefined,
      isTrustedOrigin: trustsOrigin(plugins),
    },
    setup,
  );
  for (const endpoint of endpoints.filter(hasAction)) {
    endpoint.pipeline = pipelines.build(endpoint);
    if (endpoint.selectors.length === 0 && endpoint.spec.excludes === undefined)
      endpoint.shortcut = endpoint.pipeline.run;
  }

  const router = new Router(table, fallbacks, actions, endpoints);
  const links = new Links(routed, sets, [formatBoundValues, ...gather((plugin) => plugin.links)], actions, setup);
  if (settings.development) links.observe = watchLinks(table, settings.logger);
  const built = new App((app) => {
    const runtime = { app, settings, router, links, container, services, authenticate };
    return { runtime, dispatcher: new Dispatcher(runtime, pipelines.global.filters), plugins, sets, cleanUps };
  });

  for (const part of [...sets, ...plugins]) part.check?.(built, setup);
  if (problems.size > 0) throw new DeclarationError([...problems.values()]);
  warnOfUnreachable({ specs, unrouted, sets }, wanted, setup);
  return built;
}
