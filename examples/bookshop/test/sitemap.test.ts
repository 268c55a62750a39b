import { serve } from 'fingerpost/node';
import { afterAll, expect, test } from 'vitest';
import { createBookshop } from '../bookshop.js';

const quiet = () => {};
const app = createBookshop({ database: ':memory:', logger: { error: console.error, warn: quiet, info: quiet } });
const server = await serve(app, { port: 0 });
afterAll(() => server.close());

const xml = await (await fetch(`${server.url}/sitemap.xml`)).text();
const found = (pattern: RegExp, text: string) =>
  [...text.matchAll(pattern)].map(([, url]) => url.replaceAll('&amp;', '&'));
const urls = found(/<loc>(.*?)<\/loc>/g, xml);

test('it has the books and editable pages in both languages, and nothing private', () => {
  const paths = urls.map((url) => url.replace(server.url, ''));
  const stored = app.routeSets.flatMap((set) => [...(set.pages?.() ?? [])]);
  expect(stored.length).toBeGreaterThan(0);
  expect(paths).toEqual(
    expect.arrayContaining([
      '/',
      '/de/',
      expect.stringMatching(/^\/books\/1\/[a-z-]+\/$/),
      expect.stringMatching(/^\/de\/buecher\/1\/[a-z-]+\/$/),
      ...stored.map(({ path }) => path),
    ]),
  );
  expect(paths.filter((path) => /^(?:\/de)?\/(?:admin|api|account|konto|ready)\b/.test(path))).toEqual([]);
  expect(new Set(found(/href="(.*?)"/g, xml))).toEqual(new Set(urls));
});

test('every URL answers 200 with a page that names no other as its canonical one', async () => {
  expect(urls.length).toBeGreaterThan(20);
  for (const url of urls) {
    expect(new URL(url).origin).toBe(server.url);
    const response = await fetch(url, { redirect: 'manual' });
    const [canonical = url] = found(/rel="canonical" href="(.*?)"/g, await response.text());
    expect([response.status, response.headers.get('content-type'), canonical]).toEqual([
      200,
      'text/html; charset=utf-8',
      url,
    ]);
  }
});
