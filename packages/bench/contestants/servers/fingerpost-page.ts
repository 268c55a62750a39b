import { Controller, HttpGet, createApp, html } from 'fingerpost';
import { serve } from 'fingerpost/node';
import { booksOf } from '../../shop.js';

class BooksController extends Controller {
  @HttpGet('books/<id:int>')
  show({ id }: { id: number }): object {
    return { id };
  }

  @HttpGet('shelves/<shelf:int>')
  shelf({ shelf }: { shelf: number }): unknown {
    // prettier-ignore
    const rows = booksOf(shelf).map(
      ({ id, title, author }) =>
        html`<tr><td><a href="${this.url.action(BooksController, 'show', { id })}">${title}</a></td><td>${author}</td></tr>`,
    );
    // prettier-ignore
    return html`<!doctype html><title>Shelf ${shelf}</title><table>${rows}</table>`;
  }
}

console.log((await serve(createApp({ controllers: [BooksController] }), { port: 0, host: '127.0.0.1' })).url);
