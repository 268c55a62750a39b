import { createHash } from 'node:crypto';
import { Inject } from 'fingerpost';
import { Database } from './database.js';
import type { Image } from './images.js';

/** Uploaded covers. They live in the database, so every process has them and one file is the whole backup. */
@Inject(Database)
export class Covers {
  constructor(private readonly db: Database) {}

  find(file: string): { type: string; bytes: Uint8Array } | undefined {
    const sql = 'SELECT type, bytes FROM covers WHERE file = :file LIMIT 1';
    const row = this.db.one<{ type: string; bytes: ArrayBuffer }>(sql, { file });
    return row && { type: row.type, bytes: new Uint8Array(row.bytes) };
  }

  /** The file is named after its content, so a browser can keep it for ever. */
  save(bookId: number, { type, extension, bytes }: Image): void {
    const file = `${createHash('sha256').update(bytes).digest('hex').slice(0, 24)}.${extension}`;
    const sql = 'INSERT OR REPLACE INTO covers SELECT id, :file, :type, :bytes FROM books WHERE id = :bookId';
    this.db.run(sql, { bookId, file, type, bytes });
  }

  remove(bookId: number): void {
    this.db.run('DELETE FROM covers WHERE book_id = :bookId', { bookId });
  }
}
