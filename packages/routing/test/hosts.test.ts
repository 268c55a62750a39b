import { expect, test } from 'vitest';
import { codesOf, routeOf, tableOf, valuesOf, winner } from './support/tables.js';

test.for([
  ['<tenant>.example.com', 'ACME.Example.com.:8080', { tenant: 'acme' }],
  ['<tenant>.example.com', 'a.b.example.com', undefined],
  ['<tenant>.example.com', 'example.com', undefined],
  ['<tenant>.example.com', '.example.com', undefined],
  ['<tenant>.example.com', 'a/b@c.example.com', undefined],
  ['<tenant>.example.com', undefined, undefined],
  ['shop-<n:int>.example.com', 'shop-7.example.com', { n: 7 }],
  ['*.example.com', 'a.b.example.com', {}],
  ['*.example.com', 'example.com', undefined],
  ['*.example.com', 'badexample.com', undefined],
  ['*:8443', 'localhost:8443', {}],
  ['example.com:8443', 'example.com:8444', undefined],
  ['example.com:8443', 'example.com', undefined],
  ['example.com:443', 'example.com', {}],
  ['[::1]', '[::1]:3000', {}],
])('%s reads %s as %j', ([template, host, values]) => {
  expect(valuesOf({ template: '', host: template }, '/', { host })).toEqual(values);
});

test.for([
  '',
  'https://example.com',
  'a.*.com',
  '*a.com',
  '*<a>.com',
  '<a?>.com',
  '<*a>.com',
  'a..com',
  'bücher.de',
  'a.com:70000',
  '<id>.com',
])('the host %j is refused', (host) => {
  expect(codesOf([{ template: '<id>', host }])).toHaveLength(1);
});

test('the more specific host wins', () => {
  const hosts = [
    undefined,
    '*.example.com',
    '<t>.example.com',
    '<t:alpha>.example.com',
    'admin.example.com',
    'admin.example.com:81',
  ];
  const table = tableOf(hosts.map((host) => ({ template: 'a', host })));
  const asked = [
    'other.org',
    'a.b.example.com',
    'a1.example.com',
    'a.example.com',
    'admin.example.com',
    'admin.example.com:81',
  ];
  expect(asked.map((host) => winner(table, '/a', { host }))).toEqual([0, 1, 2, 3, 4, 5]);
});

test('a route of another host does not make a 405', () => {
  const table = tableOf([{ template: 'a', methods: ['POST'], host: 'example.com' }]);
  expect(winner(table, '/a', { host: 'example.com' })).toBe('method-not-allowed');
  expect(winner(table, '/a', { host: 'example.org' })).toBe('not-found');
});

test('a value of the host goes to the host, never to the query', () => {
  const route = routeOf({ template: '<id>', host: '<tenant>.Example.com:8443' });
  const values = { tenant: 'acme', id: 1, q: 2 };
  expect([route.linkHost(values), route.link(values), route.placed(values)]).toEqual([
    'acme.example.com:8443',
    '/1/?q=2',
    2,
  ]);
  expect(route.parameters.map(({ name }) => name)).toEqual(['tenant', 'id']);
});

test.for(['a.b', 'a/', 'a@b', 'a:1', 'a b', 'a#', 'ü', 'a'.repeat(64), ['a']])('%j cannot be a label', (tenant) => {
  expect(routeOf({ template: '', host: '<tenant>.example.com' }).linkHost({ tenant }).code).toBe('invalid-link-value');
});

test('a host is written only if it is known and reads back', () => {
  const hostOf = (host, values, defaults) => routeOf({ template: '', host, defaults }).linkHost(values);
  expect(hostOf(undefined, {})).toBeUndefined();
  expect(hostOf('*.example.com', {})).toBeUndefined();
  expect(hostOf('<t>.example.com', {}, { t: 'www' })).toBe('www.example.com');
  expect(hostOf('<constructor>.example.com', {}).code).toBe('missing-link-value');
  expect(hostOf('<a>-<b>.example.com', { a: 'x', b: 'y-z' }).code).toBe('ambiguous-link');
});
