import { HttpGet, createApp } from 'fingerpost';
import { serve } from 'fingerpost/node';
import { z } from 'zod';
import { type Book, booksOf } from '../../shop.js';

const Shelf = z.object({
  shelf: z.number(),
  books: z.array(z.object({ id: z.number(), title: z.string(), author: z.string() })),
});
type Shelf = z.infer<typeof Shelf>;

const BOOKS = booksOf(0).slice(0, Number(process.env.BENCH_BOOKS));

class CutController {
  @HttpGet('shelves/<shelf:int>', { returns: Shelf })
  show({ shelf }: { shelf: number }): Shelf {
    return { shelf, books: BOOKS.map(({ id, title, author }) => ({ id: shelf * 100 + id, title, author, cost: 4 })) };
  }
}

class PlainController {
  @HttpGet('shelves/<shelf:int>')
  show({ shelf }: { shelf: number }): Shelf {
    return { shelf, books: BOOKS.map(({ id, title, author }): Book => ({ id: shelf * 100 + id, title, author })) };
  }
}

const app = createApp({ controllers: [process.env.BENCH_RETURNS === 'true' ? CutController : PlainController] });
console.log((await serve(app, { port: 0, host: '127.0.0.1' })).url);
