import type { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { PhysiobookError, messageOf } from '../errors';
import { EMBEDDED_ORIGIN, embeddedHub } from './embedded';

export interface HttpRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array | Readable;
  signal?: AbortSignal;
  /** How long the server may stay silent. */
  timeoutMs?: number;
}

export type HttpResponse = Dispatcher.ResponseData;

const TIMEOUT_MS = 60_000;
const CONNECT_MS = 15_000;

/** No answer came. */
export class NetworkError extends PhysiobookError {
  override name = 'NetworkError';

  constructor(
    message: string,
    /** Whether the server may have acted on the request all the same. */
    readonly mayHaveArrived: boolean,
    /** Whether waiting a moment could help. */
    readonly isPassing: boolean,
  ) {
    super(message);
  }
}

export const isLoopback = ({ hostname }: URL): boolean => /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/.test(hostname);

/** How messages name a server. Paths are left out, since a signed one is a secret. */
export const serverName = ({ origin, host }: URL): string => (origin === EMBEDDED_ORIGIN ? 'the embedded hub' : host);

export function networkError(url: URL, error: unknown): PhysiobookError {
  if (error instanceof PhysiobookError) return error;
  const { code = '', name } = error as NodeJS.ErrnoException;
  const server = serverName(url);
  if (name === 'AbortError') return new PhysiobookError('It was stopped before it had finished.');
  if (/^(ENOTFOUND|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|UND_ERR_CONNECT_TIMEOUT|ETIMEDOUT)$/.test(code))
    return new NetworkError(`Cannot reach ${server}. Check the address and the network.`, code === 'ETIMEDOUT', false);
  if (/^(ECONNREFUSED|ENOENT)$/.test(code))
    return new NetworkError(`Cannot reach ${server}: nothing answers. Check that it is running.`, false, true);
  if (/TIMEOUT$/.test(code))
    return new NetworkError(`There was no answer from ${server} in time. Try later.`, true, true);
  if (/CERT|SSL|TLS|SIGNATURE/.test(code)) {
    const advice = 'Check the address; NODE_EXTRA_CA_CERTS can name a private authority.';
    return new NetworkError(`There is no secure connection to ${server} (${code}). ${advice}`, false, false);
  }
  return new NetworkError(`The connection to ${server} broke (${messageOf(error)}). Try again.`, true, true);
}

const dispatchers = new Map<string, Dispatcher>();

async function dispatcherFor(url: URL): Promise<Dispatcher> {
  const { Agent, EnvHttpProxyAgent } = await import('undici');
  const socketPath = url.origin === EMBEDDED_ORIGIN ? (await embeddedHub()).socket : undefined;
  const key = socketPath ?? (isLoopback(url) ? 'loopback' : 'network');
  if (!dispatchers.has(key)) {
    const options = { connect: { socketPath, timeout: CONNECT_MS } };
    dispatchers.set(key, key === 'network' ? new EnvHttpProxyAgent(options) : new Agent(options));
  }
  return dispatchers.get(key) as Dispatcher;
}

/** One request. It follows no redirect, so the caller decides where its credentials go. */
export async function send(url: URL, request: HttpRequest = {}): Promise<HttpResponse> {
  const { method = 'GET', headers, body, signal, timeoutMs = TIMEOUT_MS } = request;
  if (!/^https?:$/.test(url.protocol))
    throw new PhysiobookError(`A ${url.protocol} address cannot be fetched. Use https.`);
  try {
    const response = await (
      await dispatcherFor(url)
    ).request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: { 'user-agent': 'physiobook', ...headers },
      body,
      signal,
      headersTimeout: timeoutMs,
      bodyTimeout: timeoutMs,
    });
    // Whoever reads the body gets its error; one that nobody reads must not end the process.
    response.body.on('error', () => {});
    return response;
  } catch (error) {
    throw networkError(url, error);
  }
}

export const headerOf = ({ headers }: HttpResponse, name: string): string => String(headers[name] ?? '');

export async function readBody(url: URL, { body }: HttpResponse, mostBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > mostBytes)
        throw new PhysiobookError(
          `The answer from ${serverName(url)} is larger than the limit of ${mostBytes / 2 ** 20} MB. Check the address.`,
        );
      chunks.push(chunk);
    }
  } catch (error) {
    throw networkError(url, error);
  }
  return Buffer.concat(chunks);
}

/** A server's words, made safe for a terminal and short enough to read. */
export const plainText = (text: string, most = 500): string =>
  text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, most);
