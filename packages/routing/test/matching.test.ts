import { decodePath } from 'fingerpost/routing';
import { describe, expect, test, vi } from 'vitest';
import { hashOf } from '../template/literal.js';
import { codesOf, problemsOf, tableOf, valuesOf, winner } from './support/tables.js';

function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

describe('a path', () => {
  test.for([
    ['/', []],
    ['/a%2Fb/%2541/?x=%', ['a/b', '%41']],
    ['/a//b//', ['a', '', 'b', '']],
    ['/a/.%2E', undefined],
    ['/a\0', undefined],
    ['/\ud800', undefined],
    ['/%C0%AF', undefined],
    ['a', undefined],
    ['', undefined],
  ])('%j has the segments %j', ([path, segments]) => {
    expect(decodePath(path)).toEqual(segments);
  });

  test('decodes every pair of bytes as the platform does', () => {
    const escape = (byte) => `%${byte.toString(16).padStart(2, '0')}`;
    const expected = (text) => (text.includes('%00') ? undefined : attempt(() => decodeURIComponent(text)));
    const texts = Array.from({ length: 0x10000 }, (_, pair) => `x${escape(pair >> 8)}${escape(pair & 0xff)}`);
    expect(texts.filter((text) => decodePath(`/${text}`)?.[0] !== expected(text))).toEqual([]);
  });

  test('is bad even where no route would look', () => {
    expect(winner(tableOf(['a']), '/b/c/%zz')).toBe('bad-request');
  });

  test('does not reach a literal through a look-alike', () => {
    const table = tableOf(['kiosk', 'a^b']);
    for (const path of ['/\u212aiosk', '/kio\u017fk', '/k\u0131osk', '/a~b'])
      expect(winner(table, path)).toBe('not-found');
  });

  test.for([
    ['settings', 'zajvbuej'],
    ['subscription', 'subsbycdghrg'],
    ['settings', 'settblodkbre'],
    ['book', 'rmhtvruk'],
    ['a÷', 'bt'],
  ])('tells %s from %s, which has the same hash', ([literal, other]) => {
    expect(hashOf(other)).toBe(hashOf(literal));
    expect(winner(tableOf([literal]), `/${other}`)).toBe('not-found');
    expect(winner(tableOf([other]), `/${encodeURIComponent(literal)}`)).toBe('not-found');
    const both = tableOf([literal, other]);
    expect([literal, other].map((text) => winner(both, `/${encodeURIComponent(text.toUpperCase())}`))).toEqual([0, 1]);
  });

  test('is read alike after longer and shorter ones', () => {
    const table = tableOf(['<first>/subscription/<*rest>']);
    for (const length of [1, 2, 40, 3, 5000, 41, 1]) {
      const values = { first: 'x'.repeat(length), rest: Array(length).fill('y').join('/') };
      expect(table.match('GET', `/${values.first}/Subscription/${values.rest}`).values).toEqual(values);
    }
  });

  test('cannot make a catch-all absolute or let it climb with escaped slashes', () => {
    for (const rest of ['%2Fetc', '..%2Fsecret', 'a%2F..%2F..%2Fb']) {
      expect(valuesOf('files/<*path>', `/files/${rest}`)).toBeUndefined();
    }
    expect(valuesOf('files/<*path>', '/files/a//b%2F..c')).toEqual({ path: 'a//b/..c' });
  });
});

test('in a page, where a Content-Security-Policy would report it, no code is generated', () => {
  const generate = vi.fn(Function);
  const match = () => valuesOf('books/<id:int>/<slug>', '/books/7/emma');
  vi.stubGlobal('Function', generate);
  vi.stubGlobal('document', {});
  const inPage = [match(), generate.mock.calls.length];
  Reflect.deleteProperty(globalThis, 'document');
  const elsewhere = [match(), generate.mock.calls.length];
  vi.unstubAllGlobals();
  expect(inPage).toEqual([{ id: 7, slug: 'emma' }, 0]);
  expect(elsewhere).toEqual([{ id: 7, slug: 'emma' }, 1]);
});

test('each match has values of its own', () => {
  const table = tableOf([{ template: '<on:datetime=2020-01-01>', defaults: { kind: 'a' } }]);
  const first = table.match('GET', '/').values;
  first.on.setUTCFullYear(1999);
  first.kind = 'b';
  expect(table.match('GET', '/').values).toStrictEqual({ on: new Date('2020-01-01'), kind: 'a' });
});

describe('skippable segments', () => {
  test.for([
    ['<lang:oneof(en,de)=en>/docs', '/docs', { lang: 'en' }],
    ['<lang:oneof(en,de)=en>/docs', '/fr/docs', undefined],
    ['<region:oneof(north,south)?>/books/<id:int>', '/books/7/', { id: 7 }],
    ['<lang:oneof(en,de)=en>/<page?>', '/about', { lang: 'en', page: 'about' }],
    ['<lang:oneof(en,de)=en>/<page:alpha?>', '/de', { lang: 'de' }],
    ['<lang:oneof(en,de)=en>/<*rest>', '/a/b', { lang: 'en', rest: 'a/b' }],
    ['<a?>/<b?>/c', '/x/c', { a: 'x' }],
    ['<a:int?>/<b:alpha?>/c', '/x/c', { b: 'x' }],
    ['<a?>/<b>/<c?>', '/x/y', { a: 'x', b: 'y' }],
    ['x/<a:int?>/<b?>', '/x/y', undefined],
  ])('%s reads %s as %j', ([template, path, values]) => {
    expect(valuesOf(template, path)).toStrictEqual(values);
  });

  test('are at most four', () => {
    expect(codesOf(['<a?>/<b?>/<c?>/<d?>/x/<e?>'])).toEqual([]);
    expect(codesOf(['<a?>/<b?>/<c?>/<d?>/<e?>/x'])).toEqual(['too-many-skippable']);
  });
});

describe('a segment of several parts', () => {
  test.for([
    ['report.<fmt?>', '/report', {}],
    ['report.<fmt?>', '/Report.csv', { fmt: 'csv' }],
    ['report.<fmt?>', '/report.', undefined],
    ['<n:int>-x.<fmt?>', '/1-X', { n: 1 }],
    ['<name>.<ext:alpha?>', '/v1.2', { name: 'v1.2' }],
    ['<a>é<b>', '/%C3%9F%C3%89x', { a: 'ß', b: 'x' }],
    ['aa<x>aa', '/aaa', undefined],
  ])('%s reads %s as %j', ([template, path, values]) => {
    expect(valuesOf(template, path)).toStrictEqual(values);
  });

  test('finds the one split among hundreds', () => {
    const slug = 'word-'.repeat(300);
    expect(valuesOf('<id:int>-<slug>', `/7-${slug}`)).toEqual({ id: 7, slug });
    expect(valuesOf('<id:int>-<a>-<b>-<c>', `/7-${slug}x`)).toMatchObject({ id: 7, c: 'x' });
  });

  test('gives constraints an amount of text that is linear in the path', () => {
    let read = 0;
    const counting = (accept) => ({ parse: (text) => ((read += text.length + 1), accept ? text : undefined) });
    const constraints = { always: counting(true), never: counting(false) };
    const table = tableOf(['<a:always>-<b:always>-<c:never>-<d:always>-<e>'], { constraints });
    const path = `/${'x-'.repeat(20_000)}x`;
    expect(winner(table, path)).toBe('not-found');
    expect(read).toBeLessThan(1000 * path.length);
  });
});

describe('rank', () => {
  const GET = ['GET'];

  // In each pair, every later rule favours the loser.
  test.for([
    ['order', { template: '<*all>', order: -1, tier: 9 }, 'a/b'],
    ['tier', { template: '<*all>', tier: -1 }, { template: 'a/b', host: 'example.com' }],
    ['a host', { template: '<*all>', host: 'example.com' }, 'a/b'],
    ['the segments from the left', 'a/<*rest>', { template: '<x:alpha>/b', methods: GET }],
    ['the shorter', 'a/b', { template: 'a/b/<c?>', methods: GET }],
    ['a named method', { template: 'a/b', methods: GET }, { template: 'a/b', conditional: true }],
    ['a condition', { template: '<x:int?>/a/b', conditional: true }, 'a/b'],
    ['fewer skipped', 'a/b', '<x:int?>/a/b'],
    ['more constraints', 'a/<x:alpha:length(1)>', 'a/<x:alpha>'],
  ])('goes by %s', ([, better, worse]) => {
    expect(winner(tableOf([worse, better]), '/a/b', { host: 'example.com' })).toBe(1);
    expect(winner(tableOf([better, worse]), '/a/b', { host: 'example.com' })).toBe(0);
  });

  test('puts HEAD before GET before any method, for HEAD', () => {
    const table = tableOf([
      'a',
      { template: 'a', methods: GET, conditional: true },
      { template: 'a', methods: ['head'] },
    ]);
    expect(table.candidates('HEAD', '/a').map(({ route }) => route.target)).toEqual([2, 1, 0]);
    expect(winner(table, '/a', { method: 'HEAD' })).toBe(2);
  });

  test('orders routes, while declared keeps the order given', () => {
    const table = tableOf(['<*all>', '<l?>/<x>', 'a']);
    expect(table.routes.map(({ target }) => target)).toEqual([2, 1, 0]);
    expect(table.declared.map(({ target }) => target)).toEqual([0, 1, 2]);
  });

  test('orders candidates, each route once with its own values', () => {
    const table = tableOf(['<*all>', '<a?>/<b?>/c', { template: 'x/c', methods: ['POST'] }]);
    const found = (method) => table.candidates(method, '/x/c').map(({ route, values }) => [route.target, values]);
    expect(found('GET')).toEqual([
      [1, { a: 'x' }],
      [0, { all: 'x/c' }],
    ]);
    expect(found(undefined)).toEqual([[2, {}], ...found('GET')]);
    expect(table.candidates('GET', '/%')).toEqual([]);
  });
});

describe('conflicts', () => {
  test.for([
    ['A/<x:int:min(1)>', 'a/{y:MIN(1):int=2}'],
    ['<a>.<b>', '<c>.<d?>'],
    [
      { template: 'a', host: '<x>.Example.com' },
      { template: 'a', host: '<y>.example.com.' },
    ],
  ])('are found between %j and %j', (routes) => {
    expect(codesOf(routes)).toEqual(['route-conflict']);
  });

  test.for([{ order: 1 }, { tier: 1 }, { host: 'example.com' }, { conditional: true }, { methods: ['GET'] }])(
    'are avoided by %j',
    (difference) => {
      expect(codesOf(['a', { template: 'a', ...difference }])).toEqual([]);
    },
  );

  test('name both routes and the method', () => {
    const [{ message }] = problemsOf([
      { template: 'b/<x>', methods: ['GET', 'PUT'], label: 'Books.one' },
      { template: 'b/<y>', methods: ['PUT'], label: 'Shop.item' },
    ]);
    expect(message).toMatch(/^Books\.one .* and Shop\.item .* both answer PUT b\/<x>\./);
  });
});
