import Sqlite from 'libsql';
import { PhysiobookError } from '../errors';

type Value = string | number | boolean | null | undefined;

const BUSY_MS = 10_000;

function bindable(value: Value): string | number | bigint | null {
  // The driver would cut the text off there.
  if (typeof value === 'string' && value.includes('\0'))
    throw new PhysiobookError('Text holds a NUL character. Remove it.');
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number | boolean);
  return value ?? null;
}

/** SQLite, set so that whatever is committed has reached the disk. */
export class Database {
  private readonly sqlite: Sqlite.Database;
  private readonly statements = new Map<string, Sqlite.Statement<unknown[]>>();

  constructor(path: string, busyMs = BUSY_MS) {
    this.sqlite = new Sqlite(path);
    this.exec(
      `PRAGMA busy_timeout = ${busyMs}; PRAGMA synchronous = EXTRA; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON`,
    );
  }

  exec(sql: string): void {
    this.sqlite.exec(sql);
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.prepared(sql).all(values.map(bindable)) as Row[];
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of every row. */
  column<T>(sql: string, ...values: Value[]): T[] {
    return this.all<Record<string, T>>(sql, ...values).map((row) => Object.values(row)[0]);
  }

  /** Gives the number of rows that it changed. */
  run(sql: string, ...values: Value[]): number {
    return this.prepared(sql).run(values.map(bindable)).changes;
  }

  /** Gives the new row's id. The names of the table and its columns come from the code, never from a request. */
  insert(table: string, row: Record<string, Value>): number {
    const names = Object.keys(row);
    const sql = `INSERT INTO ${table} (${names.join(', ')}) VALUES (${names.map(() => '?').join(', ')})`;
    return Number(this.prepared(sql).run(Object.values(row).map(bindable)).lastInsertRowid);
  }

  update(table: string, where: Record<string, Value>, changes: Record<string, Value>): void {
    const equalities = (row: object, joint: string): string =>
      Object.keys(row)
        .map((name) => `${name} = ?`)
        .join(joint);
    const sql = `UPDATE ${table} SET ${equalities(changes, ', ')} WHERE ${equalities(where, ' AND ')}`;
    this.run(sql, ...Object.values(changes), ...Object.values(where));
  }

  /** All of `change` or none of it. It must not wait for anything, since the connection is shared. */
  transaction<T>(change: () => T): T {
    if (this.sqlite.inTransaction) return change();
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = change();
      this.exec('COMMIT');
      return result;
    } finally {
      if (this.sqlite.inTransaction) this.exec('ROLLBACK');
    }
  }

  private prepared(sql: string): Sqlite.Statement<unknown[]> {
    if (!this.statements.has(sql)) this.statements.set(sql, this.sqlite.prepare(sql));
    return this.statements.get(sql) as Sqlite.Statement<unknown[]>;
  }
}

export const isoTime = (milliseconds: number): string => new Date(milliseconds).toISOString();
