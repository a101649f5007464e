import { randomUUID } from 'node:crypto';
import type { Activity, ActivityContent, Reference } from '../../synapse/protocol';
import { signedIn, type Caller } from '../accounts/caller';
import { isoTime, type Database } from '../database';
import { checkEtag, refuse } from '../refusal';
import type { Access } from './access';

interface Row {
  id: number;
  etag: string;
  content: string;
  createdBy: number;
  createdOn: number;
  modifiedOn: number;
}

const describe = ({ id, etag, content, createdBy, createdOn, modifiedOn }: Row): Activity => ({
  ...(JSON.parse(content) as ActivityContent),
  id: String(id),
  etag,
  createdBy: String(createdBy),
  createdOn: isoTime(createdOn),
  modifiedBy: String(createdBy),
  modifiedOn: isoTime(modifiedOn),
});

/** An activity is seen by its creator and by whoever can see something that it generated. Only its creator changes it. */
export class Activities {
  constructor(
    private readonly db: Database,
    private readonly access: Access,
  ) {}

  read(caller: Caller, id: number): Activity {
    const row = this.find(id);
    if (
      row.createdBy !== caller.account?.id &&
      !caller.account?.isAdministrator &&
      this.generated(caller, id).length === 0
    )
      refuse(403, `You can see nothing that the activity ${id} generated. Ask its owner to share that.`);
    return describe(row);
  }

  /** Those that the caller can see. */
  generated(caller: Caller, id: number): Reference[] {
    return this.db
      .all<{ entity: number; number: number }>(
        'SELECT entity, number FROM versions WHERE activity = ? ORDER BY entity, number',
        id,
      )
      .filter(({ entity }) => this.access.allows(caller, entity, 'READ'))
      .map(({ entity, number }) => ({ targetId: `syn${entity}`, targetVersionNumber: number }));
  }

  /** A key that this user has sent before gives the activity that it made then. */
  create(caller: Caller, activity: ActivityContent, idempotencyKey?: string): Activity {
    const [createdBy, now, content] = [signedIn(caller).id, Date.now(), JSON.stringify(activity)];
    const earlier = this.db.get<Row>(
      'SELECT * FROM activities WHERE createdBy = ? AND idempotencyKey = ?',
      createdBy,
      idempotencyKey,
    );
    if (earlier && earlier.content !== content)
      refuse(422, 'This Idempotency-Key was used for another activity. Send a new one.');
    const row = { etag: randomUUID(), content, idempotencyKey, createdBy, createdOn: now, modifiedOn: now };
    return describe(earlier ?? this.find(this.db.insert('activities', row)));
  }

  update(caller: Caller, id: number, activity: ActivityContent, etag: unknown): Activity {
    checkEtag(`the activity ${id}`, this.own(caller, id).etag, etag);
    const changes = {
      etag: randomUUID(),
      content: JSON.stringify(activity),
      idempotencyKey: null,
      modifiedOn: Date.now(),
    };
    this.db.update('activities', { id }, changes);
    return describe(this.find(id));
  }

  remove(caller: Caller, id: number): void {
    this.own(caller, id);
    if (this.db.get('SELECT 1 FROM versions WHERE activity = ?', id))
      refuse(400, `The activity ${id} is the provenance of some entity. Remove that link first.`);
    this.db.run('DELETE FROM activities WHERE id = ?', id);
  }

  own(caller: Caller, id: number): Row {
    const [row, account] = [this.find(id), signedIn(caller)];
    if (row.createdBy === account.id || account.isAdministrator) return row;
    return refuse(403, `Only its creator may change the activity ${id}, or connect it to an entity.`);
  }

  private find(id: number): Row {
    return this.db.get('SELECT * FROM activities WHERE id = ?', id) ?? refuse(404, `There is no activity ${id}.`);
  }
}
