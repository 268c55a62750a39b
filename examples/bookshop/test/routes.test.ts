import { assertAccess, assertLink, assertNoRoute, assertRoute } from 'fingerpost/testing';
import { describe, expect, it } from 'vitest';
import { AccountController } from '../controllers/account.js';
import { BooksController } from '../controllers/books.js';
import { PagesController } from '../controllers/pages.js';
import { ReviewsController } from '../controllers/reviews.js';
import { ShelvesController } from '../controllers/shelves.js';
import { linksOn, openShop, pageAt } from './support/shop.js';

const { app, visitor } = openShop();

const SHAPES = [
  ['/books/', BooksController, 'index', {}],
  ['/books/1/pride-and-prejudice/', BooksController, 'show', { id: 1, slug: 'pride-and-prejudice' }],
  ['/books/lang/', BooksController, 'byLanguage', { lang: 'en' }],
  ['/books/lang/de/', BooksController, 'byLanguage', { lang: 'de' }],
  ['/authors/', BooksController, 'authors', {}],
  ['/authors/austen/', BooksController, 'authors', { name: 'austen' }],
  ['/authors/1/books/', BooksController, 'byAuthor', { authorId: 1 }],
  ['/reviews/', ReviewsController, 'index', {}],
  ['/reviews/best/', ReviewsController, 'best', {}],
  ['/shelves/1/', ShelvesController, 'window', { id: 1 }],
  ['/shelves/4/', ShelvesController, 'stacks', { id: 4 }],
  ['/shelves/poetry/', ShelvesController, 'subject', { name: 'poetry' }],
  ['/published/1850-01-01/', BooksController, 'published', { on: new Date('1850-01-01') }],
  ['/books/new/', BooksController, 'newArrivals', {}],
  ['/about/', PagesController, 'show', { id: 1 }],
] as const;

describe('the shapes of the routes', () => {
  it.each(SHAPES)('%s leads to its action, which links back to it', async (url, controller, action, values) => {
    await assertRoute(app, url, controller, action, values);
    assertLink(app, url, controller, action, values);
  });

  it('are all linked from the home page', async () => {
    const urls = [...SHAPES.map(([url]) => url), '/new-arrivals/'];
    expect(linksOn(await pageAt(visitor(), '/'))).toEqual(expect.arrayContaining(urls));
  });

  it('give one action two addresses, of which one is canonical', async () => {
    await assertRoute(app, '/new-arrivals/', BooksController, 'newArrivals');
    expect(await pageAt(visitor(), '/new-arrivals/')).toMatch(/rel="canonical" href="[^"]*\/books\/new\/"/);
  });

  it('keep the third shelf in the window', () =>
    assertRoute(app, '/shelves/3/', ShelvesController, 'window', { id: 3 }));

  it.each([
    '/shelves/0/',
    '/shelves/a1/',
    '/books/seven/',
    '/authors/austen/books/',
    '/published/1850-02-30/',
    '/reviews/worst/',
  ])('take no %s', (url) => assertNoRoute(app, url));

  it.each([
    ['/de/buecher/sprache/fr/', BooksController, 'byLanguage', { lang: 'fr' }],
    ['/de/autoren/1/buecher/', BooksController, 'byAuthor', { authorId: 1 }],
    ['/de/rezensionen/beste/', ReviewsController, 'best', {}],
    ['/de/ueber-uns/', PagesController, 'show', { id: 1 }],
  ])('are translated, as in %s', async (url, controller, action, values) => {
    await assertRoute(app, url, controller, action, { ...values, locale: 'de' });
    assertLink(app, url, controller, action, { ...values, locale: 'de' });
  });
});

describe('other spellings', () => {
  it.each([
    ['/books/2/', '/books/2/frankenstein/'],
    ['/BOOKS/2/dracula', '/books/2/frankenstein/'],
    ['/de/books/2', '/de/buecher/2/frankenstein/'],
    ['/en/books?q=a%20b', '/books/?q=a%20b'],
    ['/books/lang/en/', '/books/lang/'],
    ['/reviews/index/', '/reviews/'],
    ['/product.aspx?ID=2', '/books/2/frankenstein/'],
  ])('send %s to %s in one hop', async (from, to) => {
    const response = await visitor().get(from);
    expect([response.status, response.headers.get('location')]).toEqual([301, to]);
    await pageAt(visitor(), to);
  });

  it.each(['/books/999/', '/product.aspx?id=999', '/product.aspx', '/authors/nobody/', '/authors/999/books/'])(
    'find nothing at %s',
    async (url) => expect((await visitor().get(url)).status).toBe(404),
  );
});

describe('access', () => {
  it('is for admins in the admin area, and for every write of the API', () => {
    const guarded = app.routes.filter(
      (route) => route.area === 'admin' || (route.template.includes('api/v<version>/books') && !route.serves('GET')),
    );
    expect(new Set(guarded.map((route) => route.area))).toEqual(new Set(['admin', 'api']));
    for (const { controller, action } of guarded) assertAccess(app, controller, action, { roles: ['admin'] });
  });

  it('is public for books and for signing in', () => {
    assertAccess(app, BooksController, 'show', 'public');
    assertAccess(app, AccountController, 'signIn', 'public');
  });
});
