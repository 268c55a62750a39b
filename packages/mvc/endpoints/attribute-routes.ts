import type { Setup } from '../app/plugin.js';
import type { RouteDeclaration } from '../decorators/annotations.js';
import type { RouteOptions } from '../decorators/route-options.js';
import type { ActionModel } from '../model/model.js';
import { dashed } from '../model/names.js';
import { mountOf } from './mount-point.js';
import type { RouteSpec } from './route-source.js';
import { expandNames, joinTemplates, parameterNames } from './templates.js';

/** One way to reach an action, once `@Route`s and the method decorators that restrict them are put together. */
export interface Reach {
  readonly template: string | undefined;
  readonly methods: readonly string[] | undefined;
  readonly options: RouteOptions;
  readonly kind: RouteDeclaration['kind'];
}

export function reaches({ routes }: ActionModel): Reach[] {
  const hasRoute = routes.some(({ kind }) => kind === 'route');
  const restrictions = routes.filter(({ kind, template }) => kind === 'method' && template === undefined);
  const marker = routes.find(({ kind }) => kind === 'marker');
  return routes.flatMap(({ kind, template, method, options: own }): Reach[] => {
    const options = marker === undefined ? own : { ...marker.options, ...own };
    if (kind === 'marker' ? routes.length > 1 : hasRoute && kind === 'method' && template === undefined) return [];
    if (kind !== 'route' || restrictions.length === 0) {
      return [{ kind, template, options, methods: method === undefined ? undefined : [method] }];
    }
    return restrictions.map((only) => ({
      kind,
      template,
      options: { ...options, ...only.options },
      methods: [only.method!],
    }));
  });
}

/** Whether the action says nothing of its URL, so that conventional routes may reach it. */
export function isConventional(action: ActionModel): boolean {
  const { prefixes, routes } = action.controller;
  const isBare = ({ kind, template }: RouteDeclaration): boolean => kind !== 'route' && template === undefined;
  return prefixes.length === 0 && routes.length === 0 && action.routes.every(isBare);
}

/** The hosts of the narrowest scope that names any, or one `undefined` for all hosts. */
export function hostsOf(action: ActionModel): readonly (string | undefined)[] {
  return action.scopes.findLast(({ hosts }) => hosts.length > 0)?.hosts ?? [undefined];
}

/** Replaces `[controller]`, `[action]` and `[area]`. */
export function replaceTokens(text: string, action: ActionModel, setup: Setup): string {
  if (!text.includes('[')) return text;
  const { controller } = action;
  // A parameter's constraints are passed over: brackets there belong to a regular expression.
  return text.replace(/\(.*?\)(?=[:=?>}])|\[([a-z]+)\]/gi, (whole, word?: string) => {
    const token = word?.toLowerCase();
    if (token === undefined) return whole;
    if (token === 'action') return action.name;
    if (token === 'controller' && controller.name !== '') return controller.name;
    if (token === 'area' && controller.area !== undefined) return dashed(controller.area.name);
    const fixes: Record<string, string> = {
      area: 'Add @RouteArea to the class.',
      controller: 'Give the class a name, or name it in a convention.',
    };
    const fix = Object.hasOwn(fixes, token)
      ? fixes[token]!
      : `The tokens are [controller], [action] and [area]; a parameter is <${word}>.`;
    setup.report('unknown-token', `${action.label} has ${whole} in "${text}", which stands for nothing.\n${fix}`);
    return token;
  });
}

/** What stands before the action's template: where it is mounted, then the area's prefix with each of the controller's. */
function prefixesFor(action: ActionModel, template: string, setup: Setup): string[] {
  if (template.startsWith('~/')) return [mountOf(action)];
  const { area, prefixes } = action.controller;
  const joined = (prefixes.length > 0 ? prefixes : ['']).map((prefix) =>
    replaceTokens(joinTemplates(prefix.startsWith('~/') ? '' : (area?.prefix ?? ''), prefix), action, setup),
  );
  if (template.startsWith('/') && joined.some((prefix) => prefix !== '')) {
    setup.report(
      'leading-slash',
      `${action.label} has the template "${template}" under the prefix "${joined.find(Boolean)}", where a leading slash is ambiguous.\nWrite "${template.slice(1)}" to join the prefix, or "~${template}" to escape it.`,
    );
  }
  return joined.map((prefix) => joinTemplates(mountOf(action), prefix));
}

function routesOf(
  action: ActionModel,
  reach: Reach,
  classRoute: RouteDeclaration | undefined,
  setup: Setup,
): RouteSpec[] {
  const { constraints } = setup.settings.urls;
  const { name: className, ...classOptions } = action.controller.options;
  const options = { ...classOptions, ...classRoute?.options, ...reach.options };
  const name = options.name ?? (reach.template === undefined ? className : undefined);
  if (name !== undefined) options.name = replaceTokens(name, action, setup);
  const own = replaceTokens(classRoute?.template ?? reach.template ?? '', action, setup);
  const nameOwner = name === undefined ? undefined : `${action.label} ${action.controller.name} ${own}`;

  const specs: RouteSpec[] = [];
  for (const prefix of prefixesFor(action, own, setup)) {
    for (const host of hostsOf(action)) {
      const template = joinTemplates(prefix, own);
      const ambient = parameterNames(prefix, host, constraints);
      const spec: RouteSpec = {
        kind: 'attribute',
        template,
        methods: reach.methods,
        host,
        action,
        options,
        ambient,
        family: {},
        nameOwner,
      };
      if (classRoute === undefined) {
        specs.push(spec);
        continue;
      }
      const { action: _action, controller: _controller, ...defaults } = options.defaults ?? {};
      const names = { controller: action.controller.name, action: action.name };
      for (const { fixed, ...spelling } of expandNames(template, names, options.defaults ?? {}, constraints)) {
        specs.push({
          ...spec,
          ...spelling,
          nameOwner: classRoute,
          options: { ...options, defaults: { ...defaults, ...fixed } },
        });
      }
    }
  }
  return specs;
}

/** The routes that an action's decorators give it. */
export function attributeRoutes(action: ActionModel, setup: Setup): RouteSpec[] {
  const classRoutes = action.controller.routes;
  return reaches(action).flatMap((reach) =>
    reach.template === undefined && classRoutes.length > 0
      ? classRoutes.flatMap((classRoute) => routesOf(action, reach, classRoute, setup))
      : routesOf(action, reach, undefined, setup),
  );
}
