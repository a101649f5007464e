// Who is asking the repository: a program with a token or an OAuth signature, or a browser with a cookie.
import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { createHmac } from 'node:crypto';
import { NOBODY, identify, type Caller } from '../accounts/caller';
import { SCOPES } from '../accounts/tokens';
import type { Hub } from '../hub';
import { signedRequest } from '../oauth/signed-request';
import { randomKey } from '../secrets';

const SESSION_COOKIE = 'physiobook_session';

export const sessionIn = ({ headers }: FastifyRequest): string | undefined =>
  parse(headers.cookie ?? '')[SESSION_COOKIE];

export function setSession(hub: Hub, reply: FastifyReply, value: string): void {
  const secure = hub.originFor(reply.request).startsWith('https:');
  reply.header('set-cookie', serialize(SESSION_COOKIE, value, { path: '/', httpOnly: true, sameSite: 'lax', secure }));
}

/** What a form must send back. Another site can neither read it nor work it out. */
export const authenticatorFor = (hub: Hub, session: string): string =>
  createHmac('sha256', hub.formKey).update(session).digest('hex');

/** A browser that has not logged in gets a cookie too, so that the login form is safe as well. */
export function ensureSession(hub: Hub, reply: FastifyReply): string {
  const known = sessionIn(reply.request);
  const session = known ?? randomKey();
  if (!known) setSession(hub, reply, session);
  return session;
}

/** `form` is a body of form fields, which an OAuth signature covers. */
export function visitorOf(hub: Hub, request: FastifyRequest, form?: URLSearchParams): Caller {
  const signed = signedRequest(hub, request, form);
  if (signed) {
    const { account, profiles } = hub.oauth.accessFor(signed);
    return { account: hub.accounts.byId(account), scopes: SCOPES, scheme: 'oauth', profiles };
  }
  const caller = identify(hub, request.raw);
  const token = caller === NOBODY ? hub.tokens.find(sessionIn(request) ?? '', 'browser') : undefined;
  return token
    ? { account: hub.accounts.byId(token.account), scopes: token.scopes.split(' '), scheme: 'cookie' }
    : caller;
}
