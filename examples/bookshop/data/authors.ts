import { Inject } from 'fingerpost';
import type { Translated } from '../texts/index.js';
import { Database } from './database.js';

export interface Author {
  readonly id: number;
  /** The author's name in URLs, such as `austen`. */
  readonly handle: string;
  readonly name: string;
  readonly born: number;
  readonly died: number;
  readonly about: Translated;
}

type Row = Omit<Author, 'about'> & { about_en: string; about_de: string };

const toAuthor = ({ about_en, about_de, ...row }: Row): Author => ({ ...row, about: { en: about_en, de: about_de } });

@Inject(Database)
export class Authors {
  constructor(private readonly db: Database) {}

  all(): Author[] {
    return this.db.all<Row>('SELECT * FROM authors ORDER BY handle').map(toAuthor);
  }

  find(id: number): Author | undefined {
    return this.db.all<Row>('SELECT * FROM authors WHERE id = :id', { id }).map(toAuthor)[0];
  }

  named(handle: string): Author | undefined {
    return this.db.all<Row>('SELECT * FROM authors WHERE handle = :handle', { handle }).map(toAuthor)[0];
  }

  add({ about, ...author }: Omit<Author, 'id'>): number {
    return this.db.run('INSERT INTO authors VALUES (NULL, :handle, :name, :born, :died, :en, :de)', {
      ...author,
      ...about,
    });
  }
}
