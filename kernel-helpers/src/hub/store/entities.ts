import { randomUUID } from 'node:crypto';
import { SYNAPSE_LIMITS, checkAnnotations, checkDescription, checkName } from '../../synapse/limits';
import { ACCESS_TYPES, type AccessType, type EntityKind, type TypedValues } from '../../synapse/protocol';
import { signedIn, type Caller } from '../accounts/caller';
import type { DataFolder } from '../data-folder';
import type { Database } from '../database';
import { ROOT } from '../migrations';
import { checkEtag, refuse } from '../refusal';
import type { Access } from './access';
import type { Activities } from './activities';
import type { EntityRow } from './entity-row';
import { findHandle, ownHandle } from './handles';

const WITH_VERSIONS = 'SELECT * FROM entities JOIN versions ON entity = id';
const DESCENT = `WITH RECURSIVE down (id, depth) AS (
  SELECT ?, 0 UNION ALL SELECT entities.id, depth + 1 FROM entities JOIN down ON parent = down.id)`;

/** What a request wants an entity to be. */
export interface EntityFields {
  kind: EntityKind;
  name: string;
  parent: number;
  description?: string;
  handle?: number;
  fileNameOverride?: string;
  label?: string;
  comment?: string;
  activity?: number;
}

/** Projects, folders, files and their versions. Every change must run in a transaction. */
export class Entities {
  private readonly db: Database;

  constructor(
    private readonly data: DataFolder,
    private readonly access: Access,
    private readonly activities: Activities,
  ) {
    this.db = data.db;
  }

  /** With no check of access. */
  find(id: number, version?: number): EntityRow | undefined {
    return this.db.get(`${WITH_VERSIONS} WHERE id = ? AND number = coalesce(?, latest)`, id, version);
  }

  get(caller: Caller, id: number, right: AccessType = 'READ', version?: number): EntityRow {
    const latest = this.find(id) ?? refuse(404, `There is no entity syn${id}. Check the id and the service.`);
    this.access.require(caller, id, right);
    return version === undefined
      ? latest
      : (this.find(id, version) ?? refuse(404, `syn${id} has no version ${version}.`));
  }

  versions(id: number): EntityRow[] {
    return this.db.all(`${WITH_VERSIONS} WHERE id = ? ORDER BY number DESC`, id);
  }

  /** Those that the caller can see, by name. */
  children(caller: Caller, parent: number): EntityRow[] {
    if (parent !== ROOT) this.get(caller, parent);
    const ownLists = new Set(
      this.db.column('SELECT id FROM entities JOIN acls ON entity = id WHERE parent = ?', parent),
    );
    return this.db
      .all<EntityRow>(`${WITH_VERSIONS} WHERE parent = ? AND number = latest ORDER BY name COLLATE NOCASE, id`, parent)
      .filter(({ id }) => !ownLists.has(id) || this.access.allows(caller, id, 'READ'));
  }

  childNamed(parent: number, name: string): number | undefined {
    return this.db.column<number>('SELECT id FROM entities WHERE parent = ? AND name = ?', parent, name)[0];
  }

  create(caller: Caller, fields: EntityFields): EntityRow {
    const { kind, name, parent, description } = fields;
    const by = signedIn(caller).id;
    this.checkParent(caller, kind, parent, 0);
    this.checkFields(caller, fields);
    const id = this.db.insert('entities', {
      parent,
      kind,
      name,
      description,
      etag: randomUUID(),
      latest: 1,
      createdBy: by,
      createdOn: Date.now(),
    });
    this.addVersion(by, id, 1, fields, '{}');
    if (kind === 'project') this.access.setList(caller, id, [{ principalId: by, accessType: ACCESS_TYPES }]);
    return this.find(id) as EntityRow;
  }

  /** A file gets a new version when its content changes, or when one is asked for. */
  update(caller: Caller, id: number, fields: EntityFields, etag: unknown, wantsVersion: boolean): EntityRow {
    const before = this.get(caller, id, 'UPDATE');
    const { kind, name, parent, description, handle, fileNameOverride, label, comment, activity } = fields;
    checkEtag(`syn${id}`, before.etag, etag);
    if (kind !== before.kind) refuse(400, `syn${id} is a ${before.kind}, and cannot become a ${kind}.`);
    if (parent !== before.parent) this.checkMove(caller, before, parent);
    this.checkFields(caller, fields, before);
    const md5Of = (handleId: number | null | undefined): string => findHandle(this.data, handleId as number).md5;
    const isNewVersion = kind === 'file' && (wantsVersion || md5Of(handle) !== md5Of(before.handle));
    const latest = before.latest + (isNewVersion ? 1 : 0);
    if (latest > SYNAPSE_LIMITS.versions)
      refuse(400, `syn${id} has ${SYNAPSE_LIMITS.versions} versions, which is the limit. Use another name.`);
    this.db.update('entities', { id }, { name, parent, description, latest });
    // Clients send the old version's label back with the new content.
    const fresh = { ...fields, label: label === before.label ? undefined : label };
    if (isNewVersion) this.addVersion(signedIn(caller).id, id, latest, fresh, before.annotations);
    const changes = {
      handle,
      fileNameOverride,
      label: label ?? before.label,
      comment,
      activity: activity ?? before.activity,
    };
    return this.touch(caller, id, isNewVersion ? {} : changes);
  }

  annotate(caller: Caller, id: number, annotations: Record<string, TypedValues>, etag: unknown): EntityRow {
    checkEtag(`syn${id}`, this.get(caller, id, 'UPDATE').etag, etag);
    checkAnnotations(annotations);
    return this.touch(caller, id, { annotations: JSON.stringify(annotations) });
  }

  setActivity(caller: Caller, id: number, activity: number | null): void {
    this.get(caller, id, 'UPDATE');
    if (activity !== null) this.activities.own(caller, activity);
    this.touch(caller, id, { activity });
  }

  /** With all that it holds. */
  remove(caller: Caller, id: number): void {
    this.get(caller, id, 'DELETE');
    const guarded = this.db.column<number>(`${DESCENT} SELECT id FROM down JOIN acls ON entity = id`, id);
    if (!guarded.every((inner) => this.access.allows(caller, inner, 'DELETE')))
      refuse(403, `syn${id} holds something that you may not delete. Ask its owner to move it.`);
    this.db.run(`${DESCENT} DELETE FROM entities WHERE id IN (SELECT id FROM down)`, id);
  }

  private touch(caller: Caller, id: number, changes: Record<string, string | number | null | undefined>): EntityRow {
    const { latest } = this.find(id) as EntityRow;
    this.db.update('entities', { id }, { etag: randomUUID() });
    this.db.update(
      'versions',
      { entity: id, number: latest },
      { ...changes, modifiedBy: signedIn(caller).id, modifiedOn: Date.now() },
    );
    return this.find(id) as EntityRow;
  }

  private addVersion(by: number, entity: number, number: number, fields: EntityFields, annotations: string): void {
    const { label = String(number), comment, handle, fileNameOverride, activity } = fields;
    const version = { entity, number, label, comment, handle, fileNameOverride, activity, annotations };
    this.db.insert('versions', { ...version, modifiedBy: by, modifiedOn: Date.now() });
  }

  private checkFields(
    caller: Caller,
    { kind, name, parent, description, handle, fileNameOverride, activity }: EntityFields,
    before?: EntityRow,
  ): void {
    checkName(name);
    checkDescription(description);
    if (fileNameOverride !== undefined) checkName(fileNameOverride);
    if ((kind === 'file') !== (handle !== undefined))
      refuse(400, 'A file needs a dataFileHandleId, and nothing else may have one.');
    if (handle !== undefined && handle !== before?.handle) ownHandle(this.data, handle, signedIn(caller).id);
    if (activity !== undefined) this.activities.own(caller, activity);
    if ((this.childNamed(parent, name) ?? before?.id) !== before?.id)
      refuse(409, `An entity with the name "${name}" already exists there. Choose another name, or update that one.`);
  }

  private checkParent(caller: Caller, kind: EntityKind, parent: number, height: number): void {
    if ((kind === 'project') !== (parent === ROOT))
      refuse(400, 'A project has no parent, and a folder or a file needs a parentId.');
    if (parent === ROOT) return;
    if (this.get(caller, parent, 'CREATE').kind === 'file')
      refuse(400, `syn${parent} is a file. Give a project or a folder as the parent.`);
    if (this.access.ancestry(parent).length + height >= SYNAPSE_LIMITS.depth)
      refuse(400, `Entities may be nested ${SYNAPSE_LIMITS.depth} deep. Choose a parent nearer to the project.`);
  }

  /** Moving changes the list that an entity inherits. */
  private checkMove(caller: Caller, { id, kind }: EntityRow, parent: number): void {
    this.access.require(caller, id, 'CHANGE_PERMISSIONS');
    this.checkParent(caller, kind, parent, this.db.column<number>(`${DESCENT} SELECT max(depth) FROM down`, id)[0]);
    if (this.access.ancestry(parent).includes(id)) refuse(400, `syn${id} cannot be moved into itself.`);
  }
}
