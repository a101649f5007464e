import { randomBytes, randomUUID } from 'node:crypto';
import type { Database } from '../database';
import { refuse } from '../refusal';
import { hashPassword, matchesPassword } from '../secrets';
import { LoginThrottle } from './throttle';
import { SCOPES, type Tokens } from './tokens';

const PASSWORD_LENGTH = { least: 8, most: 1024 };
const ROLE_COLUMNS = { administrator: 'isAdministrator', curator: 'isCurator' } as const;

export type Role = keyof typeof ROLE_COLUMNS;

/** A user, a team, or one of the two built-in groups. */
export interface Principal {
  id: number;
  name: string;
  kind: 'user' | 'team' | 'group';
  etag: string;
  createdOn: number;
  /** JSON. */
  profile: string;
}

export interface Account extends Principal {
  email: string | null;
  passwordHash: string | null;
  secretKey: string | null;
  acceptsTerms: number;
  isAdministrator: number;
  isCurator: number;
}

const EVERY_ACCOUNT = 'SELECT * FROM principals JOIN accounts USING (id)';

export class Accounts {
  private readonly throttle = new LoginThrottle();

  constructor(private readonly db: Database) {}

  byId(id: number): Account | undefined {
    return this.db.get(`${EVERY_ACCOUNT} WHERE id = ?`, id);
  }

  /** By user name or e-mail address. */
  named(name: string): Account | undefined {
    return this.db.get(`${EVERY_ACCOUNT} WHERE name = ?1 OR email = ?1`, name);
  }

  principal(id: number): Principal | undefined {
    return this.db.get('SELECT * FROM principals WHERE id = ?', id);
  }

  principalNamed(name: string): Principal | undefined {
    return this.named(name) ?? this.db.get('SELECT * FROM principals WHERE name = ?', name);
  }

  principals(): Principal[] {
    return this.db.all('SELECT * FROM principals ORDER BY name');
  }

  addPrincipal(name: string, kind: Principal['kind'], profile: object): number {
    this.checkFree(name);
    return this.db.insert('principals', {
      name,
      kind,
      etag: randomUUID(),
      createdOn: Date.now(),
      profile: JSON.stringify(profile),
    });
  }

  add(name: string, email = name.includes('@') ? name : undefined, profile = {}): Account {
    if (!/^[A-Za-z0-9][\w.@+-]{0,63}$/.test(name))
      refuse(
        400,
        `${JSON.stringify(name)} cannot be a user name. Use up to 64 letters, digits and _ . @ + -, and start with a letter or a digit.`,
      );
    if (email !== undefined && !/^[^\s@]{1,64}@[^\s@]{1,190}$/.test(email))
      refuse(400, `${JSON.stringify(email)} is no e-mail address. Correct it, or leave it out.`);
    return this.db.transaction(() => {
      if (email !== undefined) this.checkFree(email);
      const id = this.addPrincipal(name, 'user', profile);
      this.db.insert('accounts', { id, email });
      return this.byId(id) as Account;
    });
  }

  setProfile(id: number, profile: object): void {
    this.db.update('principals', { id }, { profile: JSON.stringify(profile), etag: randomUUID() });
  }

  setRole(id: number, role: string, hasIt: boolean): void {
    if (!Object.hasOwn(ROLE_COLUMNS, role)) refuse(400, `There is no role "${role}". Give administrator or curator.`);
    this.db.update('accounts', { id }, { [ROLE_COLUMNS[role as Role]]: hasIt });
  }

  acceptTerms(id: number, accepts: boolean): void {
    this.db.update('accounts', { id }, { acceptsTerms: accepts });
  }

  /** It also ends whatever was opened with the old password. */
  async setPassword(id: number, password: string): Promise<void> {
    checkPassword(password);
    const passwordHash = await hashPassword(password);
    this.db.transaction(() => {
      this.db.update('accounts', { id }, { passwordHash });
      this.db.run("DELETE FROM tokens WHERE account = ? AND kind != 'personal'", id);
    });
  }

  /** `from` is the address that the attempt came from. */
  async logIn(name: string, password: string, from: string): Promise<Account> {
    const account = this.named(name);
    const forgive = this.throttle.count(account?.name ?? name.toLowerCase(), from);
    if (!(await matchesPassword(password, account?.passwordHash))) refuse(401, 'The name or the password is wrong.');
    forgive();
    return account as Account;
  }

  /** Where a form or git has only a name and a password, a personal token may stand in for the password. */
  async logInWith(
    tokens: Tokens,
    name: string,
    secret: string,
    from: string,
  ): Promise<{ account: Account; scopes: readonly string[] }> {
    const token = tokens.find(secret, 'personal');
    return token
      ? { account: this.byId(token.account) as Account, scopes: token.scopes.split(' ') }
      : { account: await this.logIn(name, secret, from), scopes: SCOPES };
  }

  /** The key for signed requests, made on first use. */
  secretKey(id: number): string {
    this.db.run(
      'UPDATE accounts SET secretKey = ? WHERE id = ? AND secretKey IS NULL',
      randomBytes(64).toString('base64'),
      id,
    );
    return this.byId(id)?.secretKey as string;
  }

  dropSecretKey(id: number): void {
    this.db.update('accounts', { id }, { secretKey: null });
  }

  private checkFree(name: string): void {
    if (this.principalNamed(name)) refuse(409, `The name "${name}" is taken. Choose another.`);
  }
}

export function checkPassword(password: string): void {
  const { least, most } = PASSWORD_LENGTH;
  if (password.length < least || password.length > most)
    refuse(400, `A password needs from ${least} to ${most} characters.`);
}
