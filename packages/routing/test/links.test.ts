import { looksLikeFile } from 'fingerpost/routing';
import { describe, expect, test } from 'vitest';
import { linkOf, outcome, routeOf, tableOf } from './support/tables.js';

describe('the path', () => {
  test.for([
    ['<lang:oneof(en,de)=en>/docs', { lang: 'en' }, '/docs/'],
    ['<lang:oneof(en,de)=en>/docs', { lang: 'de' }, '/de/docs/'],
    ['<lang:oneof(en,de)=en>/<*rest>', { rest: 'fr/x' }, '/fr/x/'],
    ['<lang:oneof(en,de)=en>/<*rest>', { rest: 'de/x' }, '/en/de/x/'],
    ['<lang:oneof(en,de)?>/<page?>', { page: 'de' }, 'ambiguous-link'],
    ['<a=1>/<b=2>/c', { b: 3 }, '/1/3/c/'],
    ['<a?>/<b?>/c', { b: 'x' }, 'ambiguous-link'],
    ['<a?>/x/<b?>/<c?>', { c: 'x' }, 'missing-link-value'],
    ['<name>.<ext?>', { name: 'a.b' }, 'ambiguous-link'],
    ['report.<fmt?>', {}, '/report/'],
    ['<a>.', { a: '.' }, 'invalid-link-value'],
    ['<*path>', { path: 'a/../b' }, 'invalid-link-value'],
    ['<*path>', { path: 'a//' }, 'invalid-link-value'],
    ['<*path>', { path: '\\elsewhere' }, '/%5Celsewhere/'],
    ['<v>', { v: 'a\0' }, 'invalid-link-value'],
    ['<v>', { v: '\ud800' }, 'invalid-link-value'],
    ['<v>', { v: NaN }, 'invalid-link-value'],
    ['<v>', { v: {} }, 'invalid-link-value'],
    ['<v:int>', { v: -(2 ** 31) }, '/-2147483648/'],
    ['<v:int>', { v: 2 ** 31 }, 'invalid-link-value'],
    ['<v:int>', { v: -0 }, '/0/'],
    ['<v:int>', { v: 1.5 }, 'invalid-link-value'],
    ['<v:min(1)>', { v: 2 ** 53 }, 'invalid-link-value'],
    ['<v:int:min(2):max(3)>', { v: 3 }, '/3/'],
    ['<v:int:min(2):max(3)>', { v: 1 }, 'invalid-link-value'],
    ['<v:int:min(2):max(3)>', { v: 4 }, 'invalid-link-value'],
    ['<v:int:length(2)>', { v: 7 }, 'invalid-link-value'],
    ['<v:long>', { v: 2n ** 62n }, '/4611686018427387904/'],
    ['<v:decimal>', { v: 1.5e-7 }, '/0.00000015/'],
    ['<v:decimal>', { v: -1.5e21 }, '/-1500000000000000000000/'],
    ['<v:datetime>', { v: new Date('2021-03-14') }, '/2021-03-14/'],
    ['<v:datetime>', { v: new Date('2021-03-14T01:02:03Z') }, '/2021-03-14T01%3A02%3A03Z/'],
    ['<v:datetime>', { v: new Date(NaN) }, 'invalid-link-value'],
    ['<a>/<b>/<c>', { c: 3, q: 0, a: 1, b: 2 }, '/1/2/3/?q=0'],
    ['<a>/<b>/<c>', { a: 1, c: 'x.y', b: 2 }, '/1/2/x.y'],
    ['<a>/<b>/<c>', { a: 1, c: 3 }, 'missing-link-value'],
    ['@me/jobs:run', {}, '/@me/jobs:run/'],
  ])('of %s for %o is %s', ([template, values, link]) => {
    expect(linkOf(template, values)).toBe(link);
  });

  test('is right where a value makes a link of the same route', () => {
    const route = routeOf('<a>/<b>');
    const b = { toString: () => (route.link({ a: 1, b: 2 }), 'x') };
    expect(route.link({ a: '.well-known', b })).toBe('/.well-known/x');
  });

  test('takes only own properties', () => {
    expect(linkOf('<constructor?>', {})).toBe('/');
    expect(linkOf('<constructor>', { constructor: 'x' })).toBe('/x/');
    expect(linkOf('<id?>', Object.create({ id: 1, q: 2 }))).toBe('/');
    expect(linkOf('<id>', Object.assign(Object.create(null), { id: 1 }))).toBe('/1/');
  });
});

describe('the trailing slash', () => {
  test("follows a route's own setting before the option and the file rule", () => {
    const template = 'packages/<name>';
    expect(linkOf(template, { name: 'chart.core' })).toBe('/packages/chart.core');
    expect(linkOf({ template, trailingSlash: true }, { name: 'chart.core' }, { trailingSlash: false })).toBe(
      '/packages/chart.core/',
    );
    expect(linkOf({ template, trailingSlash: false }, { name: 'chart', q: 1 })).toBe('/packages/chart?q=1');
    expect(linkOf({ template: '', trailingSlash: false }, {})).toBe('/');
  });

  test('is left off well-known paths, also when a value makes one', () => {
    expect(linkOf('<a>/<b>', { a: '.well-known', b: 'keys' })).toBe('/.well-known/keys');
  });

  test('is left off what looks like a file', () => {
    expect(['/a.7z', '/a.webmanifest', '/.env'].filter(looksLikeFile)).toHaveLength(3);
    expect(['/v1.2', '/a.', '/a.b/c', '/a.b/', '/a.abcdefghijklm', 'a'].filter(looksLikeFile)).toEqual([]);
  });
});

describe('the query', () => {
  test.for([
    [{ on: new Date(0), n: 10n }, '/?on=1970-01-01T00%3A00%3A00.000Z&n=10'],
    [{ a: [1, null, '', 0] }, '/?a=1&a=0'],
    [{ a: { b: 1, c: { d: [1, 2] } } }, '/?a.b=1&a.c.d=1&a.c.d=2'],
    [{ a: [{ b: 1 }, { b: '&' }] }, '/?a[0].b=1&a[1].b=%26'],
    [{ next: new URL('https://example.com/') }, '/?next=https%3A%2F%2Fexample.com%2F'],
  ])('for %o is %s', ([values, query]) => {
    expect(linkOf('', values)).toBe(query);
  });

  test('refuses, without throwing, what has no text', () => {
    const cycle = {};
    cycle.self = cycle;
    const throwing = {
      get x() {
        throw new Error('no');
      },
    };
    for (const q of [Symbol('q'), () => 1, new Map(), Infinity, '\ud800', cycle, throwing]) {
      expect(linkOf('', { q })).toBe('invalid-link-value');
    }
  });
});

describe('a failure', () => {
  const table = tableOf([
    { template: 'books/<id:int>', name: 'book', label: 'Books.show' },
    { template: 'articles', defaults: { page: 1 }, target: 'list' },
  ]);

  test.for([
    [() => table.url('book'), 'missing-link-value', 'Books.show (books/<id:int>): it needs a value for "id"'],
    [() => table.url('book', { id: 'x' }), 'invalid-link-value', 'for "id", "x" is not an int'],
    [() => table.url('boook'), 'unknown-route-name', 'Did you mean "book"?'],
    [() => table.urlFor('list', { page: 4 }), 'fixed-link-value', '"page" is fixed as 1, so it cannot be 4'],
    [() => table.urlFor('other'), 'unknown-route-target', '"other"'],
  ])('names its cause (%#)', ([action, code, message]) => {
    expect(outcome(action)).toMatchObject({ name: 'LinkError', code, message: expect.stringContaining(message) });
  });
});

test('urlFor prefers the lower order, then more values placed, fixed ones too', () => {
  const routes = [
    { template: 'all' },
    { template: 'news', defaults: { kind: 'news' } },
    { template: 'k/<kind>/<n>', order: 1 },
  ];
  const table = tableOf(routes.map((route) => ({ ...route, target: 'list' })));
  expect(table.urlFor('list', { kind: 'news', n: 1 })).toBe('/news/?n=1');
  expect(table.urlFor('list', { kind: 'blog', n: 1 })).toBe('/all/?kind=blog&n=1');
  expect(routeOf('<a?>/<b?>').placed({ a: 0, b: '', c: 1 })).toBe(1);
});
