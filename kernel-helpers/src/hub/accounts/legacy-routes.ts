import * as z from 'zod';
import { created, type Route } from '../api';
import type { Hub } from '../hub';
import { refuse } from '../refusal';
import type { Account } from './accounts';
import { checkTerms, signedIn } from './caller';
import type { Token } from './tokens';

const SESSION = z.object({ sessionToken: z.string() });
const YES_OR_NO = z.union([z.boolean(), z.stringbool()]);
const name = z.string().max(256).optional();

const TERMS = `<!doctype html><title>Terms of use</title>
<p>This hub is run by its administrator, whose rules apply to it. Store only what you have the right to store, and keep
your password and your tokens to yourself.</p>`;

/** The sessions and signing keys of Synapse's API of 2013, for older scripts. */
export function legacyRoutes(route: Route, { accounts, tokens }: Hub): void {
  const session = (secret: unknown): Token =>
    tokens.find(String(secret), 'session') ?? refuse(401, 'Session token is not valid');
  const holderOf = ({ account }: Token): Account => accounts.byId(account) as Account;

  route('POST /auth/v1/session', 'open', async (call) => {
    const { email, password } = call.body(z.object({ email: z.string(), password: z.string() }));
    const { id, acceptsTerms } = await accounts.logIn(email, password, call.request.ip);
    return created(call, { sessionToken: tokens.issue(id, 'session'), acceptsTermsOfUse: String(acceptsTerms === 1) });
  });

  route('PUT /auth/v1/session', 'open', ({ body }) => {
    const token = session(body(SESSION).sessionToken);
    checkTerms(holderOf(token));
    tokens.renew(token);
  });

  // In 2013 a user's clients shared one token, so logging out ends every session.
  route('DELETE /auth/v1/session', 'open', ({ request, body }) => {
    const secret = request.headers.sessiontoken ?? body(SESSION.optional())?.sessionToken;
    tokens.revokeAll(session(secret).account, 'session');
  });

  route('POST /auth/v1/termsOfUse', 'open', ({ body }) => {
    const { sessionToken, acceptsTermsOfUse } = body(SESSION.extend({ acceptsTermsOfUse: YES_OR_NO }));
    accounts.acceptTerms(session(sessionToken).account, acceptsTermsOfUse);
  });

  route('GET /auth/v1/termsOfUse.html', 'open', ({ reply }) => {
    reply.type('text/html; charset=utf-8');
    return TERMS;
  });

  route('POST /auth/v1/user', 'authorize', (call) => {
    if (!signedIn(call.caller).isAdministrator) refuse(403, 'Only an administrator may add a user. Ask one.');
    const { email, ...profile } = call.body(
      z.object({ email: z.string(), firstName: name, lastName: name, displayName: name }),
    );
    created(call, accounts.add(email, email, profile));
  });

  route('POST /auth/v1/user/password', 'open', async ({ body }) => {
    const { sessionToken, password } = body(SESSION.extend({ password: z.string() }));
    await accounts.setPassword(session(sessionToken).account, password);
  });

  route('GET /auth/v1/secretKey', 'authorize', ({ caller }) => ({
    secretKey: accounts.secretKey(signedIn(caller).id),
  }));
  route('DELETE /auth/v1/secretKey', 'modify', ({ caller }) => accounts.dropSecretKey(signedIn(caller).id));
}
