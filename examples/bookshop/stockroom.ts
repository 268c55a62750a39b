import { Cache, HttpError, Inject } from 'fingerpost';
import { Authors } from './data/authors.js';
import { type Book, type BookDetails, Books } from './data/books.js';
import { Covers } from './data/covers.js';
import { readImage } from './data/images.js';

/** Every change to the stock, for the admin area and the API alike. Each evicts the cached pages that show the book. */
@Inject(Books, Authors, Covers, Cache)
export class Stockroom {
  constructor(
    private readonly books: Books,
    private readonly authors: Authors,
    private readonly covers: Covers,
    private readonly cache: Cache,
  ) {}

  /** Adds a book, or changes the one with this id. Gives nothing where the author is unknown. */
  async save(details: BookDetails, id?: number): Promise<Book | undefined> {
    if (this.authors.find(details.authorId) === undefined) return undefined;
    const book = id === undefined ? this.books.add(details) : this.books.update(id, details);
    if (book === undefined) throw new HttpError(404, 'The book has been deleted in the meantime.');
    await this.#changed(book.id);
    return book;
  }

  async remove(id: number): Promise<void> {
    this.books.remove(id);
    await this.#changed(id);
  }

  /** Says no to a file that is not a picture. */
  async setCover(id: number, file: Blob): Promise<boolean> {
    const image = await readImage(file);
    if (image === undefined) return false;
    this.covers.save(id, image);
    await this.#changed(id);
    return true;
  }

  async removeCover(id: number): Promise<void> {
    this.covers.remove(id);
    await this.#changed(id);
  }

  #changed(id: number): Promise<void> {
    return this.cache.evict('books', `book:${id}`);
  }
}
