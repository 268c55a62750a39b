import { type Context, slugify } from 'fingerpost';
import { type Book, Books } from './data/books.js';

/** The values of a link to a book's page. With the slug in it, the link needs no redirect. */
export function bookAddress({ id, title }: Pick<Book, 'id' | 'title'>): { id: number; slug: string } {
  return { id, slug: slugify(title) };
}

/** The slug that a book's address should have today, if there is such a book. */
export function bookSlug({ id }: { id: number }, { services }: Context): string | undefined {
  const book = services.get(Books).find(id);
  return book && bookAddress(book).slug;
}
