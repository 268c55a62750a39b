import { Controller, HttpGet, Inject, notFound, view } from 'fingerpost';
import { Cached } from '../caching.js';
import { Pages } from '../data/pages.js';
import { texts } from '../texts/index.js';
import { editablePage } from '../views/page.js';

/** It has no template: its addresses are rows of the database, which routes.ts loads. */
@Inject(Pages)
export class PagesController extends Controller {
  constructor(private readonly pages: Pages) {
    super();
  }

  @HttpGet()
  @Cached()
  show({ id }: { id: number }) {
    const page = this.pages.find(id, texts(this.context).locale);
    return page ? view(editablePage, page) : notFound();
  }
}
