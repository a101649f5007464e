// Requests to repositories: credentials for their own server only, redirects, and plain words for each way to fail.
import { PhysiobookError } from '../errors';
import { savedCredentials } from '../net/credentials';
import { EMBEDDED_ORIGIN, embeddedHub } from '../net/embedded';
import { headerOf, isLoopback, plainText, readBody, send, serverName, type HttpResponse } from '../net/http';
import { serviceNamed, tokenFor } from '../synapse/service';
import { isUnder, isWebAddress, signedInRoots } from './addresses';
import { PMR_JSON, readCollection } from './collection';
import { authorization } from './oauth';
import type { Page } from './types';

/** With its own type alone, the real server refuses to list a container of workspaces. */
const ACCEPT = `${PMR_JSON}, application/json`;
const MOST_REDIRECTS = 10;
const MOST_BYTES = 32 * 2 ** 20;
const TIMEOUT_MS = 30_000;
const LOGIN_PAGE = /\/(require_login|login_form|login)$/;

/** A repository refused a request, or answered with something else than was asked for. */
export class RepositoryError extends PhysiobookError {
  override name = 'RepositoryError';

  /** @internal */
  constructor(
    message: string,
    /** The HTTP status. A form's errors come with 200. */
    readonly status: number,
  ) {
    super(message);
  }
}

export interface WebOptions {
  signal?: AbortSignal;
  /** How long a server may stay silent, in milliseconds. The default is 30,000. */
  timeout?: number;
  /** @internal The only addresses that may be reached. */
  allows?: (url: URL) => boolean;
}

export interface WebRequest {
  method?: 'GET' | 'POST';
  body?: string;
  accept?: string;
  contentType?: string;
  mostBytes?: number;
  /** In place of the user's own credentials. It is called again after each redirect within the server. */
  authorize?: (method: string, url: URL) => string;
  /** Whether to ask again as nobody when the credentials are refused. The default is to do so for GET. */
  isPublic?: boolean;
}

export interface Reply {
  url: URL;
  response: HttpResponse;
  body: Buffer;
  /** Whether a POST was answered with the address of its outcome. */
  isSeeOther: boolean;
}

async function credentialsFor(method: string, url: URL): Promise<string | undefined> {
  if (url.origin === EMBEDDED_ORIGIN) return `Bearer ${(await embeddedHub()).token}`;
  const chosen = process.env.PHYSIOBOOK_SERVICE && serviceNamed(process.env.PHYSIOBOOK_SERVICE).name;
  const root = [...signedInRoots(), chosen ?? ''].find((known) => isWebAddress(known) && isUnder(url, known));
  if (root === undefined) return undefined;
  const { consumer, token } = savedCredentials('repository')[root] ?? {};
  if (consumer && token) return authorization(method, url, consumer, token);
  // A hub has the same accounts for its repository as for its store.
  const bearer = await tokenFor(serviceNamed(root), root === chosen);
  return bearer && `Bearer ${bearer}`;
}

export const isHtml = ({ response, body }: Reply): boolean =>
  /html/i.test(headerOf(response, 'content-type')) || /^\s*<(!doctype\s+)?html/i.test(body.toString('utf8', 0, 200));

export function jsonIn({ body }: Reply): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}

/** An address as messages show it. The key of a shared link is a secret. */
export const shown = (url: URL): string => url.origin + url.pathname.replace(/\/shared\/[^/]+/, '/shared/…');

function refusal(reply: Reply, status: number, wasSigned: boolean): RepositoryError {
  const reason = plainText(
    readCollection(jsonIn(reply), reply.url.href)?.error ??
      (/^text\/plain/.test(headerOf(reply.response, 'content-type')) ? reply.body.toString() : ''),
  );
  const advice = (): string => {
    if (status === 404) return 'Check the address; if it is private, sign in.';
    if (status === 401 || status === 403)
      return wasSigned
        ? "Your sign-in may be revoked, or not cover this. Sign in again, and check this computer's clock."
        : 'It is private. Sign in.';
    return status >= 500 || status === 429 ? 'Try later.' : 'Check the address.';
  };
  return new RepositoryError(`${shown(reply.url)} answered ${status}. ${reason || advice()}`, status);
}

export class Web {
  constructor(readonly options: WebOptions = {}) {}

  /** Rejects unless the last answer is a success. */
  async fetch(address: string, request: WebRequest = {}): Promise<Reply> {
    const { method = 'GET', isPublic = method === 'GET', authorize } = request;
    const { reply, status, wasSigned } = await this.follow(address, request, true);
    if (status < 300) return reply;
    // The real server refuses a token outside its scope even where it would let anybody in.
    const again =
      wasSigned && isPublic && !authorize && (status === 401 || status === 403)
        ? await this.follow(address, request, false)
        : undefined;
    if (again && again.status < 300) return again.reply;
    throw refusal(reply, status, wasSigned);
  }

  async page(address: string, request?: WebRequest): Promise<Page> {
    return pageIn(await this.fetch(address, request));
  }

  checkAllowed(url: URL): void {
    if (this.options.allows?.(url) === false)
      throw new PhysiobookError(
        `${url.origin} is not among the repositories in the settings. Add it under Settings, Physiobook Models.`,
      );
  }

  private async follow(
    address: string,
    request: WebRequest,
    signs: boolean,
  ): Promise<{ reply: Reply; status: number; wasSigned: boolean }> {
    if (!isWebAddress(address))
      throw new PhysiobookError(`"${address}" is no web address. Give one that starts with https://.`);
    const { accept = ACCEPT, contentType = PMR_JSON, mostBytes = MOST_BYTES, authorize } = request;
    const { signal, timeout: timeoutMs = TIMEOUT_MS } = this.options;
    const first = new URL(address);
    let { method = 'GET', body } = request;
    for (let [url, redirects] = [first, 0]; redirects <= MOST_REDIRECTS; redirects++) {
      this.checkAllowed(url);
      // A signature covers the address, so each request gets its own.
      const own = (): string | undefined => (url.hostname === first.hostname ? authorize?.(method, url) : undefined);
      const credentials = authorize ? own() : signs ? await credentialsFor(method, url) : undefined;
      const headers = {
        accept,
        ...(method === 'POST' && { 'content-type': contentType }),
        ...(credentials && { authorization: credentials }),
      };
      const response = await send(url, { method, headers, body, signal, timeoutMs });
      const reply = {
        url,
        response,
        body: await readBody(url, response, mostBytes),
        isSeeOther: method !== (request.method ?? 'GET'),
      };
      const [status, location, wasSigned] = [
        response.statusCode,
        headerOf(response, 'location'),
        credentials !== undefined,
      ];
      if (![301, 302, 303, 307, 308].includes(status) || !URL.canParse(location, url.href) || !location)
        return { reply, status, wasSigned };
      const next = new URL(location, url);
      if (LOGIN_PAGE.test(next.pathname)) return { reply, status: 403, wasSigned };
      if (next.origin !== url.origin && (next.origin === EMBEDDED_ORIGIN || (isLoopback(next) && !isLoopback(url))))
        throw new RepositoryError(
          `${serverName(url)} redirects to this computer, which is not followed. Check the address.`,
          status,
        );
      if (status === 302 || status === 303) [method, body] = ['GET', undefined];
      url = next;
    }
    throw new RepositoryError(`${shown(first)} redirects without end. Check the address.`, 508);
  }
}

/** Rejects with the page's own error, whatever status it came with. */
export function pageIn(reply: Reply): Page {
  const { page, error } = readCollection(jsonIn(reply), reply.url.href) ?? {};
  if (error !== undefined)
    throw new RepositoryError(`${shown(reply.url)} reports: ${error}`, reply.response.statusCode);
  if (page) return page;
  const what = isHtml(reply) ? 'a web page' : 'something else';
  throw new RepositoryError(
    `${shown(reply.url)} answered with ${what}, and not with a repository's data. Check the address, and that the network needs no login of its own.`,
    reply.response.statusCode,
  );
}

/** Turns a refusal into `undefined`. A server that cannot be reached is still an error. */
export const ifOffered = <T>(request: Promise<T>): Promise<T | undefined> =>
  request.catch((error: unknown) =>
    error instanceof RepositoryError && error.status < 500 ? undefined : Promise.reject(error as Error),
  );
