// A binder turns route values into what the action works on. Where it finds nothing, the answer is a 404.
import type { Context } from 'fingerpost';
import { type Book, Books } from '../data/books.js';
import { type Page, Pages } from '../data/pages.js';
import type { Locale } from '../texts/index.js';

export const book = ({ id }: { id: number }, { services }: Context): Book | undefined => services.get(Books).find(id);

export const page = ({ id, language }: { id: number; language: Locale }, { services }: Context): Page | undefined =>
  services.get(Pages).find(id, language);
