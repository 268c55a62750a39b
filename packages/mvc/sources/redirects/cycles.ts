import type { Parameter, RouteValues } from 'fingerpost/routing';
import { matchesOf } from '../../endpoints/build-table.js';
import type { Endpoint } from '../../endpoints/endpoint.js';
import type { Report } from '../../errors.js';
import { MOST_HOPS } from './moved.js';

/** Between them these pass most of the built-in constraints. */
const SAMPLES = ['sample', '1', 'true', '2020-01-01', '00000000-0000-0000-0000-000000000000', 'sample.txt'];

function sampleOf(parameter: Parameter): unknown {
  const args = parameter.constraints.flatMap((constraint) => constraint.args);
  const lengths = args.filter((arg) => /^\d{1,3}$/.test(arg)).map((arg) => 'x'.repeat(Number(arg)));
  return [...SAMPLES, ...args, ...lengths].map((text) => parameter.parse(text)).find((value) => value !== undefined);
}

/** The static redirect that takes a target, if one does, with the target that it gives in turn. */
function nextHop(from: Endpoint, target: string): { endpoint: Endpoint; target: string } | undefined {
  const [, path, search = ''] = /^~([^?#]*)(\?[^#]*)?/.exec(target) ?? [];
  for (const { route, values } of path === undefined ? [] : matchesOf(from.table!, 'GET', path, from.host)) {
    const endpoint = route.target!;
    const follow = endpoint.spec.redirect?.follow;
    if (follow === undefined) return undefined;
    const next = follow(values, search);
    if (next !== undefined) return { endpoint, target: next };
  }
  return undefined;
}

/**
 * Follows a static redirect with sample values, and reports it if it never arrives. A cycle that only other values
 * enter is stopped when a request meets it.
 */
export function checkForCycle(start: Endpoint, report: Report): void {
  const { query, follow } = start.spec.redirect!;
  const values: RouteValues = Object.fromEntries(start.route!.parameters.map((each) => [each.name, sampleOf(each)]));
  const search = new URLSearchParams(
    [...query].map(([key, each]): [string, string] => [key, each.format(sampleOf(each)) ?? '']),
  );
  let target = follow?.(values, `?${search.toString()}`);
  const passed = [start];
  while (target !== undefined && passed.length <= MOST_HOPS) {
    const hop = nextHop(passed.at(-1)!, target);
    if (hop === undefined) return;
    passed.push(hop.endpoint);
    target = hop.target;
  }
  if (target === undefined) return;
  // The same text from each member of a cycle makes it one problem.
  const members = [...new Set(passed.slice(MOST_HOPS / 2))].map(
    ({ template, spec }) => `"${template}" to "${spec.redirect!.to}"`,
  );
  report(
    'redirect-cycle',
    `These redirects never end: ${members.sort().join(', ')}.\nRemove one. Paths match in any letter case, with or without a trailing slash; canonical() mends those.`,
  );
}
