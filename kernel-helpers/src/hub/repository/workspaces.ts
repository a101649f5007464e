import { rm } from 'node:fs/promises';
import type { Account } from '../accounts/accounts';
import type { Teams } from '../accounts/teams';
import type { DataFolder } from '../data-folder';
import { FieldError } from '../pages/site';
import { refuse } from '../refusal';
import { randomKey } from '../secrets';
import { BareRepository } from './bare';
import { searchable } from './words';

export const VISIBILITIES = [
  ['private', 'Its owner and collaborators'],
  ['members', 'Anyone with an account'],
  ['public', 'Anyone'],
] as const;

export interface WorkspaceRow {
  id: number;
  /** The last segment of its address. */
  name: string;
  /** Of its git repository. */
  folder: string;
  title: string;
  description: string;
  /** The bundled ones have none. */
  owner: number | null;
  visibility: (typeof VISIBILITIES)[number][0];
  createdOn: number;
}

export type Right = 'read' | 'write' | 'manage';

/** Whether one user has a right to a workspace. Made once for a request, it serves a whole listing. */
export type Rights = (workspace: Pick<WorkspaceRow, 'id' | 'owner' | 'visibility'>, right: Right) => boolean;

export const NOT_FOUND = 'There is nothing at this address that you can see. Check it; if it is private, sign in.';

export class Workspaces {
  constructor(
    private readonly data: DataFolder,
    private readonly teams: Teams,
  ) {}

  all(): WorkspaceRow[] {
    return this.data.db.all('SELECT * FROM workspaces ORDER BY title COLLATE NOCASE, id');
  }

  /** With no check of access. Git users often add `.git`. */
  named(name: string): WorkspaceRow | undefined {
    return this.data.db.get('SELECT * FROM workspaces WHERE name = ?', name.replace(/\.git$/, ''));
  }

  /** One that the user cannot read is refused as if it were not there. */
  get(account: Account | undefined, name: string, right: Right = 'read'): WorkspaceRow {
    const [workspace, has] = [this.named(name), this.rightsOf(account)];
    if (!workspace || !has(workspace, 'read')) refuse(404, NOT_FOUND);
    return has(workspace, right)
      ? workspace
      : refuse(403, `You may not ${right === 'write' ? 'change' : right} this workspace. Ask its owner.`);
  }

  rightsOf(account: Account | undefined): Rights {
    const principals = JSON.stringify(this.teams.principalsOf(account));
    const shared = new Set(
      this.data.db.column(
        'SELECT workspace FROM collaborators WHERE principal IN (SELECT value FROM json_each(?))',
        principals,
      ),
    );
    return ({ id, owner, visibility }, right) => {
      if (account && (account.isAdministrator || account.id === owner)) return true;
      if (account && right !== 'manage' && shared.has(id)) return true;
      return right === 'read' && (visibility === 'public' || (visibility === 'members' && account !== undefined));
    };
  }

  repositoryOf({ folder }: Pick<WorkspaceRow, 'folder'>): BareRepository {
    return new BareRepository(this.data.path('workspaces', folder));
  }

  /** The repository is there before the row that names it. `fill` gives it its first commit. */
  async create(
    fields: Pick<WorkspaceRow, 'name' | 'title' | 'description' | 'owner' | 'visibility'>,
    fill?: (repository: BareRepository) => Promise<unknown>,
  ): Promise<WorkspaceRow> {
    const [name, folder] = [fields.name || this.nameFor(fields.title), `${randomKey(8)}.git`];
    if (!/^[A-Za-z0-9][\w-]{0,99}$/.test(name))
      throw new FieldError('id', 'Use up to 100 letters, digits, _ and -, and start with a letter or a digit.');
    const repository = this.repositoryOf({ folder });
    try {
      await repository.create();
      await fill?.(repository);
      if (this.named(name)) throw new FieldError('id', 'This id is already in use. Choose another.');
      this.data.db.insert('workspaces', { ...fields, name, folder, createdOn: Date.now() });
      return this.named(name) as WorkspaceRow;
    } catch (error) {
      await rm(repository.path, { recursive: true, force: true });
      throw error;
    }
  }

  private nameFor(title: string): string {
    const stem = searchable(title)
      .replace(/[^a-z0-9]+/g, ' ')
      .trim()
      .replaceAll(' ', '_')
      .slice(0, 40);
    return stem && !this.named(stem) ? stem : [stem, randomKey(4)].filter(Boolean).join('_');
  }

  update({ id }: WorkspaceRow, changes: Partial<WorkspaceRow>): void {
    this.data.db.update('workspaces', { id }, changes);
  }

  collaborators({ id }: WorkspaceRow): string[] {
    return this.data.db.column(
      'SELECT name FROM collaborators JOIN principals ON id = principal WHERE workspace = ? ORDER BY name',
      id,
    );
  }

  share(workspace: WorkspaceRow, visibility: WorkspaceRow['visibility'], principals: readonly number[]): void {
    const { db } = this.data;
    db.transaction(() => {
      this.update(workspace, { visibility });
      db.run('DELETE FROM collaborators WHERE workspace = ?', workspace.id);
      for (const principal of new Set(principals)) db.insert('collaborators', { workspace: workspace.id, principal });
    });
  }
}
