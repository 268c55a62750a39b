import {
  Authorize,
  type Context,
  Controller,
  HttpPost,
  Inject,
  type Next,
  UseFilters,
  authentication,
  createApp,
  scoped,
} from 'fingerpost';
import { serve } from 'fingerpost/node';
import { USERS } from '../../shop.js';
import { NewBook, UnitOfWork } from './new-book.js';

function noStore(context: Context, next: Next): unknown {
  context.response.headers.set('cache-control', 'no-store');
  return next();
}

@Inject(UnitOfWork)
class BooksController extends Controller {
  constructor(private readonly work: UnitOfWork) {
    super();
  }

  @HttpPost('shops/<shop>/books', { body: NewBook })
  @Authorize({ roles: ['editor'] })
  @UseFilters(noStore)
  add({ shop }: { shop: string }, book: NewBook): object {
    return this.work.add(shop, book);
  }
}

const app = createApp({
  controllers: [BooksController],
  services: [scoped(UnitOfWork)],
  plugins: [authentication({ authenticate: ({ request }) => USERS.get(request.header('authorization')) })],
});
console.log((await serve(app, { port: 0, host: '127.0.0.1' })).url);
