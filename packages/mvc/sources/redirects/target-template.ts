import { type Route, RouteTable, RouteTableError, type RouteValues } from 'fingerpost/routing';
import type { Setup } from '../../app/plugin.js';
import { joinTemplates } from '../../endpoints/templates.js';

/** An origin, a path whose parameters may hold a `?`, and a query or fragment. */
const PARTS = /^(https?:\/\/[^/?#]+)?((?:<[^>]*>|\{[^}]*\}|[^?#])*)(.*)$/is;
const PLACEHOLDER = /[<{](\w+)[>}]/g;

const textOf = (value: unknown): string =>
  value instanceof Date ? value.toISOString() : String((value ?? '') as string);

/** Writes the target for some values, or gives `undefined` where it refuses them. */
export type WriteTarget = (values: Readonly<RouteValues>) => string | undefined;

/**
 * Reads a redirect's target, such as `books/<id>`, `search?q=<term>` or `https://docs.example.com/<*path>`.
 * `known` are the names of the values that the old address gives.
 */
export function compileTarget(
  to: string,
  known: readonly string[],
  mountPoint: string,
  place: string,
  setup: Setup,
): WriteTarget {
  const [, origin, path = '', tail = ''] = PARTS.exec(to)!;
  const { urls } = setup.settings;
  // Another site's addresses follow that site's rules, so they are kept as written.
  const style = origin === undefined ? urls : { constraints: urls.constraints, trailingSlash: path.endsWith('/') };
  const template = joinTemplates(origin === undefined ? mountPoint : '', path);
  let route: Route;
  try {
    route = new RouteTable([{ template, label: `The target of ${place}` }], style).routes[0]!;
  } catch (error) {
    if (!(error instanceof RouteTableError)) throw error;
    for (const { code, message } of error.problems) setup.report(code, message);
    return () => undefined;
  }

  const required = route.parameters
    .filter((each) => !each.optional && each.default === undefined)
    .map(({ name }) => name);
  for (const name of [...required, ...Array.from(tail.matchAll(PLACEHOLDER), (found) => found[1]!)]) {
    if (known.includes(name)) continue;
    setup.report(
      'missing-link-value',
      `${place} leads to "${to}", but gives no value for "${name}".\nAdd <${name}> to its template or ${name} to its query, or use a function.`,
    );
  }
  return (values) => {
    const link = route.link(Object.fromEntries(route.parameters.map(({ name }) => [name, values[name]])));
    if (typeof link !== 'string') return undefined;
    return (
      (origin ?? '~') + link + tail.replace(PLACEHOLDER, (_, name: string) => encodeURIComponent(textOf(values[name])))
    );
  };
}
