import { LinkError, RouteTable, RouteTableError } from 'fingerpost/routing';

/** A table whose routes, given as templates or definitions, have their positions as targets. */
export function tableOf(routes, options) {
  const definitions = routes.map((route) => (typeof route === 'string' ? { template: route } : route));
  return new RouteTable(
    definitions.map((definition, target) => ({ target, ...definition })),
    options,
  );
}

/** The position of the route that answers, or the kind of the result. */
export function winner(table, path, { method = 'GET', host } = {}) {
  const result = table.match(method, path, host);
  return result.kind === 'found' ? result.route.target : result.kind;
}

export function valuesOf(route, path, { host, ...options } = {}) {
  return tableOf([route], options).match('GET', path, host).values;
}

export function routeOf(route, options) {
  return tableOf([route], options).declared[0];
}

/** The link, or the code of the failure. */
export function linkOf(route, values, options) {
  const link = routeOf(route, options).link(values);
  return link.code ?? link;
}

/** What the action gives, or the error if it is one of the package's own. */
export function outcome(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof RouteTableError || error instanceof LinkError) return error;
    throw error;
  }
}

export function problemsOf(routes, options) {
  return outcome(() => tableOf(routes, options)).problems ?? [];
}

export function codesOf(routes, options) {
  return problemsOf(routes, options).map(({ code }) => code);
}
