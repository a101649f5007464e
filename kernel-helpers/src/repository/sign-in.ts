// The three steps of OAuth 1.0a: a request token, the user's consent in a browser, and an access token.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { PhysiobookError } from '../errors';
import { saveCredentials } from '../net/credentials';
import { authorization, type KeyPair } from './oauth';
import { RepositoryError, type Web } from './web';

const USUAL_SCOPES = ['collection', 'search', 'workspace_tempauth', 'workspace_full'];
/** As long as a request token lasts. */
const CONSENT_MS = 180_000;

export interface Consent {
  /** The page on which the user agrees. */
  address: string;
  /** Trades the verifier for an access token, and keeps that. */
  finish(verifier: string): Promise<void>;
}

async function tokenFrom(
  web: Web,
  address: string,
  sign: (method: string, url: URL) => string,
  advice: string,
): Promise<KeyPair> {
  const reply = await web.fetch(address, { accept: '*/*', authorize: sign }).catch((error: unknown) => {
    throw error instanceof RepositoryError && error.status < 500
      ? new RepositoryError(`${error.message.split('. ')[0]}. ${advice}`, error.status)
      : error;
  });
  const answer = new URLSearchParams(reply.body.toString().trim());
  const [key, secret] = [answer.get('oauth_token'), answer.get('oauth_token_secret')];
  if (key && secret) return { key, secret };
  throw new RepositoryError(
    `${reply.url.origin} gave no OAuth token. Check that it is a repository.`,
    reply.response.statusCode,
  );
}

/** `callback` is `oob` for a code that the user copies. */
export async function askConsent(
  web: Web,
  root: string,
  consumer: KeyPair,
  callback = 'oob',
  scopes: readonly string[] = USUAL_SCOPES,
): Promise<Consent> {
  const scope = encodeURIComponent(scopes.map((name) => `${root}/oauth_scope/${name}`).join(','));
  const requested = await tokenFrom(
    web,
    `${root}/OAuthRequestToken?scope=${scope}`,
    (method, url) => authorization(method, url, consumer, undefined, { oauth_callback: callback }),
    "Check the consumer's key and secret, its callback domain, the scopes, and this computer's clock.",
  );
  return {
    address: `${root}/OAuthAuthorizeToken?oauth_token=${encodeURIComponent(requested.key)}`,
    async finish(verifier) {
      const sign = (method: string, url: URL): string =>
        authorization(method, url, consumer, requested, { oauth_verifier: verifier.trim() });
      const token = await tokenFrom(
        web,
        `${root}/OAuthGetAccessToken`,
        sign,
        'The code is wrong, or older than three minutes. Sign in again.',
      );
      saveCredentials('repository', root, { consumer, token });
    },
  };
}

/** Signs in through a callback to a port of this computer. `show` is given the page that the user must open. */
export async function signInByCallback(
  web: Web,
  root: string,
  consumer: KeyPair,
  port: number,
  scopes: readonly string[] | undefined,
  show: (address: string) => void,
): Promise<void> {
  const server = createServer();
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(() => {
    throw new PhysiobookError(
      `Cannot listen on port ${port} for the callback. Stop whatever uses it, or sign in without one.`,
    );
  });
  try {
    const consent = await askConsent(web, root, consumer, `http://127.0.0.1:${port}/callback`, scopes);
    const expected = new URL(consent.address).searchParams.get('oauth_token');
    const answered = new Promise<string | null>((resolve) => {
      setTimeout(() => resolve(null), CONSENT_MS).unref();
      server.on('request', ({ url = '' }, response) => {
        const query = new URLSearchParams(url.split('?')[1]);
        if (query.get('oauth_token') !== expected) return void response.writeHead(404).end();
        response
          .writeHead(200, { 'content-type': 'text/plain' })
          .end('You can close this page.', () => resolve(query.get('oauth_verifier')));
      });
    });
    show(consent.address);
    const verifier = await answered;
    if (!verifier)
      throw new PhysiobookError(
        'Access was denied, or not granted within three minutes. Sign in again to have another go.',
      );
    await consent.finish(verifier);
  } finally {
    server.close().closeAllConnections();
  }
}

export const forgetToken = (root: string): void => saveCredentials('repository', root);
