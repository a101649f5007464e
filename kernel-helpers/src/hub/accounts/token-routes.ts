import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { created, tokenPage, wholeNumber, type Call, type Route } from '../api';
import { isoTime } from '../database';
import type { Hub } from '../hub';
import { refuse } from '../refusal';
import { signedIn } from './caller';
import { SCOPES, isLive, type Token } from './tokens';

const LOGIN = z.object({ username: z.string(), password: z.string() });
const NEW_PASSWORD = z.object({ username: z.string(), currentPassword: z.string(), newPassword: z.string() });
const NEW_TOKEN = z.object({ name: z.string().max(256).nullish(), scope: z.array(z.enum(SCOPES)).min(1).nullish() });

const recordOf = (token: Token): object => ({
  id: String(token.id),
  userId: String(token.account),
  name: token.name,
  scopes: token.scopes.split(' '),
  createdOn: isoTime(token.createdOn),
  lastUsed: isoTime(token.renewedOn),
  state: isLive(token) ? 'ACTIVE' : 'EXPIRED',
});

/** Logging in, and personal access tokens, as today's Synapse has them. */
export function tokenRoutes(route: Route, { accounts, tokens }: Hub): void {
  const ownTokens = ({ caller }: Call): Token[] => tokens.of(signedIn(caller).id, 'personal');
  const named = (call: Call): Token =>
    ownTokens(call).find(({ id }) => id === wholeNumber(call.params.id, "A token's id")) ??
    refuse(404, 'You have no such token.');

  route('POST /auth/v1/login2', 'open', async (call) => {
    const { username, password } = call.body(LOGIN);
    const { id, acceptsTerms } = await accounts.logIn(username, password, call.request.ip);
    return created(call, { accessToken: tokens.issue(id, 'access'), acceptsTermsOfUse: acceptsTerms === 1 });
  });

  route('POST /auth/v1/termsOfUse2', 'open', ({ body }) => {
    const token = tokens.find(body(z.object({ accessToken: z.string() })).accessToken, 'access', 'personal');
    accounts.acceptTerms(token?.account ?? refuse(401, 'The token is wrong, revoked or expired.'), true);
  });

  route('POST /auth/v1/user/changePassword', 'open', async ({ body, request }) => {
    const { username, currentPassword, newPassword } = body(NEW_PASSWORD);
    await accounts.setPassword((await accounts.logIn(username, currentPassword, request.ip)).id, newPassword);
  });

  route('POST /auth/v1/personalAccessToken', 'authorize', (call) => {
    const { name, scope } = call.body(NEW_TOKEN);
    const scopes = (scope ?? ['view', 'download', 'modify']).filter((wanted) => call.caller.scopes.includes(wanted));
    return created(call, { token: tokens.issue(signedIn(call.caller).id, 'personal', name ?? randomUUID(), scopes) });
  });

  route('GET /auth/v1/personalAccessToken', 'view', (call) => {
    const { items, nextPageToken } = tokenPage(ownTokens(call), call.query.nextPageToken);
    return { results: items.map(recordOf), nextPageToken };
  });

  route('GET /auth/v1/personalAccessToken/:id', 'view', (call) => recordOf(named(call)));

  route('DELETE /auth/v1/personalAccessToken/:id', 'authorize', (call) => {
    const { account, id } = named(call);
    tokens.revoke(account, id);
  });
}
