import { Inject } from 'fingerpost';
import type { Locale } from '../texts/index.js';
import { Database } from './database.js';

/** An editable page in one language. Its translations have the same id. */
export interface Page {
  readonly id: number;
  readonly locale: Locale;
  readonly path: string;
  readonly title: string;
  /** Plain text, with an empty line between paragraphs. */
  readonly body: string;
}

/** A page's path from the root of the site. English has no prefix. */
export const fullPath = (locale: Locale, path: string): string => (locale === 'en' ? path : `${locale}/${path}`);

@Inject(Database)
export class Pages {
  constructor(private readonly db: Database) {}

  all(): Page[] {
    return this.db.all('SELECT * FROM pages ORDER BY id, locale DESC');
  }

  find(id: number, locale: Locale): Page | undefined {
    return this.db.one('SELECT * FROM pages WHERE id = :id AND locale = :locale', { id, locale });
  }

  formerPaths({ id, locale }: Page): string[] {
    const sql = 'SELECT path FROM former_paths WHERE page_id = :id AND locale = :locale ORDER BY path';
    return this.db.all<{ path: string }>(sql, { id, locale }).map(({ path }) => path);
  }

  /** Adds or changes a page. When it moves, its old path is kept so that bookmarks still arrive. */
  save(page: Page): void {
    const values = { ...page };
    this.db.transaction(() => {
      this.db.run(
        'INSERT OR REPLACE INTO former_paths SELECT id, locale, path FROM pages WHERE id = :id AND locale = :locale',
        values,
      );
      this.db.run('DELETE FROM former_paths WHERE locale = :locale AND path = :path', values);
      this.db.run(
        `INSERT INTO pages VALUES (:id, :locale, :path, :title, :body)
         ON CONFLICT (id, locale) DO UPDATE SET path = :path, title = :title, body = :body`,
        values,
      );
    });
  }
}
