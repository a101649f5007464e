import type { FastifyRequest } from 'fastify';
import { baseString } from '../../repository/oauth';
import type { Hub } from '../hub';
import { refuse } from '../refusal';
import { percentDecoded } from '../../text';

/** A request with well-formed OAuth parameters, of which nothing has been checked yet. */
export interface SignedRequest {
  consumerKey: string;
  tokenKey: string;
  /** In seconds. */
  timestamp: number;
  nonce: string;
  signature: string;
  base: string;
  /** Any parameter, from the header, the query or the form. */
  get(name: string): string | undefined;
}

/** RFC 5849, section 3.5. `undefined` for a request that is not signed. */
export function signedRequest(hub: Hub, request: FastifyRequest, form?: URLSearchParams): SignedRequest | undefined {
  const header = /^OAuth(?: (.*))?$/i.exec(request.headers.authorization ?? '');
  const inHeader = Array.from(
    header?.[1]?.matchAll(/([^\s=,]+)="([^"]*)"/g) ?? [],
    ([, name, value]) => [percentDecoded(name), percentDecoded(value)] as const,
  );
  const address = hub.originFor(request) + request.url;
  const url = URL.canParse(address) ? new URL(address) : refuse(400, 'The Host header is not a host.');
  const sent = [...inHeader.filter(([name]) => name !== 'realm'), ...(form ?? [])];
  const all = [...sent, ...url.searchParams];
  const get = (name: string): string | undefined => all.find(([given]) => given === name)?.[1];
  // The page for consent has oauth_token in its query, and is not signed.
  if (!header && get('oauth_consumer_key') === undefined && get('oauth_signature') === undefined) return undefined;

  const names = all.map(([name]) => name).filter((name) => name.startsWith('oauth_'));
  if (new Set(names).size < names.length) refuse(400, 'An OAuth parameter is given twice.');
  const required = (name: string): string =>
    get(`oauth_${name}`) || refuse(400, `The parameter oauth_${name} is missing.`);
  const [consumerKey, timestamp, nonce, signature] = ['consumer_key', 'timestamp', 'nonce', 'signature'].map(required);
  if (required('signature_method') !== 'HMAC-SHA1') refuse(400, 'The only signature method is HMAC-SHA1.');
  if ((get('oauth_version') ?? '1.0') !== '1.0') refuse(400, 'The only oauth_version is 1.0.');
  if (!/^\d{1,12}$/.test(timestamp)) refuse(400, 'oauth_timestamp must be whole seconds since 1970.');
  if (nonce.length < 8 || nonce.length > 64) refuse(400, 'oauth_nonce needs from 8 to 64 characters.');
  return {
    consumerKey,
    tokenKey: get('oauth_token') ?? '',
    timestamp: Number(timestamp),
    nonce,
    signature,
    base: baseString(request.method, url, sent),
    get,
  };
}
