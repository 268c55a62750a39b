import type { Convention, Plugin } from '../app/plugin.js';
import { Meta } from '../decorators/behaviour.js';
import { MOUNT_POINT } from '../endpoints/mount-point.js';
import type { RouteSource, RouteSpec } from '../endpoints/route-source.js';
import { joinTemplates, parameterNames } from '../endpoints/templates.js';

function mountSource(prefix: string, source: RouteSource): RouteSource {
  return (setup, outer = '') => {
    const set = source(setup, joinTemplates(outer, prefix));
    const ambient = parameterNames(prefix, undefined, setup.settings.urls.constraints);
    const move = (spec: RouteSpec): RouteSpec => ({
      ...spec,
      template: joinTemplates(prefix, spec.template),
      ambient: [...ambient, ...(spec.ambient ?? [])],
    });
    return { ...set, routes: set.routes.map(move) };
  };
}

/** Puts a plugin's controllers and routes under a prefix. The app overrides one by declaring it with a lower `order`. */
export function mount(prefix: string, plugin: Plugin): Plugin {
  const convention: Convention = {
    controller(controller) {
      if (!plugin.controllers?.includes(controller.type)) return;
      controller.apply(Meta(MOUNT_POINT, joinTemplates(prefix, controller.meta(MOUNT_POINT) ?? '')));
    },
  };
  return {
    ...plugin,
    conventions: [...(plugin.conventions ?? []), convention],
    routes: plugin.routes?.map((source) => mountSource(prefix, source)),
  };
}
