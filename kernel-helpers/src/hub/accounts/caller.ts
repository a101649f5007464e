// Who is asking: by a bearer token, or by one of the two schemes of 2013.
import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Hub } from '../hub';
import type { Profile } from '../oauth/scopes';
import { Refusal, refuse } from '../refusal';
import { isSameSecret } from '../secrets';
import type { Account } from './accounts';
import { SCOPES, type Token } from './tokens';

const SIGNATURE_WINDOW_MS = 5 * 60_000;
const WITH_TIME_ZONE = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)$/;

export interface Caller {
  /** `undefined` for nobody. */
  account?: Account;
  scopes: readonly string[];
  scheme?: 'bearer' | 'session' | 'signature' | 'cookie' | 'oauth';
  /** All that an OAuth consumer may do. */
  profiles?: readonly Profile[];
}

export const NOBODY: Caller = { scopes: ['view', 'download'] };

/** The scheme of 2013 fixes these words, and wants them as plain text. */
export class LegacyRefusal extends Refusal {
  constructor() {
    super(401, 'The token provided was invalid or expired.', { 'www-authenticate': '"Digest" your email' });
  }
}

export function signedIn({ account }: Caller): Account {
  if (account) return account;
  throw new Refusal(401, 'This needs an account. Send a personal access token.', { 'www-authenticate': 'Bearer' });
}

export function checkTerms(account: Account): void {
  if (!account.acceptsTerms) refuse(403, 'Terms of use must be signed');
}

function holderOf(hub: Hub, token: Token, scheme: Caller['scheme']): Caller {
  const account = hub.accounts.byId(token.account) as Account;
  if (token.kind !== 'personal') checkTerms(account);
  return { account, scopes: token.scopes.split(' '), scheme };
}

function bearer(hub: Hub, secret: string): Caller {
  if (hub.owner && isSameSecret(secret, hub.owner.token))
    return { account: hub.accounts.byId(hub.owner.id), scopes: SCOPES, scheme: 'bearer' };
  const token = hub.tokens.find(secret, 'personal', 'access');
  if (token) return holderOf(hub, token, 'bearer');
  throw new Refusal(401, 'The token is wrong, revoked or expired.', {
    'www-authenticate': 'Bearer error="invalid_token"',
  });
}

/** The signature covers neither the method nor the body, so it may not make further credentials. */
function signer(hub: Hub, { headers, url = '' }: IncomingMessage): Caller {
  const [name, time, signature] = ['userid', 'signaturetimestamp', 'signature'].map((header) =>
    String(headers[header] ?? ''),
  );
  const account = hub.accounts.named(name);
  const isTimely = WITH_TIME_ZONE.test(time) && Math.abs(Date.parse(time) - Date.now()) <= SIGNATURE_WINDOW_MS;
  if (!account?.secretKey || !isTimely) throw new LegacyRefusal();
  const expected = createHmac('sha1', Buffer.from(account.secretKey, 'base64')).update(name + url.split('?')[0] + time);
  if (!isSameSecret(signature, expected.digest('base64'))) throw new LegacyRefusal();
  return { account, scopes: ['view', 'download', 'modify'], scheme: 'signature' };
}

/** Credentials that are given must be right, even where nobody would be let in. */
export function identify(hub: Hub, request: IncomingMessage): Caller {
  const { authorization, sessiontoken, signature } = request.headers;
  if (authorization !== undefined) return bearer(hub, /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '');
  if (signature !== undefined) return signer(hub, request);
  if (sessiontoken === undefined) return NOBODY;
  const token = hub.tokens.find(String(sessiontoken), 'session');
  if (!token) throw new LegacyRefusal();
  return holderOf(hub, token, 'session');
}
