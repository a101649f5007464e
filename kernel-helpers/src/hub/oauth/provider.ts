import { signature, type KeyPair } from '../../repository/oauth';
import type { Database } from '../database';
import { refuse } from '../refusal';
import { isSameSecret, randomKey } from '../secrets';
import { allowsCallback, type Consumer, type Consumers } from './consumers';
import type { Profile } from './scopes';
import type { SignedRequest } from './signed-request';

const REQUEST_TOKEN_MS = 180_000;
const WINDOW_SECONDS = 300;

export interface OAuthToken extends KeyPair {
  kind: 'request' | 'access';
  consumer: string;
  /** Who has agreed to it. */
  account: number | null;
  callback: string;
  verifier: string | null;
  /** JSON: the scope profiles as they were when the token was asked for. */
  profiles: string;
  createdOn: number;
}

export const profilesOf = ({ profiles }: OAuthToken): Profile[] => JSON.parse(profiles) as Profile[];

/** The server's side of RFC 5849. */
export class OAuthProvider {
  constructor(
    private readonly db: Database,
    private readonly consumers: Consumers,
  ) {}

  requestToken(signed: SignedRequest, origin: string): KeyPair {
    const callback =
      signed.get('oauth_callback') || refuse(400, 'The parameter oauth_callback is missing. Give an address, or oob.');
    const consumer = this.check(signed, '', 401);
    if (!allowsCallback(consumer, callback, origin)) refuse(400, 'Callback is not approved for the client.');
    this.db.run("DELETE FROM oauthTokens WHERE kind = 'request' AND createdOn < ?", Date.now() - REQUEST_TOKEN_MS);
    return this.issue({
      kind: 'request',
      consumer: consumer.key,
      callback,
      profiles: JSON.stringify(this.consumers.profilesFor(signed.get('scope'))),
    });
  }

  /** A request token that nobody has answered yet. */
  waiting(key: string): OAuthToken | undefined {
    const token = this.find(key, 'request');
    return token?.account === null ? token : undefined;
  }

  /** Gives the verifier. */
  approve({ key }: OAuthToken, account: number): string {
    const verifier = randomKey(12);
    this.db.update('oauthTokens', { key }, { account, verifier });
    return verifier;
  }

  accessToken(signed: SignedRequest): KeyPair {
    const verifier = signed.get('oauth_verifier') || refuse(400, 'The parameter oauth_verifier is missing.');
    const { key, consumer, account, profiles, verifier: expected } = this.checkWithToken(signed, 'request', 401);
    if (!expected || !isSameSecret(verifier, expected))
      refuse(401, 'The verifier is wrong, or the user has not granted access.');
    return this.db.transaction(() => {
      this.remove(key);
      return this.issue({ kind: 'access', consumer, account, callback: '', profiles });
    });
  }

  accessFor(signed: SignedRequest): { account: number; profiles: Profile[] } {
    const token = this.checkWithToken(signed, 'access', 403);
    return { account: token.account as number, profiles: profilesOf(token) };
  }

  grantedBy(account: number): OAuthToken[] {
    return this.db.all("SELECT * FROM oauthTokens WHERE account = ? AND kind = 'access' ORDER BY createdOn", account);
  }

  remove(key: string): void {
    this.db.run('DELETE FROM oauthTokens WHERE key = ?', key);
  }

  private issue(fields: Partial<OAuthToken>): KeyPair {
    const token = { key: randomKey(12), secret: randomKey() };
    this.db.insert('oauthTokens', { ...fields, ...token, createdOn: Date.now() });
    return token;
  }

  private find(key: string, kind: OAuthToken['kind']): OAuthToken | undefined {
    const token = this.db.get<OAuthToken>('SELECT * FROM oauthTokens WHERE key = ? AND kind = ?', key, kind);
    return token && (kind === 'access' || Date.now() <= token.createdOn + REQUEST_TOKEN_MS) ? token : undefined;
  }

  private checkWithToken(signed: SignedRequest, kind: OAuthToken['kind'], status: number): OAuthToken {
    const token = this.find(signed.tokenKey, kind);
    if (token?.consumer !== signed.consumerKey)
      refuse(status, 'The OAuth token is unknown, expired or revoked. Sign in again.');
    this.check(signed, token.secret, status);
    return token;
  }

  /** A nonce is kept on disk for as long as its timestamp would be taken, so not even a restart allows a replay. */
  private check(
    { consumerKey, tokenKey, timestamp, nonce, base, signature: given }: SignedRequest,
    tokenSecret: string,
    status: number,
  ): Consumer {
    const [consumer, now] = [this.consumers.find(consumerKey), Math.floor(Date.now() / 1000)];
    if (!consumer || !isSameSecret(given, signature(base, consumer.secret, tokenSecret)))
      refuse(status, "The OAuth signature is wrong. Check the consumer's key and secret.");
    if (Math.abs(timestamp - now) > WINDOW_SECONDS)
      refuse(status, `The OAuth timestamp is more than ${WINDOW_SECONDS} seconds off. Check the clock.`);
    const isNew = this.db.transaction(() => {
      this.db.run('DELETE FROM nonces WHERE timestamp < ?', now - WINDOW_SECONDS);
      return (
        this.db.run('INSERT OR IGNORE INTO nonces VALUES (?, ?, ?, ?)', timestamp, nonce, consumerKey, tokenKey) > 0
      );
    });
    return isNew ? consumer : refuse(status, 'This request has been seen before. Sign each one anew.');
  }
}
