import { RouteTable } from 'fingerpost/routing';
import { describe, expect, test } from 'vitest';
import { linkOf, problemsOf, tableOf, valuesOf, winner } from './support/tables.js';

const read = (constraints, text, options) => valuesOf(`<v:${constraints}>`, `/${encodeURIComponent(text)}`, options)?.v;

test.for([
  ['int', '-0', 0],
  ['long', '-0009223372036854775808', -(2n ** 63n)],
  ['long', '9223372036854775808', undefined],
  ['min(0)', '9007199254740991', Number.MAX_SAFE_INTEGER],
  ['min(0)', '9007199254740992', undefined],
  ['decimal', '79228162514264337593543950336', undefined],
  ['float', '3.5e38', undefined],
  ['long:min(1)', '5', 5n],
  ['min(1):long', '5', 5],
  ['length(1):int', '5', 5],
  ['oneof(1,2):int', '1', '1'],
  ['oneof(en, de-AT)', 'DE-at', 'de-AT'],
  ['oneof(en,de)', 'fr', undefined],
  ['datetime', '0099-01-02', new Date('0099-01-02T00:00:00Z')],
  ['datetime', '2021-03-14T00:09:26.5+05:30', new Date('2021-03-13T18:39:26.500Z')],
  ['datetime', '1900-02-29', undefined],
  ['datetime', '0000-01-01', undefined],
  ['regex([)>}]+)', ')>}', ')>}'],
  ['regex(\\p{L}+)', 'größe', 'größe'],
  ['regex(a\\-b)', 'a-b', 'a-b'],
  ['regex(\\Aab\\z)', 'ab', 'ab'],
  ['regex([a-z])', '\u212a', undefined],
])('%s reads %s as %s', ([constraints, text, value]) => {
  expect(read(constraints, text)).toEqual(value);
});

describe('a custom constraint', () => {
  const constraints = {
    hex: {
      parse: (text) => (/^[\da-f]+$/i.test(text) ? Number.parseInt(text, 16) : undefined),
      format: (value) => value.toString(16),
      expected: 'a hexadecimal number',
    },
    Multiple(step = '2') {
      if (!(Number(step) > 0)) throw new Error('the step must be positive');
      return { parse: (text) => (Number(text) % Number(step) === 0 ? Number(text) : undefined) };
    },
    list: { parse: (text) => text.split(','), format: (items) => items.join(',') },
    big: { parse: BigInt },
  };

  test('converts both ways', () => {
    expect(read('hex', 'FF', { constraints })).toBe(255);
    expect(linkOf('<v:hex>', { v: 255 }, { constraints })).toBe('/ff/');
    expect(linkOf('<v:list>', { v: ['a', 'b'] }, { constraints })).toBe('/a%2Cb/');
    expect(linkOf('<v:hex=ff>', { v: 255 }, { constraints })).toBe('/');
  });

  test('makes no link that reads back as another value', () => {
    const lossy = { whole: { parse: (text) => Number.parseInt(text, 10), format: (value) => value.toFixed(0) } };
    expect(linkOf('<v:hex>', { v: 1.5 }, { constraints })).toBe('invalid-link-value');
    expect(linkOf('<v:whole>', { v: 1.5 }, { constraints: lossy })).toBe('invalid-link-value');
    expect(linkOf('<v:list>', { v: ['a,b'] }, { constraints })).toBe('invalid-link-value');
  });

  test('takes arguments, which it may refuse', () => {
    expect(['multiple(5)', 'MULTIPLE', 'multiple(3)'].map((use) => read(use, '10', { constraints }))).toEqual([
      10,
      10,
      undefined,
    ]);
    expect(problemsOf(['<v:multiple(0)>'], { constraints })[0].message).toContain('the step must be positive');
  });

  test('refuses by throwing', () => {
    expect(winner(tableOf(['<v:big>'], { constraints }), '/x')).toBe('not-found');
  });

  test('belongs to its table alone', () => {
    tableOf(['<v:hex>'], { constraints });
    expect(problemsOf(['<v:hex>'])).toMatchObject([{ code: 'unknown-constraint' }]);
  });

  test('may match against the same table', () => {
    const page = { parse: (text) => table.match('GET', `/pages/${text}/x/y`).values?.n };
    const table = tableOf(['pages/<n:int>/x/y', 'go/<a:int>/<to:page>/<b>'], { constraints: { page } });
    expect(table.match('GET', '/go/1/22/last').values).toEqual({ a: 1, to: 22, b: 'last' });
    expect(table.candidates('GET', '/go/1/22/last')[0].values).toEqual({ a: 1, to: 22, b: 'last' });
  });
});

test('a pattern pasted from an ASP.NET attribute may have its brackets doubled', () => {
  const matches = (template, path) => new RouteTable([{ template }]).match('GET', path).kind === 'found';
  expect(matches('{x:regex(^[[a-z]]{{2}}$)}', '/ab')).toBe(true);
  expect(matches('{x:regex(^[[a-z]]{{2}}$)}', '/a1')).toBe(false);
  expect(matches('<x:regex([[a]+)>', '/%5Ba')).toBe(true);
});
