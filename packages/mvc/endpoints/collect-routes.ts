import type { Convention, Setup } from '../app/plugin.js';
import type { ActionModel } from '../model/model.js';
import { attributeRoutes, isConventional, reaches } from './attribute-routes.js';
import { mountOf } from './mount-point.js';
import type { RouteSet, RouteSource, RouteSpec } from './route-source.js';

export interface CollectedRoutes {
  readonly specs: readonly RouteSpec[];
  /** Stand-ins for the actions that have no route of their own, so that they too get a pipeline. */
  readonly unrouted: readonly RouteSpec[];
  readonly sets: readonly RouteSet[];
}

/** An area or a mount point is a prefix too, for a method decorator that no conventional route took. */
const takesAreaPrefix = (action: ActionModel): boolean =>
  (action.controller.area !== undefined || mountOf(action) !== '') &&
  action.routes.some(({ kind }) => kind === 'method');

/** Gathers the routes of decorators and of route sources, and lets conventions change them. */
export function collectRoutes(
  sources: readonly RouteSource[],
  conventions: readonly Convention[],
  setup: Setup,
): CollectedRoutes {
  const actions = setup.controllers.flatMap((controller) => controller.actions);
  const sets = sources.map((source) => source(setup));
  const sourced = sets.flatMap((set, index) =>
    set.routes.map((spec) => ({ ...spec, source: spec.source ?? sources[index] })),
  );
  const taken = new Set(sourced.map((spec) => spec.action));
  const declared = actions.filter(
    (action) => !isConventional(action) || (takesAreaPrefix(action) && !taken.has(action)),
  );

  let specs: RouteSpec[] = [...declared.flatMap((action) => attributeRoutes(action, setup)), ...sourced];
  for (const convention of conventions) {
    if (convention.route !== undefined) specs = specs.flatMap((spec) => convention.route!(spec, setup) ?? spec);
  }

  const routed = new Set(specs.map((spec) => spec.action));
  const unrouted = actions
    .filter((action) => !routed.has(action))
    .flatMap((action) =>
      reaches(action).map(({ methods, options }): RouteSpec => ({
        kind: 'dynamic',
        template: '',
        methods,
        options,
        action,
      })),
    );
  return { specs, unrouted, sets };
}
