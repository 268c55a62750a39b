import { readFileSync } from 'node:fs';
import { type Author, Authors } from './authors.js';
import { type BookDetails, Books } from './books.js';
import type { Database } from './database.js';
import { type Page, Pages } from './pages.js';
import { hashPasswordSync } from './passwords.js';

/** Anyone can read these. Change both passwords on the account page before the site is public. */
export const DEMO_ACCOUNTS = [
  { name: 'admin', role: 'admin', password: 'admin-demo-password' },
  { name: 'reader', role: 'reader', password: 'reader-demo-password' },
] as const;

interface Stock {
  authors: Omit<Author, 'id'>[];
  books: (Omit<BookDetails, 'authorId'> & { author: string })[];
  pages: Page[];
}

/** Fills a new database. */
export function seed(db: Database): void {
  const stock = JSON.parse(readFileSync(new URL('stock.json', import.meta.url), 'utf8')) as Stock;
  const [authors, books, pages] = [new Authors(db), new Books(db), new Pages(db)];
  for (const author of stock.authors) authors.add(author);
  for (const book of stock.books) books.add({ ...book, authorId: authors.named(book.author)!.id });
  for (const page of stock.pages) pages.save(page);
  for (const { name, role, password } of DEMO_ACCOUNTS) {
    const values = { name, role, hash: hashPasswordSync(password) };
    db.run('INSERT INTO accounts (name, role, password_hash) VALUES (:name, :role, :hash)', values);
  }
}
