// The addresses that no decorator declares.
import { Cache, type ChangeFeed, type RouteSource, dataRoutes, redirectRoute } from 'fingerpost';
import { BooksController } from './controllers/books.js';
import { PagesController } from './controllers/pages.js';
import { Books } from './data/books.js';
import { Pages, fullPath } from './data/pages.js';
import { bookAddress } from './slugs.js';

/** /product.aspx?id=7, from the shop's former site, goes to the book's page in one hop. */
export const oldProductPages: RouteSource = redirectRoute(
  'product.aspx',
  ({ id }, url, { services }) => {
    const book = services.get(Books).find(id);
    return book && url.action(BooksController, 'show', bookAddress(book));
  },
  { query: { id: 'int' } },
);

/** The editable pages. Other processes hear of a change through `changes`, or else find it within a minute. */
export function editablePages(changes: ChangeFeed | undefined): RouteSource {
  return dataRoutes({
    name: 'pages',
    changes,
    refreshSeconds: changes ? undefined : 60,
    load({ services }) {
      const pages = services.get(Pages);
      return pages.all().map((page) => ({
        path: fullPath(page.locale, page.path),
        formerPaths: pages.formerPaths(page).map((path) => fullPath(page.locale, path)),
        locale: page.locale,
        controller: PagesController,
        action: 'show',
        values: { id: page.id },
      }));
    },
    onRefresh: (app) => app.services.get(Cache).evict('pages'),
  });
}
