import type { Endpoint } from '../endpoints/endpoint.js';
import type { ActionModel } from '../model/model.js';
import type { Plugin, Setup } from './plugin.js';

/** Reports, and leaves out, what is no plugin. */
export function checkPlugins(given: readonly Plugin[], report: Setup['report']): Plugin[] {
  return given.filter((plugin, index) => {
    if (typeof plugin !== 'object' || plugin === null) {
      report('bad-plugin', `plugins[${index}] is not a plugin.\nCall its function, as in canonical().`);
      return false;
    }
    return true;
  });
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
