// What every route of the Synapse API shares: who may call it, its JSON, and its errors.
import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import type { ZodType } from 'zod';
import { toDotPath } from 'zod/v4/core';
import { LegacyRefusal, NOBODY, identify, signedIn, type Caller } from './accounts/caller';
import type { Scope } from './accounts/tokens';
import type { Hub } from './hub';
import { asRefusal, refuse } from './refusal';

export const MOST_JSON_BYTES = 2 ** 20;
const MOST_IN_A_PAGE = 1000;

export interface Call {
  caller: Caller;
  params: Record<string, string>;
  query: Record<string, string | undefined>;
  /** The request's JSON, once it fits the schema. */
  body<T>(schema: ZodType<T>): T;
  /** The hub's root, as this caller reaches it. */
  origin: string;
  request: FastifyRequest;
  reply: FastifyReply;
}

/**
 * Adds a route such as `GET /repo/v1/entity/:id`. `scope` is what a token must allow; an `open` route looks at no
 * credentials. The handler's changes are one transaction, up to its first await.
 */
export type Route = (line: `${HTTPMethods} /${string}`, scope: Scope | 'open', handle: (call: Call) => unknown) => void;

export function parsed<T>(schema: ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value, { jitless: true });
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  return refuse(400, `${toDotPath(path) || "The request's body"}: ${message}.`);
}

export function wholeNumber(text: string | number | undefined | null, what: string): number {
  return /^\d{1,15}$/.test(String(text)) ? Number(text) : refuse(400, `${what} must be a whole number.`);
}

/** The part of a list that `offset` and `limit` ask for. */
export function offsetPage<T>(
  all: readonly T[],
  { offset = '0', limit = '10' }: Call['query'],
): { totalNumberOfResults: number; results: T[] } {
  const start = wholeNumber(offset, 'offset');
  return {
    totalNumberOfResults: all.length,
    results: all.slice(start, start + Math.min(wholeNumber(limit, 'limit'), MOST_IN_A_PAGE)),
  };
}

export function tokenPage<T>(
  all: readonly T[],
  token: string | undefined | null,
  size = 50,
): { items: T[]; nextPageToken?: string } {
  const start = wholeNumber(token || 0, 'nextPageToken');
  return {
    items: all.slice(start, start + size),
    nextPageToken: start + size < all.length ? String(start + size) : undefined,
  };
}

function callerFor(hub: Hub, request: FastifyRequest, scope: Scope | 'open'): Caller {
  if (scope === 'open') return NOBODY;
  const caller = identify(hub, request.raw);
  if (caller.scopes.includes(scope)) return caller;
  signedIn(caller);
  return refuse(403, `These credentials lack the scope "${scope}". Use a token that has it.`);
}

export function routerFor(app: FastifyInstance, hub: Hub): Route {
  app.setErrorHandler((error, _request, reply) => {
    const { status, message, headers } = asRefusal(error);
    const reason =
      status === 413
        ? `The request is too large. JSON may have up to ${MOST_JSON_BYTES} bytes, and a part the size that its upload gave.`
        : message;
    return reply
      .status(status)
      .headers(headers)
      .send(error instanceof LegacyRefusal ? reason : { reason });
  });
  return (line, scope, handle) => {
    const [method, url] = line.split(' ');
    app.route({
      method,
      url,
      async handler(request, reply) {
        const query = Object.fromEntries(
          Object.entries(request.query as object).map(([name, value]) => [name, String(value)]),
        );
        const call: Call = {
          caller: callerFor(hub, request, scope),
          params: request.params as Call['params'],
          query,
          body: (schema) => parsed(schema, request.body),
          origin: hub.originFor(request),
          request,
          reply,
        };
        const answer = await (method === 'GET' ? handle(call) : hub.db.transaction(() => handle(call)));
        if (answer === undefined && reply.statusCode === 200) reply.status(204);
        return reply.send(answer);
      },
    });
  };
}

/** Clients label their JSON in many ways, and send that label with an empty body too. */
export function acceptJson(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    '*',
    { parseAs: 'string', bodyLimit: MOST_JSON_BYTES },
    async (_: FastifyRequest, text: string) => {
      try {
        return text === '' ? undefined : (JSON.parse(text) as unknown);
      } catch {
        return refuse(400, "The request's body is not valid JSON.");
      }
    },
  );
}

/** Leaves the body as a stream, for the route to read and to limit. */
export function acceptStreams(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
}

export function created<T>({ reply }: Call, object: T): T {
  reply.status(201);
  return object;
}

/** Clients write `null` for a field that they leave out. */
export const optional = <T>(schema: ZodType<T>): ZodType<T | undefined> =>
  schema.nullish().transform((value) => value ?? undefined);
