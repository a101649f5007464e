import { AUTHENTICATED_USERS, PUBLIC } from '../../synapse/protocol';
import type { Database } from '../database';
import { refuse } from '../refusal';
import type { Account, Accounts, Principal } from './accounts';

export interface Member extends Principal {
  isManager: number;
}

export class Teams {
  constructor(
    private readonly db: Database,
    private readonly accounts: Accounts,
  ) {}

  find(id: number): Principal {
    const team = this.accounts.principal(id);
    return team?.kind === 'team' ? team : refuse(404, `There is no team ${id}.`);
  }

  /** Every principal whose rights this user has. */
  principalsOf(account: Account | undefined): number[] {
    if (!account) return [PUBLIC];
    return [
      PUBLIC,
      AUTHENTICATED_USERS,
      account.id,
      ...this.db.column<number>('SELECT team FROM members WHERE account = ?', account.id),
    ];
  }

  members(team: number): Member[] {
    return this.db.all(
      'SELECT principals.*, isManager FROM members JOIN principals ON id = account WHERE team = ? ORDER BY name',
      this.find(team).id,
    );
  }

  create(by: Account, name: string, description?: string): Principal {
    // An "@" would let a team pass for a user's address.
    if (!/^\w[\w .-]{1,254}[\w.]$/.test(name))
      refuse(400, "A team's name needs 3 to 256 letters, digits, spaces and _ . -.");
    const team = this.accounts.addPrincipal(name, 'team', { description, createdBy: String(by.id) });
    this.db.insert('members', { team, account: by.id, isManager: true });
    return this.find(team);
  }

  remove(by: Account, team: number): void {
    this.checkManager(by, team);
    this.db.run('DELETE FROM principals WHERE id = ?', team);
  }

  addMember(by: Account, team: number, account: number): void {
    this.checkManager(by, team);
    if (!this.accounts.byId(account)) refuse(404, `There is no user ${account}.`);
    this.db.run('INSERT OR IGNORE INTO members VALUES (?, ?, 0)', team, account);
  }

  removeMember(by: Account, team: number, account: number): void {
    if (account !== by.id) this.checkManager(by, team);
    if (!this.members(team).some(({ id, isManager }) => isManager && id !== account))
      refuse(400, 'A team cannot lose its manager. Delete the team instead.');
    this.db.run('DELETE FROM members WHERE team = ? AND account = ?', team, account);
  }

  private checkManager(by: Account, team: number): void {
    if (!this.members(team).some(({ id, isManager }) => isManager && id === by.id) && !by.isAdministrator)
      refuse(403, "Only the team's manager may do this.");
  }
}
