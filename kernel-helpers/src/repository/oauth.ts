// OAuth 1.0a signatures with HMAC-SHA1, as in RFC 5849. The client makes them, and the hub checks them.
import { createHmac, randomBytes } from 'node:crypto';

export type Parameters = readonly (readonly [name: string, value: string])[];

export interface KeyPair {
  key: string;
  secret: string;
}

/** Section 3.6. */
const percentEncode = (text: string): string =>
  encodeURIComponent(Buffer.from(text).toString()).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

const inOrder = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Section 3.4.1. `parameters` are those of the header and of a form body; the URL brings its own. */
export function baseString(method: string, url: URL, parameters: Parameters): string {
  const normalised = [...url.searchParams, ...parameters]
    .filter(([name]) => name !== 'oauth_signature')
    .map(([name, value]) => [percentEncode(name), percentEncode(value)])
    .sort((a, b) => inOrder(a[0], b[0]) || inOrder(a[1], b[1]))
    .map((pair) => pair.join('='));
  return [method.toUpperCase(), url.origin + url.pathname, normalised.join('&')].map(percentEncode).join('&');
}

/** Section 3.4.2. */
export function signature(base: string, consumerSecret: string, tokenSecret = ''): string {
  return createHmac('sha1', `${percentEncode(consumerSecret)}&${percentEncode(tokenSecret)}`)
    .update(base)
    .digest('base64');
}

/** The `Authorization` header for one request. */
export function authorization(
  method: string,
  url: URL,
  consumer: KeyPair,
  token?: KeyPair,
  extra: Record<string, string> = {},
): string {
  const parameters = Object.entries({
    oauth_consumer_key: consumer.key,
    ...(token && { oauth_token: token.key }),
    oauth_signature_method: 'HMAC-SHA1',
    oauth_timestamp: String(Math.floor(Date.now() / 1000)),
    oauth_nonce: randomBytes(12).toString('hex'),
    oauth_version: '1.0',
    ...extra,
  });
  parameters.push(['oauth_signature', signature(baseString(method, url, parameters), consumer.secret, token?.secret)]);
  return `OAuth ${parameters.map(([name, value]) => `${name}="${percentEncode(value)}"`).join(', ')}`;
}
