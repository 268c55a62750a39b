import { z } from 'zod';

export const NewBook = z.object({
  title: z.string().min(1).max(200),
  author: z.string().min(1),
  year: z.number().int().min(1450),
  tags: z.array(z.string()).max(10),
});
export type NewBook = z.infer<typeof NewBook>;

/** A service that lives for one request. */
export class UnitOfWork {
  readonly #added: NewBook[] = [];

  add(shop: string, book: NewBook): object {
    return { id: this.#added.push(book), shop, ...book };
  }
}
