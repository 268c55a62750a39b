import {
  HttpGet,
  HttpPost,
  Inject,
  Navigation,
  type Query,
  RoutePrefix,
  type Supplied,
  invalid,
  view,
} from 'fingerpost';
import { Authors } from '../../data/authors.js';
import { type Book, Books } from '../../data/books.js';
import { BookInput, COVER_LIMITS, CoverInput, PageQuery } from '../../schemas.js';
import { Stockroom } from '../../stockroom.js';
import { texts } from '../../texts/index.js';
import { bookEditor, bookTable } from '../../views/admin/books.js';
import { book } from '../binders.js';
import { AdminController } from './admin.js';

@RoutePrefix('books')
@Inject(Books, Authors, Stockroom)
export class AdminBooksController extends AdminController {
  constructor(
    private readonly books: Books,
    private readonly authors: Authors,
    private readonly stockroom: Stockroom,
  ) {
    super();
  }

  @HttpGet('', { query: PageQuery })
  @Navigation({ menu: 'main', order: 5, title: (view) => texts(view).admin.title })
  index({ page }: Query<typeof PageQuery>) {
    return view(bookTable, this.books.search({ page, size: 20 }));
  }

  @HttpGet('new')
  blank() {
    return view(bookEditor, { authors: this.authors.all() });
  }

  @HttpPost('new', { body: BookInput, onInvalid: 'blank' })
  create(_: {}, input: BookInput) {
    return this.#save(input);
  }

  @HttpGet('<id:int>', { bind: { book } })
  edit({ book }: { id: number; book: Supplied<Book> }) {
    return view(bookEditor, { book, authors: this.authors.all() });
  }

  @HttpPost('<id:int>', { bind: { book }, body: BookInput, onInvalid: 'edit' })
  update({ id }: { id: number }, input: BookInput) {
    return this.#save(input, id);
  }

  @HttpPost('<id:int>/cover', { bind: { book }, body: CoverInput, limits: COVER_LIMITS, onInvalid: 'edit' })
  async uploadCover({ id }: { id: number }, { cover }: CoverInput) {
    const t = texts(this.context).admin;
    if (!(await this.stockroom.setCover(id, cover))) return invalid({ cover: t.notAnImage });
    return this.done(t.coverSaved, this.url.action(AdminBooksController, 'edit', { id }));
  }

  @HttpPost('<id:int>/cover/delete', { bind: { book } })
  async removeCover({ id }: { id: number }) {
    await this.stockroom.removeCover(id);
    return this.done(texts(this.context).admin.coverRemoved, this.url.action(AdminBooksController, 'edit', { id }));
  }

  @HttpPost('<id:int>/delete', { bind: { book } })
  async remove({ id, book }: { id: number; book: Supplied<Book> }) {
    await this.stockroom.remove(id);
    return this.done(texts(this.context).admin.deleted(book.title), this.url.action(AdminBooksController, 'index'));
  }

  async #save(input: BookInput, id?: number) {
    const t = texts(this.context).admin;
    const saved = await this.stockroom.save(input, id);
    if (saved === undefined) return invalid({ authorId: t.unknownAuthor });
    return this.done(t.saved(saved.title), this.url.action(AdminBooksController, 'edit', { id: saved.id }));
  }
}
