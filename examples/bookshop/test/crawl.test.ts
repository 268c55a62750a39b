import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { coverForm, linksOn, openShop } from './support/shop.js';

const ORIGIN = 'https://books.example';

/** Follows every link, image and stylesheet from the home page, and gives the addresses that it met. */
async function crawl(client, prefix = '') {
  const seen = new Set([`${prefix}/`]);
  for (const url of seen) {
    expect(url.slice(0, prefix.length + 1), url).toBe(`${prefix}/`);
    // A proxy takes its prefix off before it passes a request on.
    const response = await client.get(url.slice(prefix.length));
    const body = await response.text();
    expect(response.status, url).toBe(200);
    if (!response.headers.get('content-type').startsWith('text/html')) continue;
    for (const [, action] of body.matchAll(/\saction="([^"]*)"/g))
      expect(action, url).toMatch(new RegExp(`^${prefix}/`));
    for (const link of linksOn(body)) seen.add(link.replace(ORIGIN, ''));
  }
  return [...seen];
}

describe('a crawl from the home page finds no broken link and no redirect', { timeout: 120_000 }, () => {
  const { visitor, signedIn, log } = openShop({ origin: ORIGIN, proxy: ['127.0.0.1'] });

  it('for a visitor, in both languages', async () => {
    const urls = await crawl(visitor());
    expect(urls.filter((url) => /^\/books\/\d/.test(url))).toHaveLength(30);
    expect(urls.filter((url) => /^\/de\/buecher\/\d/.test(url))).toHaveLength(30);
    expect(urls).toEqual(expect.arrayContaining(['/assets/site.css', '/de/datenschutz/', '/de/regale/8/']));
    expect(urls.filter((url) => url.includes('admin'))).toEqual([]);
  });

  it('for an admin, behind a proxy with a path prefix', async () => {
    const admin = await signedIn('admin');
    const png = readFileSync(new URL('fixtures/cover.png', import.meta.url));
    await admin.post('/admin/books/1/cover/', { body: coverForm(png) });
    await admin.post('/books/1/', { form: { name: 'admin', rating: '5', text: 'A favourite.' } });

    const urls = await crawl({ get: (url) => admin.get(url, { headers: { 'x-forwarded-prefix': '/shop' } }) }, '/shop');
    expect(urls).toEqual(
      expect.arrayContaining([
        '/shop/assets/site.css',
        '/shop/de/admin/seiten/1/en/',
        expect.stringMatching(/^\/shop\/covers\//),
      ]),
    );
    expect([...log.warn, ...log.error]).toEqual([]);
  });
});

it('has no address written by hand in a view', () => {
  const folder = new URL('../views/', import.meta.url);
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(files).toContain('layout.ts');
  for (const name of files)
    expect(readFileSync(new URL(name, folder), 'utf8')).not.toMatch(/\s(?:href|src|action)="(?![$#])/);
});
