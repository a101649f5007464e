import { randomUUID } from 'node:crypto';
import { ACCESS_TYPES, type AccessControlList, type AccessType } from '../../synapse/protocol';
import type { Caller } from '../accounts/caller';
import type { Teams } from '../accounts/teams';
import { isoTime, type Database } from '../database';
import { refuse } from '../refusal';

type Entries = AccessControlList['resourceAccess'];

const LINEAGE = `WITH RECURSIVE up (id, parent, depth) AS (
  SELECT id, parent, 0 FROM entities WHERE id = ?
  UNION ALL SELECT entities.id, entities.parent, depth + 1 FROM entities JOIN up ON entities.id = up.parent)`;

/** Access lists. An entity without one has that of the nearest ancestor with one, its benefactor. */
export class Access {
  constructor(
    private readonly db: Database,
    private readonly teams: Teams,
  ) {}

  /** The entity and its ancestors, from the project down. */
  ancestry(entity: number): number[] {
    return this.db.column(`${LINEAGE} SELECT id FROM up ORDER BY depth DESC`, entity);
  }

  benefactor(entity: number): number {
    return this.db.column<number>(
      `${LINEAGE} SELECT id FROM up JOIN acls ON entity = id ORDER BY depth LIMIT 1`,
      entity,
    )[0];
  }

  rights({ account }: Caller, entity: number): readonly AccessType[] {
    if (account?.isAdministrator) return ACCESS_TYPES;
    const rights = this.db.column<AccessType>(
      'SELECT DISTINCT access FROM grants WHERE entity = ? AND principal IN (SELECT value FROM json_each(?))',
      this.benefactor(entity),
      JSON.stringify(this.teams.principalsOf(account)),
    );
    return account ? rights : rights.filter((right) => right === 'READ' || right === 'DOWNLOAD');
  }

  allows(caller: Caller, entity: number, right: AccessType): boolean {
    return this.rights(caller, entity).includes(right);
  }

  require(caller: Caller, entity: number, right: AccessType): void {
    if (!this.allows(caller, entity, right))
      refuse(403, `You lack ${right} access to syn${entity}. Ask its owner to share it.`);
  }

  listOf(entity: number): AccessControlList | undefined {
    const acl = this.db.get<{ etag: string; createdOn: number }>('SELECT * FROM acls WHERE entity = ?', entity);
    const grants = this.db.all<{ principal: number; rights: string }>(
      'SELECT principal, json_group_array(access) AS rights FROM grants WHERE entity = ? GROUP BY principal',
      entity,
    );
    const resourceAccess = grants.map(({ principal, rights }) => ({
      principalId: principal,
      accessType: JSON.parse(rights) as string[],
    }));
    return acl && { id: `syn${entity}`, etag: acl.etag, creationDate: isoTime(acl.createdOn), resourceAccess };
  }

  /** Must run in a transaction, so that a list that would lock the caller out is undone. */
  setList(caller: Caller, entity: number, entries: Entries): void {
    this.db.run(
      'INSERT INTO acls VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET etag = ?2',
      entity,
      randomUUID(),
      Date.now(),
    );
    this.db.run('DELETE FROM grants WHERE entity = ?', entity);
    for (const { principalId, accessType } of entries)
      for (const right of accessType)
        this.db.run('INSERT OR IGNORE INTO grants VALUES (?, ?, ?)', entity, principalId, right);
    if (!this.allows(caller, entity, 'CHANGE_PERMISSIONS'))
      refuse(400, 'This list would take away your own right to change it. Keep CHANGE_PERMISSIONS for yourself.');
  }

  removeList(entity: number): void {
    this.db.run('DELETE FROM acls WHERE entity = ?', entity);
  }
}
