import { randomBytes } from 'node:crypto';
import { closeSync, cpSync, existsSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PhysiobookError } from '../errors';
import { reasonFor } from '../files/local-files';
import { Database } from './database';
import { MIGRATIONS } from './migrations';
import { BareRepository } from './repository/bare';

const DATABASE = 'hub.sqlite';
const LOCK = 'hub.lock';
const FOLDERS = ['files', 'uploads', 'workspaces'] as const;

export class FolderInUse extends PhysiobookError {}

/** Closing any descriptor of a file would drop this process's locks on it, so an existing one is not opened. */
function createPrivately(path: string): void {
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
}

/** Everything that a hub stores. Only its owner can read any of it. */
export class DataFolder {
  readonly root: string;
  readonly db: Database;
  /** Kept, so that its connection and with it the lock last as long as the folder does. */
  private lock: Database | undefined;

  /** Makes the folder if it is new, and brings an older one up to date. */
  constructor(path: string) {
    this.root = resolve(path);
    try {
      for (const name of FOLDERS) mkdirSync(join(this.root, name), { recursive: true, mode: 0o700 });
      createPrivately(join(this.root, DATABASE));
      this.db = new Database(join(this.root, DATABASE));
      this.migrate();
    } catch (error) {
      if (error instanceof PhysiobookError) throw error;
      const isDamaged = /^SQLITE_(NOTADB|CORRUPT)/.test((error as NodeJS.ErrnoException).code ?? '');
      const reason = isDamaged ? `${DATABASE} is damaged. Restore the folder from a backup.` : reasonFor(error);
      throw new PhysiobookError(`Cannot keep a hub in ${path}: ${reason}`);
    }
  }

  /** For commands that would do harm to a mistyped path by making a hub there. */
  static existing(path: string): DataFolder {
    if (existsSync(join(path, DATABASE))) return new DataFolder(path);
    throw new PhysiobookError(`There is no hub in ${path}. Check --data.`);
  }

  path(folder: (typeof FOLDERS)[number], ...names: string[]): string {
    return join(this.root, folder, ...names);
  }

  /** A random key that stays the same for the life of the folder. */
  secret(name: string): string {
    this.db.run('INSERT OR IGNORE INTO secrets VALUES (?, ?)', name, randomBytes(32).toString('hex'));
    return this.db.column<string>('SELECT value FROM secrets WHERE name = ?', name)[0];
  }

  /** Makes this the only process that serves the folder. The system drops the lock however the process ends. */
  claim(): void {
    createPrivately(join(this.root, LOCK));
    try {
      this.lock = new Database(join(this.root, LOCK), 200);
      this.lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY') throw error;
      throw new FolderInUse(`Another hub is serving ${this.root}, perhaps on another machine. Stop that one first.`);
    }
  }

  /** Safe while the hub runs: contents and commits are written before the rows that name them, and then stay. */
  async backUp(destination: string): Promise<void> {
    try {
      mkdirSync(destination, { recursive: true, mode: 0o700 });
      if (readdirSync(destination).length > 0) throw new Error('it is not empty. Name a new folder.');
      createPrivately(join(destination, DATABASE));
      this.db.run('VACUUM INTO ?', resolve(destination, DATABASE));
      for (const name of FOLDERS) mkdirSync(join(destination, name), { mode: 0o700 });
      cpSync(this.path('files'), join(destination, 'files'), { recursive: true });
      for (const name of this.db.column<string>('SELECT folder FROM workspaces'))
        await new BareRepository(this.path('workspaces', name)).copyTo(resolve(destination, 'workspaces', name));
    } catch (error) {
      throw new PhysiobookError(`Cannot back up to ${destination}: ${reasonFor(error)}`);
    }
  }

  private migrate(): void {
    const formatVersion = (): number => this.db.column<number>('PRAGMA user_version')[0];
    if (formatVersion() === MIGRATIONS.length) return;
    this.db.transaction(() => {
      const version = formatVersion();
      if (version > MIGRATIONS.length) {
        throw new PhysiobookError(
          `The hub in ${this.root} has format version ${version}, and this release reads up to ${MIGRATIONS.length}. Upgrade Physiobook.`,
        );
      }
      for (const migration of MIGRATIONS.slice(version)) this.db.exec(migration);
      this.db.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
    });
  }
}
