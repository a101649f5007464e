import { hashOf } from '../../files/hashes';
import type { Account } from '../accounts/accounts';
import type { Database } from '../database';
import { refuse } from '../refusal';
import { randomKey } from '../secrets';
import type { Recipe, RecipeEntry } from './recipe';
import { searchable } from './words';
import { NOT_FOUND, type WorkspaceRow, type Workspaces } from './workspaces';

export type State = 'private' | 'pending' | 'published' | 'expired';

export interface ExposureRow {
  id: number;
  name: string;
  workspace: number;
  commitId: string;
  title: string;
  description: string;
  state: State;
  defaultPage: string | null;
  manifestPath: string | null;
  manifestSha1: string | null;
  createdOn: number;
  /** These are its workspace's. */
  workspaceName: string;
  folder: string;
  owner: number | null;
  visibility: WorkspaceRow['visibility'];
}

export type FileRow = Omit<RecipeEntry, 'metadata'>;

interface Transition {
  prompt: string;
  from: State[];
  to: State;
  /** Whether those who can change the workspace may make it. A curator may make any. */
  isForAuthors: boolean;
}

const TRANSITIONS: Readonly<Record<string, Transition>> = {
  submit: { prompt: 'Submit for publication', from: ['private'], to: 'pending', isForAuthors: true },
  publish: { prompt: 'Publish', from: ['private', 'pending', 'expired'], to: 'published', isForAuthors: false },
  expire: { prompt: 'Expire', from: ['published'], to: 'expired', isForAuthors: true },
  retract: { prompt: 'Make private', from: ['pending', 'published', 'expired'], to: 'private', isForAuthors: true },
};

const EVERY_EXPOSURE = `SELECT exposures.*, workspaces.name AS workspaceName, folder, owner, visibility
  FROM exposures JOIN workspaces ON workspaces.id = workspace`;

export const wasPublished = ({ state }: ExposureRow): boolean => state === 'published' || state === 'expired';
export const isCurator = (account: Account | undefined): boolean =>
  Boolean(account?.isCurator || account?.isAdministrator);

export class Exposures {
  constructor(
    private readonly db: Database,
    private readonly workspaces: Workspaces,
  ) {}

  /** Tells whether a user can change an exposure's workspace. */
  authorship(account: Account | undefined): (exposure: ExposureRow) => boolean {
    const has = this.workspaces.rightsOf(account);
    return (exposure) => has({ ...exposure, id: exposure.workspace }, 'write');
  }

  /** Those that a user can see, the newest first. `where` is a condition from the code, with its values. */
  visible(account: Account | undefined, where = 'true', ...values: (string | number)[]): ExposureRow[] {
    const isAuthor = this.authorship(account);
    return this.db
      .all<ExposureRow>(`${EVERY_EXPOSURE} WHERE ${where} ORDER BY exposures.id DESC`, ...values)
      .filter(
        (exposure) =>
          wasPublished(exposure) || isAuthor(exposure) || (exposure.state === 'pending' && isCurator(account)),
      );
  }

  get(account: Account | undefined, name: string): ExposureRow {
    return this.visible(account, 'exposures.name = ?', name).at(0) ?? refuse(404, NOT_FOUND);
  }

  /** Whether a user can see an exposure that holds this file at this commit. */
  exposes(account: Account | undefined, workspace: number, commit: string, path: string): boolean {
    const holdsIt =
      'workspace = ? AND commitId = ? AND EXISTS (SELECT 1 FROM exposedFiles WHERE exposure = exposures.id AND path = ?)';
    return this.visible(account, holdsIt, workspace, commit, path).length > 0;
  }

  files({ id }: ExposureRow): FileRow[] {
    const rows = this.db.all<Record<keyof FileRow, string>>(
      'SELECT path, kind, title, description, method, flags, citation, keywords FROM exposedFiles WHERE exposure = ? ORDER BY position',
      id,
    );
    return rows.map((row) => ({
      ...row,
      kind: row.kind as FileRow['kind'],
      flags: JSON.parse(row.flags) as string[],
      keywords: JSON.parse(row.keywords) as string[],
    }));
  }

  /** Others of the same workspace, and those that share a keyword. */
  related(account: Account | undefined, { id, workspace }: ExposureRow): ExposureRow[] {
    const keywords = 'SELECT lower(value) FROM exposedFiles, json_each(keywords) WHERE exposure = ?1';
    const sharing = `SELECT exposure FROM exposedFiles, json_each(keywords) WHERE lower(value) IN (${keywords})`;
    return this.visible(
      account,
      `exposures.id != ?1 AND (workspace = ?2 OR (state != 'expired' AND exposures.id IN (${sharing})))`,
      id,
      workspace,
    ).sort((a, b) => Number(b.workspace === workspace) - Number(a.workspace === workspace));
  }

  /** A reference keeps the commit, whatever is pushed later. Gives the exposure's name. */
  async create(
    workspace: WorkspaceRow,
    commit: string,
    recipe: Recipe,
    options: { name?: string; state?: State; createdBy?: number } = {},
  ): Promise<string> {
    await this.workspaces.repositoryOf(workspace).run(['update-ref', `refs/exposures/${commit}`, commit]);
    return this.add(workspace, commit, recipe, options);
  }

  add(
    workspace: WorkspaceRow,
    commitId: string,
    recipe: Recipe,
    { name, state = 'private', createdBy }: { name?: string; state?: State; createdBy?: number },
  ): string {
    const { title, description, defaultPage, manifest, entries } = recipe;
    return this.db.transaction(() => {
      const row = {
        workspace: workspace.id,
        commitId,
        title,
        description,
        state,
        defaultPage,
        manifestPath: manifest?.path,
        manifestSha1: manifest?.sha1,
      };
      const id = this.db.insert('exposures', { ...row, name: randomKey(), createdBy, createdOn: Date.now() });
      entries.forEach(({ metadata, flags, keywords, ...entry }, position) => {
        const words = searchable(entry.path, entry.title, entry.description, entry.citation, ...keywords, metadata);
        this.db.insert('exposedFiles', {
          ...entry,
          exposure: id,
          position,
          flags: JSON.stringify(flags),
          keywords: JSON.stringify(keywords),
          words,
        });
      });
      // Numbered in hexadecimal, as on the real server.
      this.db.update('exposures', { id }, { name: name ?? id.toString(16) });
      return name ?? id.toString(16);
    });
  }

  transitions(account: Account | undefined, exposure: ExposureRow): [name: string, prompt: string][] {
    const mayMake = ({ from, isForAuthors }: Transition): boolean =>
      from.includes(exposure.state) && (isCurator(account) || (isForAuthors && this.authorship(account)(exposure)));
    return Object.entries(TRANSITIONS).flatMap(([name, transition]) =>
      mayMake(transition) ? [[name, transition.prompt]] : [],
    );
  }

  advance({ id }: ExposureRow, transition: string): void {
    this.db.update('exposures', { id }, { state: TRANSITIONS[transition].to });
  }

  setFlags({ id }: ExposureRow, path: string, flags: readonly string[]): void {
    this.db.update('exposedFiles', { exposure: id, path }, { flags: JSON.stringify(flags) });
  }

  /** Gives the key of a link. Only its hash is kept. */
  share({ id }: ExposureRow, expiresOn: number): string {
    const key = randomKey();
    this.db.insert('sharedLinks', { hash: hashOf('sha256', key), exposure: id, expiresOn });
    return key;
  }

  unshare({ id }: ExposureRow): void {
    this.db.run('DELETE FROM sharedLinks WHERE exposure = ?', id);
  }

  sharedBy(key: string): ExposureRow {
    const linked = `${EVERY_EXPOSURE} JOIN sharedLinks ON exposure = exposures.id WHERE hash = ? AND expiresOn > ?`;
    return (
      this.db.get(linked, hashOf('sha256', key), Date.now()) ??
      refuse(404, 'This link is wrong, or has expired. Ask for a new one.')
    );
  }
}
