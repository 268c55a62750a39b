import type { Endpoint } from '../endpoints/endpoint.js';
import type { Report } from '../errors.js';
import type { ActionModel } from '../model/model.js';
import type { AppOptions } from './options.js';
import type { Setup } from './plugin.js';

/** Reports, and leaves out, a list option that is no list, and entries that would make later steps throw. */
export function checkLists(given: AppOptions, report: Report): AppOptions {
  const options = { ...given };
  for (const name of ['controllers', 'routes', 'plugins', 'filters', 'services', 'allowedHosts'] as const) {
    if (options[name] === undefined || Array.isArray(options[name])) continue;
    report('bad-option', `The ${name} option is not a list.\nGive a list, as in ${name}: [...].`);
    delete options[name];
  }
  options.plugins = options.plugins?.filter((plugin, index) => {
    const isPlugin = typeof plugin === 'object' && plugin !== null;
    if (!isPlugin) report('bad-plugin', `plugins[${index}] is not a plugin.\nCall its function, as in canonical().`);
    return isPlugin;
  });
  options.routes = options.routes?.filter((source, index) => {
    const isSource = typeof source === 'function';
    if (!isSource)
      report(
        'bad-route-source',
        `routes[${index}] is not a route source.\nMake one with mapRoute, redirectRoute or their kin.`,
      );
    return isSource;
  });
  return options;
}

/** A decorator such as `@Authorize` must never be ignored in silence. */
export function checkDecoratorsHavePlugins(setup: Setup): void {
  for (const controller of setup.controllers) {
    const scopes = [controller, ...controller.actions].map((scope) => [scope, scope.label] as const);
    for (const [scope, label] of controller.area === undefined
      ? scopes
      : [[controller.area, `The area "${controller.area.name}"`] as const, ...scopes]) {
      for (const { key } of scope.metadata) {
        if (typeof key !== 'object' || key.plugin === undefined || setup.hasPlugin(key.plugin)) continue;
        setup.report(
          'missing-plugin',
          `${label} has ${key.name}, which does nothing without its plugin.\nAdd ${key.plugin}(...) to plugins.`,
        );
      }
    }
  }
}

/** Warns of actions that nothing leads to. Only a warning, because `context.transfer` may still reach them. */
export function warnOfUnreachable(
  endpoints: readonly Endpoint[],
  wanted: ReadonlySet<ActionModel>,
  { settings }: Setup,
): void {
  if (endpoints.some(({ spec }) => spec.resolve !== undefined && spec.kind !== 'redirect')) return;
  for (const model of new Set(
    endpoints.flatMap(({ route, model }) => (route === undefined && model !== undefined ? model : [])),
  )) {
    if (wanted.has(model)) continue;
    settings.logger.warn(
      { code: 'no-route' },
      `${model.label} has no route. Give it a template (the root is ''), give its class a prefix, or add a mapRoute.`,
    );
  }
}
