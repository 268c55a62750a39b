import { checkKeys } from '../app/settings.js';
import { hostsOf, reaches } from '../endpoints/reaches.js';
import type { RouteSource, RouteSpec } from '../endpoints/route-source.js';
import { joinTemplates, parameterNames } from '../endpoints/templates.js';
import type { ActionKey } from '../links/link-types.js';
import type { Class } from '../token.js';

export interface FallbackRouteOptions {
  /** Only for paths below this. Of several fallbacks, the longest prefix wins. */
  readonly prefix?: string | undefined;
  readonly host?: string | undefined;
}

/** These options are about the action's own address, and say nothing of its input. */
const OF_ONE_ROUTE = ['name', 'order', 'defaults', 'canonical'];

/** Runs an action where the answer would be a 404, with the rest of the URL as `path`. It hides no 405. */
export function fallbackRoute<C extends Class>(
  controller: C,
  action: ActionKey<InstanceType<C>>,
  options: FallbackRouteOptions = {},
): RouteSource {
  return (setup) => {
    checkKeys('fallbackRoute', options, ['prefix', 'host'], setup.report);
    const model = setup.action(controller, action, 'fallbackRoute');
    if (model === undefined) return { routes: [] };
    const { prefix = '' } = options;
    // An action with several routes for one method still has one fallback for it.
    const byMethod = new Map(
      reaches(model)
        .toReversed()
        .map((reach) => [reach.methods?.[0], reach]),
    );
    const routes = [...byMethod.values()].flatMap(({ methods, options: own }) =>
      (options.host === undefined ? hostsOf(model) : [options.host]).map((host): RouteSpec => ({
        kind: 'fallback',
        template: joinTemplates(prefix, '<*path>'),
        methods,
        host,
        action: model,
        options: Object.fromEntries(Object.entries(own).filter(([key]) => !OF_ONE_ROUTE.includes(key))),
        ambient: parameterNames(prefix, host, setup.settings.urls.constraints),
      })),
    );
    return { routes };
  };
}
