import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { outcome, tableOf } from './support/tables.js';

const casesOf = (family) => JSON.parse(readFileSync(new URL(`fixtures/${family}.json`, import.meta.url), 'utf8'));

/** The fixtures are JSON, so they tag big integers and dates. */
function revive(value) {
  const [, tag, text] = /^(bigint|date):(.*)/.exec(value) ?? [];
  if (tag === undefined) return value;
  return tag === 'bigint' ? BigInt(text) : new Date(text);
}

/** Equal for two spellings of one URL, such as `a:b` and `a%3Ab`, and unequal if a separator is escaped. */
function structure(url) {
  const [path, query] = url.split('?');
  return {
    segments: path.split('/').map(decodeURIComponent),
    query: query
      ?.split('&')
      .map((pair) => pair.split('=').map((text) => decodeURIComponent(text.replaceAll('+', ' ')))),
  };
}

describe.each(['angle', 'brace'])('in the %s spelling', (spelling) => {
  const build = ({ routes, options }, shared) =>
    outcome(() =>
      tableOf(
        routes.map((route) => ({ ...route, ...shared, template: route[spelling] ?? route.brace ?? route.angle })),
        options,
      ),
    );

  test.for(casesOf('parse'))('$id', (item) => {
    expect(build(item) instanceof Error).toBe(!item.expect.valid);
  });

  test.for(casesOf('constraint'))('$id', (item) => {
    const { kind } = build(item).match('GET', `/${encodeURIComponent(item.value)}`);
    expect(kind === 'found').toBe(item.expect.match);
  });

  test.for(casesOf('match'))('$id', (item) => {
    const table = build(item);
    const result = table instanceof Error ? { kind: 'refused-table' } : table.match(item.method, item.path);
    const values = item.expect.values && Object.entries(item.expect.values).map(([key, text]) => [key, revive(text)]);
    expect({ ...result, route: result.route?.target }).toEqual({
      ...item.expect,
      values: values && Object.fromEntries(values),
    });
  });

  test.for(casesOf('link'))('$id', (item) => {
    const table = build(item, { target: 'action' });
    const link = table instanceof Error ? undefined : outcome(() => table.urlFor('action', item.values));
    expect(link instanceof Error ? null : link && structure(link)).toEqual(
      item.expect.url && structure(item.expect.url),
    );
  });
});
