import { HttpGet, HttpPost, Inject, RoutePrefix, type Supplied, invalid, isPathFree, view } from 'fingerpost';
import { type Page, Pages, fullPath } from '../../data/pages.js';
import { PageInput } from '../../schemas.js';
import { type Locale, texts } from '../../texts/index.js';
import { pageEditor, pageTable } from '../../views/admin/pages.js';
import { page } from '../binders.js';
import { PagesController } from '../pages.js';
import { AdminController } from './admin.js';

/** `language` is the page's. The editor may be working in another. */
type Values = { id: number; language: Locale; page: Supplied<Page> };

@RoutePrefix('pages')
@Inject(Pages)
export class AdminPagesController extends AdminController {
  constructor(private readonly pages: Pages) {
    super();
  }

  @HttpGet('')
  index() {
    return view(pageTable, this.pages.all());
  }

  @HttpGet('<id:int>/<language:oneof(en,de)>', { bind: { page } })
  edit({ page }: Values) {
    return view(pageEditor, { page, formerPaths: this.pages.formerPaths(page) });
  }

  @HttpPost('<id:int>/<language:oneof(en,de)>', { bind: { page }, body: PageInput, onInvalid: 'edit' })
  async update({ id, language, page }: Values, input: PageInput) {
    const { app } = this.context;
    const t = texts(this.context).admin;
    const except = { controller: PagesController, action: 'show', values: { id, locale: language } };
    if (!isPathFree(app, fullPath(language, input.path), { except })) return invalid({ path: t.pathTaken });
    this.pages.save({ ...page, ...input });
    await app.refresh('pages');
    return this.done(t.saved(input.title), this.url.action(AdminPagesController, 'edit', { id, language }));
  }
}
