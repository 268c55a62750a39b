import {
  AjaxOnly,
  Host,
  HttpGet,
  HttpPost,
  canonical,
  dataRoutes,
  ignoreRoute,
  localization,
  mapRoute,
  redirectRoute,
} from 'fingerpost';
import { staticFiles } from 'fingerpost/node';
import { describe, expect, test } from 'vitest';
import { hintsFrom } from '../samples/sample-urls.js';
import { currentTable } from '../tables.js';
import { anyMethod, checked, siteOf } from './support/tables.js';

const late = (template: string) => [HttpGet(template, { order: 1 })];

describe('routes that can never win', () => {
  test.each([
    ['books/<id>', 'books/new'],
    ['books/<*rest>', 'books/<id:int>/reviews'],
    ['<n:int>', '<n:range(1,12)>'],
    ['<n:long>', '<n:int>'],
    ['<s:maxlength(9)>', '<s:length(2,4)>'],
    ['<s:regex([a-z]+)>', '<s:oneof(a,b)>'],
    ['<s:regex([a-z]{2})>', '<t:regex([a-z]{2})>'],
    ['a/<x?>', 'a'],
    ['<name>', '<name>.<ext>'],
  ])('%s ahead of %s', async (first, second) => {
    const { code, findings } = await checked({ actions: { first, second: late(second) } });
    expect(findings[0]).toMatchObject({
      code: 'unreachable-route',
      message: expect.stringMatching(/second.*\n.*first/),
    });
    expect(code).toBe(1);
  });

  test.each([
    ['<n:range(1,12)>', '<n:range(1,13)>'],
    ['<n:int>', '<n:long>'],
    ['<s:maxlength(200)>', '<s>'],
    ['<s:regex([^q]+)>', '<s>'],
    ['<s:minlength(2)>', '<s:alpha>'],
    ['<s:nonfile>', '<s>'],
    ['a/<x>', 'a/<x?>'],
    ['<a>/<b?>', '<*rest>'],
  ])('%s leaves requests to %s', async (first, second) => {
    const { codes } = await checked({ actions: { first, second: late(second) } });
    expect(codes).not.toContain('error unreachable-route');
  });

  test('several routes may shadow one between them, but only if they take every combination', async () => {
    const some = { xx: 'x/x', xy: 'x/y', yx: 'y/x', both: '<a:oneof(x,y)>/<b:oneof(x,y)>' };
    expect((await checked({ actions: some })).codes).toEqual(['error captured-link']);
    expect((await checked({ actions: { ...some, yy: 'y/y' } })).codes).toEqual(['error unreachable-route']);
  });

  test('a selector, another method or a host leaves requests over', async () => {
    for (const first of [[HttpGet('<x>'), AjaxOnly()], [HttpPost('<x>')], [HttpGet('<x>'), Host('a.example.com')]])
      expect((await checked({ actions: { first, second: late('about') } })).findings).toEqual([]);
    expect((await checked({ actions: { get: 'a', any: anyMethod('a') } })).codes).not.toContain(
      'error unreachable-route',
    );
  });

  test('an ignored route is dead', async () => {
    const { codes } = await checked({ actions: { a: 'files/list' }, routes: [ignoreRoute('files/<*rest>')] });
    expect(codes).toEqual(['error unreachable-route']);
  });

  test('conventional routes that overlap, and languages, are no problem', async () => {
    const { findings } = await checked({
      actions: { index: [HttpGet()], about: [HttpGet()] },
      routes: [mapRoute('<controller=site>/<action=index>/<id?>'), mapRoute('<controller>/<action>')],
      plugins: [localization({ locales: ['en', 'de'], default: 'en' }), canonical()],
    });
    expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  });
});

describe('captured links', () => {
  test('a link that needs no value is an error', async () => {
    const { code, findings } = await checked({ actions: { list: 'books', page: 'books/<page:int=1>' } });
    expect(findings).toMatchObject([{ severity: 'error', code: 'captured-link', url: '/books/' }]);
    expect(code).toBe(1);
  });

  test.each([
    ['books/new', 'books/<title>', '/books/new/'],
    ['books/<id:int>', 'books/<title>', '/books/1/'],
    ['a/<x>', '<y>/b', '/a/b/'],
  ])('%s takes some values of %s, which is a warning', async (first, second, url) => {
    const { code, findings } = await checked({ actions: { first, second } });
    expect(findings).toMatchObject([{ severity: 'warning', code: 'captured-link', url }]);
    expect(code).toBe(0);
  });

  test('constraints that keep routes apart leave nothing to report', async () => {
    const actions = { a: 'books/new', b: 'books/<id:int>', c: 'books/<id:guid>' };
    expect((await checked({ actions })).findings).toEqual([]);
  });
});

describe('redirects', () => {
  const actions = { show: 'books/<id:int>', about: 'about' };

  test.each([
    ['old', 'gone'],
    ['old/<id:int>', 'gone/<id>'],
    ['old/<id:alpha>', 'books/<id>'],
  ])('%s to %s leads nowhere', async (from, to) => {
    const { findings } = await checked({ actions, routes: [redirectRoute(from, to)], urls: { basePath: '/shop' } });
    expect(findings).toMatchObject([{ code: 'broken-redirect', message: expect.stringContaining('is a 404') }]);
  });

  test('one that is matched by its query is followed too', async () => {
    const routes = [redirectRoute('product.aspx', 'gone/<id>', { query: { id: 'int' } })];
    expect((await checked({ actions, routes })).codes).toEqual(['error broken-redirect']);
  });

  test.each([
    ['old', 'about'],
    ['old/<id>', 'books/<id>'],
    ['old', 'https://elsewhere.invalid/'],
    ['old/<id>', () => undefined],
  ])('%s to %s is fine', async (from, to) => {
    expect((await checked({ actions, routes: [redirectRoute(from, to)] })).findings).toEqual([]);
  });

  test('one to an action for another method than GET is fine', async () => {
    const site = { actions: { hook: [HttpPost('v2/hook')] }, routes: [redirectRoute('hook', 'v2/hook')] };
    expect((await checked(site)).findings).toEqual([]);
  });

  test('a file may be a static one', async () => {
    const site = { actions, routes: [redirectRoute('favicon.ico', 'assets/icon.svg')] };
    expect((await checked(site)).codes).toEqual(['error broken-redirect']);
    expect((await checked({ ...site, plugins: [staticFiles(import.meta.dirname)] })).codes).toEqual([]);
  });

  test('a target among data routes counts', async () => {
    const pages = dataRoutes({
      name: 'pages',
      load: () => [{ path: 'help/terms', controller: 'site', action: 'show', values: { id: 1 } }],
    });
    const routes = [pages, redirectRoute('old/<page>', 'help/<page>'), redirectRoute('older/<page>', 'gone/<page>')];
    const { findings } = await checked({ actions, routes });
    expect(findings).toMatchObject([{ code: 'broken-redirect', message: expect.stringContaining('/older/') }]);
  });
});

test('a route is tried with the words of its rivals, and not with those of every route in the app', () => {
  const actions = {
    mine: 'books/<name>',
    rival: '<kind>/new',
    skipping: '<lang:oneof(de)?>/x/y',
    other: 'shelves/top',
  };
  const { declared } = currentTable(siteOf({ actions }));
  const route = declared.find(({ target }) => target.action === 'Site.mine')!;
  expect(hintsFrom(declared)(route.parameters[0]!, route).toSorted()).toEqual(['new', 'sample', 'x']);
});
