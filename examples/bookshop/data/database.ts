import { existsSync, writeFileSync } from 'node:fs';
import Sqlite from 'libsql';

type Values = Readonly<Record<string, string | number | Uint8Array | null | undefined>>;

const BUSY_TIMEOUT = 10_000;

/** A connection to SQLite. Values are always bound by name, never written into the SQL. */
export class Database {
  readonly #sqlite: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(readonly file: string) {
    try {
      // It holds password hashes and perhaps the secret, so a new file is for its owner alone.
      if (file !== ':memory:' && !existsSync(file)) writeFileSync(file, '', { flag: 'a', mode: 0o600 });
      this.#sqlite = new Sqlite(file, { timeout: BUSY_TIMEOUT });
      this.#useWriteAheadLog();
    } catch (cause) {
      throw new Error(`Cannot open ${file}. Set DATABASE to a SQLite file in a folder that you can write to.`, {
        cause,
      });
    }
    this.#sqlite.exec('PRAGMA foreign_keys = ON');
  }

  /** Lets processes read while another writes. SQLite does not wait for this one lock by itself, hence the loop. */
  #useWriteAheadLog(): void {
    for (const deadline = Date.now() + BUSY_TIMEOUT; ;) {
      try {
        this.#sqlite.exec('PRAGMA journal_mode = WAL');
        return;
      } catch (error) {
        if ((error as { code?: string }).code !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
      }
    }
  }

  #prepare(sql: string): Sqlite.Statement {
    if (!this.#statements.has(sql)) this.#statements.set(sql, this.#sqlite.prepare(sql));
    return this.#statements.get(sql)!;
  }

  all<Row>(sql: string, values: Values = {}): Row[] {
    return this.#prepare(sql).all(withNulls(values)) as Row[];
  }

  one<Row>(sql: string, values?: Values): Row | undefined {
    return this.all<Row>(sql, values)[0];
  }

  /** Runs a statement that writes, and gives the id of the row that it inserted, if any. */
  run(sql: string, values: Values = {}): number {
    return Number(this.#prepare(sql).run(withNulls(values)).lastInsertRowid);
  }

  /** Runs several statements that take no values. */
  script(sql: string): void {
    this.#sqlite.exec(sql);
  }

  /** Takes the write lock first, so that what `work` reads is still true when it writes. */
  transaction<T>(work: () => T): T {
    return this.#sqlite.inTransaction ? work() : this.#sqlite.transaction(work).immediate();
  }

  [Symbol.dispose](): void {
    this.#statements.clear();
    this.#sqlite.close();
  }
}

function withNulls(values: Values): Values {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, value ?? null]));
}
