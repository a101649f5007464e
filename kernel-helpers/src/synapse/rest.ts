// Calls to one service: its token, its errors, and when a call may be tried again.
import { setTimeout } from 'node:timers/promises';
import { PhysiobookError } from '../errors';
import { EMBEDDED } from '../net/address';
import {
  NetworkError,
  headerOf,
  networkError,
  plainText,
  readBody,
  send,
  serverName,
  type HttpResponse,
} from '../net/http';
import { HUB_HEADER } from './protocol';
import type { Service } from './service';

const MOST_ANSWER_BYTES = 32 * 2 ** 20;
const TRIES = 7;
/** Where nothing listens, the user should hear of it soon. */
const TRIES_UNHEARD = 4;
const FIRST_WAIT_MS = 200;
const MOST_WAIT_MS = 30_000;
const REFETCHES = 8;

/** The service refused a call. */
export class SynapseError extends PhysiobookError {
  override name = 'SynapseError';

  /** @internal */
  constructor(
    message: string,
    /** The HTTP status. */
    readonly status: number,
    /** @internal */
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof SynapseError && statuses.includes(error.status);

/** Turns a refusal with one of these statuses into `undefined`. */
export const unless = <T>(call: Promise<T>, ...statuses: number[]): Promise<T | undefined> =>
  call.catch((error: unknown) => (hasStatus(error, ...statuses) ? undefined : Promise.reject(error as Error)));

/** Runs `change`, which fetches and then writes, again whenever someone else has written in between. */
export async function refetching<T>(change: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await change();
    } catch (error) {
      if (tries === REFETCHES || !hasStatus(error, 409, 412)) throw error;
      await setTimeout(Math.random() * 20 * tries);
    }
  }
}

function retryAfterMs(response: HttpResponse): number {
  const text = headerOf(response, 'retry-after');
  return (/^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now()) || 0;
}

export interface CallOptions {
  /**
   * For a call that would make a second object if it were repeated. A hub recognises the key; any other service is
   * asked again only when it surely has not acted.
   */
  idempotencyKey?: string;
  timeoutMs?: number;
}

export class Rest {
  private isHub = false;

  constructor(
    readonly service: Service,
    readonly token: () => Promise<string | undefined>,
    readonly signal?: AbortSignal,
  ) {}

  repo<T>(method: string, path: string, body?: object, options?: CallOptions): Promise<T> {
    return this.call(method, new URL(this.service.repo + path), body, options);
  }

  file<T>(method: string, path: string, body?: object, options?: CallOptions): Promise<T> {
    return this.call(method, new URL(this.service.file + path), body, options);
  }

  /** Tries again after 429, 5xx and broken connections, with waits that double. */
  async retrying<T>(attempt: () => Promise<T>, isRepeatable = (): boolean => true): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await attempt();
      } catch (error) {
        const isBusy =
          error instanceof SynapseError && (error.status === 429 || (error.status >= 500 && error.status !== 507));
        const isUnheard = error instanceof NetworkError && !error.mayHaveArrived;
        const isUntouched = isUnheard || hasStatus(error, 429);
        const isPassing = isBusy || (error instanceof NetworkError && error.isPassing);
        if (tries >= (isUnheard ? TRIES_UNHEARD : TRIES) || !isPassing || !(isUntouched || isRepeatable())) throw error;
        const wait = Math.max(
          FIRST_WAIT_MS * 2 ** (tries - 1) * (0.5 + Math.random() / 2),
          isBusy ? error.retryAfterMs : 0,
        );
        await setTimeout(Math.min(wait, MOST_WAIT_MS), undefined, { signal: this.signal }).catch((stop: unknown) => {
          throw networkError(new URL(this.service.repo), stop);
        });
      }
    }
  }

  async refusal(url: URL, response: HttpResponse): Promise<SynapseError> {
    const { statusCode: status } = response;
    const text = (await readBody(url, response, MOST_ANSWER_BYTES)).toString();
    const token = await this.token();
    let reason = '';
    try {
      reason = String((JSON.parse(text) as { reason?: string }).reason ?? '');
    } catch {
      // A proxy's error page says no more than its status.
    }
    const { name } = this.service;
    const signIn = name === EMBEDDED ? '' : `Sign in with "physiobook login ${name}".`;
    const advice = status === 401 || (status === 403 && !token) ? signIn : status >= 429 && !reason ? 'Try later.' : '';
    const words = plainText(token ? reason.replaceAll(token, '…') : reason) || (advice ? '' : 'Check the address.');
    const message = [`${serverName(url).replace(/^the/, 'The')} answered ${status}.`, words, advice]
      .filter(Boolean)
      .join(' ');
    return new SynapseError(message, status, retryAfterMs(response));
  }

  private call<T>(
    method: string,
    url: URL,
    body?: object,
    { idempotencyKey, timeoutMs }: CallOptions = {},
  ): Promise<T> {
    const attempt = async (): Promise<T> => {
      const token = await this.token();
      const headers = {
        accept: 'application/json',
        ...(body && { 'content-type': 'application/json; charset=UTF-8' }),
        ...(token && { authorization: `Bearer ${token}` }),
        ...(idempotencyKey && { 'idempotency-key': idempotencyKey }),
      };
      const response = await send(url, {
        method,
        headers,
        body: body && JSON.stringify(body),
        signal: this.signal,
        timeoutMs,
      });
      this.isHub ||= HUB_HEADER in response.headers;
      if (response.statusCode >= 300) throw await this.refusal(url, response);
      const text = (await readBody(url, response, MOST_ANSWER_BYTES)).toString();
      try {
        return (text === '' ? undefined : JSON.parse(text)) as T;
      } catch {
        throw new PhysiobookError(`${serverName(url)} did not answer as Synapse does. Check the address.`);
      }
    };
    return this.retrying(attempt, () => idempotencyKey === undefined || this.isHub);
  }
}
