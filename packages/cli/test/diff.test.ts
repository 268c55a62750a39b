import {
  AjaxOnly,
  ApiVersion,
  Authorize,
  Host,
  HttpDelete,
  HttpGet,
  HttpPost,
  authentication,
  canonical,
  dataRoutes,
  fallbackRoute,
  ignoreRoute,
  localization,
  redirectRoute,
  versioning,
} from 'fingerpost';
import { describe, expect, test } from 'vitest';
import { type Site, anyMethod, compared } from './support/tables.js';

const one = (template: Site['actions'][string], more?: Partial<Site>): Site => ({
  actions: { home: '', show: template },
  ...more,
});
const none = (more?: Partial<Site>): Site => ({ actions: { home: '' }, ...more });

test.each([
  ['b/<id>', 'b/<id:int>'],
  ['b/<id:long>', 'b/<id:int>'],
  ['b/<id:int>', 'b/<id:int:min(1)>'],
  ['b/<id:min(1)>', 'b/<id:min(2)>'],
  ['b/<id:range(1,12)>', 'b/<id:range(1,11)>'],
  ['b/<id:double>', 'b/<id:decimal>'],
  ['b/<id:double>', 'b/<id:float>'],
  ['b/<id>', 'b/<id:maxlength(200)>'],
  ['b/<id:alpha>', 'b/<id:alpha:minlength(2)>'],
  ['b/<id>', 'b/<id:nonfile>'],
  ['b/<id:oneof(a,b,c)>', 'b/<id:oneof(a,c)>'],
  ['b/<id:regex(\\d{4,6})>', 'b/<id:regex(\\d{4,5})>'],
  ['b/<id:regex(cat|dog|owl)>', 'b/<id:regex(cat|dog)>'],
  ['b/<*path>', 'b/<path?>'],
  ['b/<id?>', 'b/<id>'],
  ['b/<id?>', 'b'],
  ['b/<page:int=1>', 'b/<page:int>'],
  ['<lang:oneof(en,de)=en>/docs', '<lang:oneof(en,de)>/docs'],
  ['report.<format?>', 'report.<format>'],
])('%s to %s is narrower, and the other way round is not', async (wide, narrow) => {
  const narrowed = await compared(one(wide), one(narrow));
  expect(narrowed.codes).toEqual(['error route-narrowed']);
  expect(narrowed.code).toBe(1);
  expect((await compared(one(narrow), one(wide))).code).toBe(0);
});

test('a finding names the route, the loss and a URL that shows it', async () => {
  expect((await compared(one('books/<id:int>'), none())).findings).toMatchObject([
    {
      code: 'route-removed',
      url: '/books/1/',
      message: expect.stringContaining('GET /books/<id:int> (Site.show) is gone'),
    },
  ]);
  expect((await compared(one('b/<id?>'), one('b/<id>'))).text).toContain('now needs a value for id');
  expect((await compared(one('b/<id>'), one('b/<id:int>'))).text).toContain('"sample" is not an int');
});

test('renaming an action or a parameter, and changing the slash policy, break nothing', async () => {
  const after = {
    actions: { start: '', find: 'Books/{key:int}' },
    urls: { trailingSlash: false },
    plugins: [canonical()],
  };
  expect((await compared(one('books/<id:int>'), after)).findings).toEqual([]);
});

test('a literal that happens to equal a sample covers nothing', async () => {
  expect((await compared(one('<c:maxlength(1)>'), { actions: { a: 'a', n: '<n:int>' } })).code).toBe(1);
});

test('a removed method', async () => {
  const { codes, text } = await compared(one(anyMethod('b')), one([HttpGet('b'), HttpPost('b'), HttpDelete('b')]));
  expect(codes).toEqual(['error method-removed']);
  expect(text).toContain('no longer takes PUT, PATCH');
  expect((await compared(one([HttpPost('b')]), one('b'))).text).toContain('is a 405');
});

test('hosts', async () => {
  const on = (host: string) => one([HttpGet('b'), Host(host)]);
  expect((await compared(on('a.example.com'), on('b.example.com'))).findings).toMatchObject([
    { url: 'https://a.example.com/b/' },
  ]);
  expect((await compared(one('b'), on('a.example.com'))).text).toContain('only on the host a.example.com');
  expect((await compared(on('<tenant>.example.com'), on('a.example.com'))).code).toBe(1);
  expect((await compared(on('a.example.com'), on('*.example.com'))).code).toBe(0);
  expect((await compared(on('*.example.com'), one('b'))).code).toBe(0);
});

test('a base path', async () => {
  expect((await compared(one('b'), one('b', { urls: { basePath: '/shop' } }))).code).toBe(1);
  expect((await compared({ actions: { b: 'shop/b' } }, one('b', { urls: { basePath: '/shop' } }))).code).toBe(0);
});

test('a public route that became protected is an error, and losing a protected one a warning', async () => {
  const plugins = [authentication({ authenticate: () => undefined })];
  const guarded = one([HttpGet('b'), Authorize({ roles: ['admin'] })], { plugins });
  expect((await compared(one('b'), guarded)).codes).toEqual(['error route-protected']);
  expect((await compared(guarded, one('b'))).codes).toEqual([]);
  expect((await compared(guarded, none())).codes).toEqual(['warning route-removed']);
});

test('a redirect to a protected action does not cover a public route', async () => {
  const plugins = [authentication({ authenticate: () => undefined })];
  const moved = one([HttpGet('c'), Authorize()], { plugins, routes: [redirectRoute('b', 'c')] });
  expect((await compared(one('b'), moved)).codes).toEqual(['error route-protected']);
  expect((await compared(one([HttpGet('b'), Authorize()], { plugins }), moved)).codes).toEqual([]);
  expect((await compared(moved, moved)).codes).toEqual([]);
});

test('a new selector narrows', async () => {
  const ajax = one([HttpGet('b'), AjaxOnly()]);
  expect((await compared(one('b'), ajax)).codes).toEqual(['error selector-added']);
  expect((await compared(ajax, ajax)).codes).toEqual([]);
});

test('a catch-all, a fallback or an ignoreRoute hides no loss', async () => {
  const rest = { actions: { rest: '<*path>' } };
  expect((await compared({ actions: { ...rest.actions, about: 'about' } }, rest)).text).toContain('now falls to');
  expect((await compared(one('b'), none({ routes: [fallbackRoute('site', 'home')] }))).code).toBe(1);
  expect((await compared(one('b'), one('b', { routes: [ignoreRoute('b')] }))).text).toContain('is ignored');
});

describe('redirects', () => {
  const moved = (...routes) => compared(one('old/<id:int>'), one('new/<id:int>', { routes }));

  test('cover a move', async () => {
    expect((await moved(redirectRoute('old/<id>', 'new/<id>'))).findings).toEqual([]);
    expect((await moved(redirectRoute('old/<id>', () => undefined))).findings).toEqual([]);
  });

  test('do not where they lead nowhere, take less, or need a query', async () => {
    expect((await moved(redirectRoute('old/<id>', 'gone/<id>'))).text).toContain('is redirected, but');
    expect((await moved(redirectRoute('old/<id:min(1)>', 'new/<id>'))).codes).toEqual(['error route-narrowed']);
    expect((await moved(redirectRoute('old/<id>', 'new/<id>', { query: { a: 'int' } }))).code).toBe(1);
  });

  test('are URLs themselves', async () => {
    const site = one('b/<id:int>', {
      routes: [redirectRoute('old/<id>', 'b/<id>'), redirectRoute('p.aspx', 'b/<id>', { query: { id: 'int' } })],
    });
    expect((await compared(site, site)).findings).toEqual([]);
    expect((await compared(site, one('b/<id:int>'))).codes).toEqual(['error route-removed', 'error route-removed']);
  });
});

test('a page may move into data routes', async () => {
  const routes = [
    dataRoutes({ name: 'pages', load: () => [{ path: 'about', controller: 'site', action: 'home', values: {} }] }),
  ];
  expect((await compared(one('about'), none({ routes }))).findings).toEqual([]);
  expect((await compared(one('terms'), none({ routes }))).codes).toEqual(['error route-removed']);
  expect((await compared(none({ routes }), none({ routes }))).findings).toEqual([]);
  expect((await compared(none({ routes }), none())).code).toBe(1);
});

test.each([
  [{ header: 'api-version' }, 'b'],
  [{ segment: 'version' }, 'v<version>/b'],
])('a dropped API version, read by %j', async (reader, template) => {
  const serving = (...versions: string[]) =>
    one([HttpGet(template), ApiVersion(versions)], { plugins: [versioning({ readers: [reader] })] });
  expect((await compared(serving('1', '2'), serving('2'))).text).toMatch(/version 1|\/v1\/b\//);
  expect((await compared(serving('1'), serving('1.0', '2'))).findings).toEqual([]);
});

test('a dropped language', async () => {
  const speaking = (...locales: string[]) => one('b', { plugins: [localization({ locales, default: 'en' })] });
  expect((await compared(speaking('en', 'de'), speaking('en'))).text).toContain('/de/b/');
  expect((await compared(speaking('en'), speaking('en', 'de'))).findings).toEqual([]);
});

describe('constraints that samples cannot settle', () => {
  const custom = (pattern: RegExp, schema?: object) => ({
    urls: { constraints: { code: { parse: (text: string) => (pattern.test(text) ? text : undefined), schema } } },
  });

  test('a custom one is compared by the texts that were saved, even once its code is gone', async () => {
    const before = one('c/<c:code=X-1>', custom(/^X-\d$/, { examples: ['X-7'] }));
    expect((await compared(before, before)).findings).toEqual([]);
    expect((await compared(before, one('c/<c?>'))).findings).toEqual([]);
    expect((await compared(before, one('c/<c:code=X-1>', custom(/^X-[1-5]$/)))).text).toContain('/c/X-7/');
  });

  test('one that no sample fits is compared by its template', async () => {
    const before = one('c/<c:code>', custom(/^X-\d$/));
    expect((await compared(before, before)).findings).toEqual([]);
    expect((await compared(before, none())).codes).toEqual(['error route-removed']);
  });

  test('a changed pattern that passes every sample is a warning', async () => {
    const { code, codes } = await compared(one('b/<s:regex([a-c]+)>'), one('b/<s:regex([a-z]+)>'));
    expect([code, codes]).toEqual([0, ['warning constraint-changed']]);
  });
});

test('a URL that data routes decline is not covered by the vanity route behind them', async () => {
  const rows = [{ path: 'team', formerPaths: ['staff'], controller: 'site', action: 'home', values: {} }];
  const site = (more: Site['actions']): Site => ({
    actions: { home: '', user: [HttpGet('<name>', { order: 1 })], ...more },
    routes: [dataRoutes({ name: 'pages', load: () => rows })],
  });
  expect((await compared(site({ terms: 'terms' }), site({}))).text).toContain('GET /terms/ now falls to GET /<name>');
  expect((await compared(site({ team: 'team', staff: 'staff' }), site({}))).findings).toEqual([]);
});
