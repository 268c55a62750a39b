import { Controller, HttpGet, Route, RoutePrefix, createApp, redirect } from 'fingerpost';
import { serve } from 'fingerpost/node';

@RoutePrefix('books')
class BooksController extends Controller {
  @HttpGet('<id:int>', { name: 'book' }) // GET /books/7/
  show({ id }: { id: number }) {
    return { id, self: this.url.action(BooksController, 'show', { id }) };
  }

  @Route('lang/<lang=en>') // /books/lang/ and /books/lang/de/
  byLanguage({ lang }: { lang: string }) {
    return { lang };
  }

  @Route('~/authors/<name?>') // /authors/ and /authors/austen/
  authors({ name }: { name?: string }) {
    return name ? { name } : redirect(this.url.route('book', { id: 1 }));
  }
}

const app = createApp({ controllers: [BooksController] });
const server = await serve(app, { port: Number(process.env.PORT ?? 3000) });
console.log(`Try ${server.url}/books/7/`);
