import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { testClient } from 'fingerpost/testing';
import { afterAll, expect, onTestFinished } from 'vitest';
import { createBookshop } from '../../bookshop.js';
import { DEMO_ACCOUNTS } from '../../data/seed.js';

export const passwordOf = (name) => DEMO_ACCOUNTS.find((account) => account.name === name).password;

/** A shop of its own on a new database. Call it at the top of a file or suite; in a test, pass `onTestFinished`. */
export function openShop(config = {}, whenDone = afterAll) {
  const log = { error: [], warn: [], info: [] };
  const keep = (level) => (fields, message) => log[level].push({ ...fields, message });
  const logger = { error: keep('error'), warn: keep('warn'), info: keep('info') };
  const app = createBookshop({ database: ':memory:', logger, ...config });
  const clients = [];
  whenDone(async () => {
    await Promise.all(clients.map((client) => client.close()));
    await app.close();
  });

  function client(headers) {
    clients.push(testClient(app, { headers }));
    return clients.at(-1);
  }
  const visitor = () => client({ accept: 'text/html' });

  async function signedIn(name) {
    const browser = visitor();
    const response = await browser.post('/account/sign-in/', { form: { name, password: passwordOf(name) } });
    expect(response.status).toBe(302);
    return browser;
  }

  async function bearer(name) {
    const response = await client().post('/api/v2/tokens/', { json: { name, password: passwordOf(name) } });
    return client({ authorization: `Bearer ${(await response.json()).token}` });
  }

  return { app, log, client, visitor, signedIn, bearer };
}

/** The name of a database file that does not exist yet, and is removed after the test. */
export function temporaryDatabase() {
  const folder = mkdtempSync(join(tmpdir(), 'bookshop-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'shop.db');
}

export async function pageAt(client, url) {
  const response = await client.get(url);
  expect(response.status, url).toBe(200);
  return response.text();
}

export const headingOf = (page) => /<h1[^>]*>(.*?)<\/h1>/s.exec(page)[1].trim();

/** The ids of the books that a page shows in its grid, in order. */
export const booksOn = (page) =>
  [...page.matchAll(/href="[^"]*\/(?:books|buecher)\/(\d+)\/[^"]*"\s+lang=/g)].map(([, id]) => Number(id));

export const linksOn = (page) =>
  [...page.matchAll(/\s(?:href|src)="([^"#][^"]*)"/g)].map(([, url]) => url.replaceAll('&amp;', '&'));

export const NEW_BOOK = {
  title: 'Sense and Sensibility',
  authorId: 1,
  language: 'en',
  subject: 'fiction',
  year: 1811,
  price: 9.07,
  blurb: { en: 'Two sisters.', de: 'Zwei Schwestern.' },
};

export function coverForm(bytes, name = 'cover.png', type = 'image/png') {
  const form = new FormData();
  form.set('cover', new File([bytes], name, { type }));
  return form;
}
