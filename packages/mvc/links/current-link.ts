import type { RouteValues } from 'fingerpost/routing';
import type { Context } from '../pipeline/context.js';
import type { Link } from './link-target.js';
import type { AmbientLookup } from './link-transform.js';
import type { Links } from './links.js';
import { withQuery } from './query-string.js';

const pick = (values: Readonly<RouteValues>, keep: (name: string) => boolean): RouteValues =>
  Object.fromEntries(Object.entries(values).filter(([name]) => keep(name)));

/** The request's own path, which must not come out as `//host`. */
const requestPath = ({ request }: Context): string => request.path.replace(/^\/+/, '/');

/** A link to the page that is being served, with `changes` to its values and to `query`. */
export function currentLink(
  links: Links,
  context: Context,
  changes: Readonly<RouteValues>,
  query: Readonly<RouteValues>,
  ambient: AmbientLookup,
): Link {
  const { matched, endpoint, routeValues, ambientNames } = context;
  const isRouteValue = (name: string): boolean =>
    Object.hasOwn(routeValues, name) ||
    ambientNames.includes(name) ||
    matched?.route?.parameters.some((each) => each.name === name) === true;
  const values = { ...routeValues, ...pick(changes, isRouteValue) };

  let link: Link | undefined;
  if (matched?.model !== undefined) link = links.family(matched, values, ambient);
  else if (endpoint?.model !== undefined && !context.transferred) {
    const { model } = endpoint;
    const changed = Object.keys(changes).some(isRouteValue);
    link = changed
      ? links.action(model.controller.type, model.key, values, ambient)
      : links.stored(model, values, ambient);
  }
  link ??= { endpoint: undefined, path: requestPath(context), host: undefined };
  // The query is added apart from the route's values, so that a key that a client sent can never move the path.
  return { ...link, path: withQuery(link.path, { ...query, ...pick(changes, (name) => !isRouteValue(name)) }) };
}

/** The one address of the page that is being served: a stored one, that of the route named `canonical`, or its own. */
export function canonicalLink(links: Links, context: Context, ambient: AmbientLookup): Link {
  const { matched, routeValues } = context;
  const model = matched?.model;
  if (model === undefined) return currentLink(links, context, {}, {}, ambient);
  const own = pick(routeValues, (name) => !Object.hasOwn(matched!.route!.fixed, name));
  const other = links.hasCanonical(model)
    ? links.tryAction(model.controller.type, model.key, own, ambient)
    : links.stored(model, own, ambient);
  // What only the other route has a place for, such as a slug, is no part of the canonical address.
  return other === undefined
    ? currentLink(links, context, {}, {}, ambient)
    : { ...other, path: other.path.split('?')[0]! };
}
