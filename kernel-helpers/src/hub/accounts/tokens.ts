import { hashOf } from '../../files/hashes';
import type { Database } from '../database';
import { randomKey } from '../secrets';

export const SCOPES = ['view', 'download', 'modify', 'authorize'] as const;
export type Scope = (typeof SCOPES)[number];

const HOUR_MS = 3_600_000;
const MOST_OF_A_KIND = 100;

/** How long each kind lasts after it was last renewed. Using a personal token renews it. */
const LIFE_MS = {
  personal: 180 * 24 * HOUR_MS,
  access: 24 * HOUR_MS,
  session: 24 * HOUR_MS,
  browser: 24 * HOUR_MS,
  /** A temporary password, for the workspace in its name. */
  git: HOUR_MS / 6,
};
export type TokenKind = keyof typeof LIFE_MS;

export interface Token {
  id: number;
  account: number;
  kind: TokenKind;
  name: string;
  /** Separated by spaces. */
  scopes: string;
  createdOn: number;
  renewedOn: number;
}

export const isLive = ({ kind, renewedOn }: Token): boolean => Date.now() < renewedOn + LIFE_MS[kind];

/** Bearer tokens. They are random, so a plain hash of each is safe to store. */
export class Tokens {
  constructor(private readonly db: Database) {}

  issue(account: number, kind: TokenKind, name = '', scopes: readonly string[] = SCOPES): string {
    const [secret, now] = [`pb_${randomKey()}`, Date.now()];
    this.db.transaction(() => {
      const hash = hashOf('sha256', secret);
      this.db.insert('tokens', { hash, account, kind, name, scopes: scopes.join(' '), createdOn: now, renewedOn: now });
      for (const { id } of this.of(account, kind).slice(MOST_OF_A_KIND)) this.revoke(account, id);
    });
    return secret;
  }

  /** The token, if it is live and of one of these kinds. */
  find(secret: string, ...kinds: TokenKind[]): Token | undefined {
    const token = this.db.get<Token>('SELECT * FROM tokens WHERE hash = ?', hashOf('sha256', secret));
    if (!token || !kinds.includes(token.kind) || !isLive(token)) return undefined;
    if (token.kind === 'personal' && Date.now() > token.renewedOn + HOUR_MS) this.renew(token);
    return token;
  }

  /** The most recently used first. */
  of(account: number, kind: TokenKind): Token[] {
    return this.db.all(
      'SELECT * FROM tokens WHERE account = ? AND kind = ? ORDER BY renewedOn DESC, id DESC',
      account,
      kind,
    );
  }

  renew({ id }: Token): void {
    this.db.update('tokens', { id }, { renewedOn: Date.now() });
  }

  revoke(account: number, id: number): boolean {
    return this.db.run('DELETE FROM tokens WHERE account = ? AND id = ?', account, id) > 0;
  }

  /** With no kind, all of them. */
  revokeAll(account: number, kind?: TokenKind): void {
    this.db.run('DELETE FROM tokens WHERE account = ?1 AND kind = coalesce(?2, kind)', account, kind);
  }
}
