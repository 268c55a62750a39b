import type { App, Endpoint } from 'fingerpost';
import type { Route } from 'fingerpost/routing';
import { type Finding, reportFindings } from '../findings.js';
import { followRedirects } from '../follow-redirects.js';
import type { Invocation } from '../invocation.js';
import type { Outcome } from '../outcome.js';
import { type ListedRoute, customConstraints, titleOf } from '../route-list.js';
import {
  type Sample,
  hintsFrom,
  isEnumerated,
  sampleUrls,
  unprovenConstraints,
  urlOf,
} from '../samples/sample-urls.js';
import { contenders, currentTable, methodsOf } from '../tables.js';
import { counted } from '../terminal.js';

const FIX = 'Give one a constraint, another path or an order.';
const MOST_EXAMPLES = 3;

/** A route with the requests that it matches, and who takes each of them first. */
interface Trial {
  readonly endpoint: Endpoint;
  readonly route: Route<ListedRoute>;
  readonly requests: readonly { method: string; sample: Sample; taker: Route<ListedRoute> | undefined }[];
}

function trialsOf(app: App): Trial[] {
  const table = currentTable(app);
  const hints = hintsFrom(table.declared);
  return table.declared.map((route, index) => ({
    endpoint: app.routes[index]!,
    route,
    requests: sampleUrls(route, hints).flatMap((sample) =>
      methodsOf(route.target).map((method) => {
        const routes = contenders(table, method, sample);
        return { method, sample, taker: routes.includes(route) ? undefined : routes.at(-1) };
      }),
    ),
  }));
}

function losesAll({ route, requests }: Trial, custom: readonly string[]): boolean {
  const isBeaten = ({ taker }: Trial['requests'][number]): boolean =>
    taker !== undefined && unprovenConstraints(route, taker, custom).length === 0;
  return requests.length > 0 && requests.every(isBeaten);
}

function neverWins({ route, requests }: Trial, basePath: string): Finding[] {
  const takers = [...new Set(requests.map(({ taker }) => taker!.target))];
  // Two conventional routes often spell one action's URL alike, and nothing is lost by that.
  if (route.target.kind === 'conventional' && takers.every(({ action }) => action === route.target.action)) return [];
  const message = `${titleOf(route.target)} can never win.\nEvery request for it goes to ${takers.map(titleOf).join(' or ')}.\n${FIX}`;
  return [{ severity: 'error', code: 'unreachable-route', message, url: urlOf(requests[0]!.sample, basePath) }];
}

/** Whether links would use this very URL. An action with several routes may be linked by another. */
function isLinked(app: App, { controller, action, name, route }: Endpoint, { values, path }: Sample): boolean {
  if (name !== undefined) return true;
  try {
    const link: (...args: unknown[]) => string = Reflect.get(app.url, 'action') as never;
    const made = link
      .call(app.url, controller, action, { ...route!.fixed, ...values })
      .replace(/^https?:\/\/[^/]+/, '');
    const bare = (text: string): string => text.replace(/\/?(?:\?.*)?$/, '');
    return bare(made) === bare(app.settings.urls.basePath + path);
  } catch {
    return true;
  }
}

function capturedLinks(app: App, { endpoint, route, requests }: Trial): Finding[] {
  if (endpoint.model === undefined || endpoint.kind === 'fallback' || route.target.alias) return [];
  const linkMethod = methodsOf(route.target)[0];
  const captured = requests.filter(
    ({ method, sample, taker }) =>
      method === linkMethod && taker && taker.target.action !== route.target.action && isLinked(app, endpoint, sample),
  );
  // A link is certain to be made if the template itself names all of its values.
  const isCertain = ({ sample }: Trial['requests'][number]): boolean =>
    route.parameters.every((parameter) => isEnumerated(parameter) || !(parameter.name in sample.values));
  const certain = captured.filter(isCertain);
  const shown = certain.length > 0 ? certain : captured;
  if (shown.length === 0) return [];

  const { basePath } = app.settings.urls;
  const examples = [...new Map(shown.toReversed().map(({ taker, sample }) => [taker!.target, sample]))].reverse();
  const lines = examples
    .slice(0, MOST_EXAMPLES)
    .map(([taker, sample]) => `  ${urlOf(sample, basePath)} goes to ${titleOf(taker)}`);
  if (examples.length > MOST_EXAMPLES)
    lines.push(`  and others to ${counted(examples.length - MOST_EXAMPLES, 'more route')}`);
  const advice = certain.length > 0 ? FIX : `That is harmless if these values never occur. Otherwise: ${FIX}`;
  return [
    {
      severity: certain.length > 0 ? 'error' : 'warning',
      code: 'captured-link',
      message: [`Some links to ${titleOf(route.target)} reach another route:`, ...lines, advice].join('\n'),
      url: urlOf(shown[0]!.sample, basePath),
    },
  ];
}

/** A redirect may match more than its target does, so it is broken only where no sample arrives, by any method. */
async function brokenRedirect(app: App, { endpoint, route, requests }: Trial): Promise<Finding[]> {
  if (endpoint.kind !== 'redirect') return [];
  const hasValues = requests.some(({ sample }) => Object.keys(sample.values).length > 0);
  if (hasValues && route.target.redirect?.to === null) return [];
  let finding: Finding | undefined;
  for (const { method, sample, taker } of requests) {
    if (taker !== undefined) continue;
    const journey = await followRedirects(app, method, sample);
    if (journey.end === 'arrives') return [];
    if (journey.end !== 'nowhere') continue;
    const message = `${titleOf(route.target)} leads nowhere: ${journey.story}.\nCorrect its target, or remove it.`;
    finding ??= { severity: 'error', code: 'broken-redirect', message, url: urlOf(sample, app.settings.urls.basePath) };
  }
  return finding === undefined ? [] : [finding];
}

export async function check(app: App, invocation: Invocation): Promise<Outcome> {
  await app.ready();
  const custom = customConstraints(app);
  const trials = trialsOf(app);
  const losers = new Set(trials.filter((trial) => losesAll(trial, custom)));
  // The spellings of an action's conventional route stand or fall together. So do its links, which are checked below.
  const living = new Set(trials.flatMap((trial) => (losers.has(trial) ? [] : (trial.endpoint.spec.family ?? []))));

  const findings: Finding[] = [];
  for (const trial of trials) {
    const { kind, spec } = trial.endpoint;
    if (kind === 'ignore' || spec.alias === true) continue;
    if (losers.has(trial) && !(spec.nameParameters !== undefined && living.has(spec.family!)))
      findings.push(...neverWins(trial, app.settings.urls.basePath));
    else findings.push(...capturedLinks(app, trial), ...(await brokenRedirect(app, trial)));
  }
  return reportFindings(
    findings,
    invocation,
    `No problems in ${counted(app.routes.filter(({ spec }) => !spec.alias).length, 'route')}.`,
  );
}
