import { Eta } from 'eta';
import Fastify from 'fastify';
import { booksOf } from '../../shop.js';

const eta = new Eta({ cache: true });
const page = eta.compile(
  '<!doctype html><title>Shelf <%= it.shelf %></title><table><% for (const book of it.books) { %>' +
    '<tr><td><a href="/books/<%= book.id %>/"><%= book.title %></a></td><td><%= book.author %></td></tr>' +
    '<% } %></table>',
);

const app = Fastify();
app.get<{ Params: { id: string } }>('/books/:id', (request) => ({ id: Number(request.params.id) }));
app.get<{ Params: { shelf: string } }>('/shelves/:shelf', (request, reply) => {
  const shelf = Number(request.params.shelf);
  void reply.type('text/html; charset=utf-8');
  return eta.render(page, { shelf, books: booksOf(shelf) });
});
console.log(await app.listen({ port: 0, host: '127.0.0.1' }));
