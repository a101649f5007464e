// What every route of the repository shares: who may call it, its two forms, its forms' fields, and its errors.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import * as z from 'zod';
import { PhysiobookError } from '../../errors';
import { PMR_JSON } from '../../repository/collection';
import { NOBODY, signedIn, type Caller } from '../accounts/caller';
import type { Scope } from '../accounts/tokens';
import { MOST_JSON_BYTES } from '../api';
import type { Hub } from '../hub';
import { checkInScope, type Place } from '../oauth/scopes';
import { Refusal, asRefusal, refuse } from '../refusal';
import { isSameSecret } from '../secrets';
import { STYLE, collectionOf, htmlOf, type View, type ViewField } from './view';
import { authenticatorFor, ensureSession, sessionIn, visitorOf } from './visitor';

const JSON_TYPES = [PMR_JSON, 'application/json', 'application/vnd.collection+json'];
const MOST_FIELD_CHARACTERS = 10_000;
const PAGE_POLICY = `default-src 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'; base-uri 'none'; frame-ancestors 'none'`;

const TEMPLATE = z.object({
  template: z.object({ data: z.array(z.object({ name: z.string(), value: z.unknown().optional() })) }),
});

export interface Visit {
  caller: Caller;
  params: Record<string, string>;
  query: Record<string, unknown>;
  origin: string;
  /** Of the JSON that was asked for; `undefined` for HTML. */
  version?: 1 | 2;
  request: FastifyRequest;
  reply: FastifyReply;
}

export type Outcome =
  View | { redirect: string } | { body: string | Buffer | Readable; headers: Record<string, string> };

export interface Form extends Omit<View, 'fields' | 'error'> {
  /** By their short names. */
  fields: Record<string, Omit<ViewField, 'name' | 'type'> & { type?: ViewField['type'] }>;
  buttons: Record<string, [prompt: string, press: (values: Record<string, string>) => Outcome | Promise<Outcome>]>;
}

/** A fault in one field of a form. */
export class FieldError extends PhysiobookError {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** The first choice in `Accept` decides, as on the real server. */
function versionAsked({ headers: { accept = '' } }: FastifyRequest): 1 | 2 | 'unknown' | undefined {
  const choices = accept.split(',').map((choice) => ({
    type: choice.split(';')[0].trim(),
    version: /;\s*version=\s*([^;\s]+)/.exec(choice)?.[1] ?? '1',
    weight: Number(/;\s*q=([\d.]+)/.exec(choice)?.[1] ?? 1),
  }));
  const ranked = choices
    .filter(({ type }) => JSON_TYPES.includes(type) || /^(\*\/\*|text\/html)$/.test(type))
    .sort((a, b) => b.weight - a.weight);
  const first = ranked.find(({ version }) => version === '1' || version === '2');
  if (!first) return ranked.length > 0 ? 'unknown' : undefined;
  return JSON_TYPES.includes(first.type) ? (Number(first.version) as 1 | 2) : undefined;
}

/** `curl -d` labels JSON as a form, so the text itself decides. */
export function formIn({ body, headers }: FastifyRequest): URLSearchParams | undefined {
  const isForm =
    typeof body === 'string' &&
    headers['content-type']?.startsWith('application/x-www-form-urlencoded') &&
    !/^\s*\{/.test(body);
  return isForm ? new URLSearchParams(body) : undefined;
}

/** The fields of a posted form or template. */
export function postedIn(request: FastifyRequest): Map<string, string> {
  let entries: Iterable<readonly [string, unknown]> | undefined = formIn(request);
  try {
    entries ??= TEMPLATE.parse(JSON.parse(String(request.body)), { jitless: true }).template.data.map(
      ({ name, value }) => [name, value],
    );
  } catch {
    refuse(400, 'The body must be {"template": {"data": [{"name": …, "value": …}]}}.');
  }
  const textOf = (value: unknown): string =>
    Array.isArray(value) ? value.map(textOf).join('\n') : typeof value === 'object' ? '' : String(value ?? '');
  return new Map(Array.from(entries, ([name, value]) => [name, textOf(value)]));
}

export class Site {
  constructor(
    private readonly app: FastifyInstance,
    private readonly hub: Hub,
  ) {
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', { parseAs: 'string', bodyLimit: MOST_JSON_BYTES }, (_request, text, done) =>
      done(null, text),
    );
    app.setErrorHandler((error, request, reply) => {
      const { status, message, headers } = asRefusal(error);
      const version = versionAsked(request);
      if (
        status === 401 &&
        request.method === 'GET' &&
        request.headers.accept?.includes('text/html') &&
        !request.headers.authorization
      )
        return reply.redirect(`/login?came_from=${encodeURIComponent(request.url)}`);
      reply.status(status).headers(headers);
      if (version === undefined && !request.headers.accept?.includes('text/html'))
        return reply.type('text/plain; charset=utf-8').send(message);
      return this.send(
        { title: status === 404 ? 'Not found' : 'That cannot be done', error: { message } },
        { caller: NOBODY, origin: hub.originFor(request), version: version && 1, request, reply },
      );
    });
  }

  /** `place` is what an OAuth scope must name, and `scope` what a token must allow. An `open` route looks at no credentials. */
  route(
    methods: ('GET' | 'POST')[],
    url: string,
    place: Place | 'open',
    scope: Scope,
    handle: (visit: Visit) => Outcome | Promise<Outcome>,
  ): void {
    const { hub } = this;
    this.app.route({
      method: methods,
      url,
      handler: async (request, reply) => {
        const version = versionAsked(request);
        if (version === 'unknown') refuse(406, 'This hub has versions 1 and 2 of the JSON. Ask for one of those.');
        const caller = place === 'open' ? NOBODY : visitorOf(hub, request, formIn(request));
        if (caller.profiles) checkInScope(caller.profiles, place as Place, request.method);
        if (!caller.scopes.includes(scope) && signedIn(caller))
          refuse(403, `These credentials lack the scope "${scope}". Use a token that has it.`);
        const visit = {
          caller,
          params: request.params as Visit['params'],
          query: request.query as Visit['query'],
          origin: hub.originFor(request),
          version,
          request,
          reply,
        };
        return this.send(await handle(visit), visit);
      },
    });
  }

  page(url: string, place: Place, handle: (visit: Visit) => Outcome | Promise<Outcome>): void {
    this.route(['GET'], url, place, 'view', handle);
  }

  /** A fault in what was entered comes back in the form with a success status, as on the real server. */
  form(url: string, place: Place, scope: Scope, formFor: (visit: Visit) => Form | Promise<Form>): void {
    this.route(['GET', 'POST'], url, place, scope, async (visit) => {
      const form = await formFor(visit);
      const viewWith = (values: Record<string, string> = {}, error?: View['error']): View => ({
        ...form,
        error,
        fields: [
          ...Object.entries(form.fields).map(([name, field]): ViewField => {
            const type = field.type ?? (field.options ? 'Choice' : 'TextLine');
            return {
              ...field,
              name: `form.widgets.${name}`,
              type,
              value: type === 'Password' ? '' : (values[name] ?? field.value),
            };
          }),
          ...Object.entries(form.buttons).map(([name, [prompt]]): ViewField => ({
            name: `form.buttons.${name}`,
            prompt,
            type: 'Button',
          })),
        ],
      });
      if (visit.request.method !== 'POST') return viewWith();

      const posted = postedIn(visit.request);
      this.checkIntended(visit, posted);
      const values = Object.fromEntries(
        Object.entries(form.fields).map(([name, { value = '', type }]) => {
          const text = posted.get(`form.widgets.${name}`) ?? value;
          return [name, type === 'Password' ? text : text.trim()];
        }),
      );
      try {
        const pressed = Object.keys(form.buttons).find((name) => posted.has(`form.buttons.${name}`));
        if (!pressed)
          throw new PhysiobookError(
            `No button was pressed. Send one of ${Object.keys(form.buttons)
              .map((name) => `form.buttons.${name}`)
              .join(', ')}.`,
          );
        for (const [name, { required, options }] of Object.entries(form.fields)) {
          if (required && values[name] === '') throw new FieldError(name, 'Required input is missing.');
          if (values[name].length > MOST_FIELD_CHARACTERS)
            throw new FieldError(name, `Shorten it to ${MOST_FIELD_CHARACTERS} characters.`);
          if (options && values[name] !== '' && !options.some(([option]) => option === values[name]))
            throw new FieldError(name, `Choose one of ${options.map(([option]) => option).join(', ')}.`);
        }
        return await form.buttons[pressed][1](values);
      } catch (error) {
        if (
          !(error instanceof PhysiobookError) ||
          (error instanceof Refusal && error.status !== 400 && error.status !== 409)
        )
          throw error;
        const errors =
          error instanceof FieldError ? [{ name: `form.widgets.${error.field}`, message: error.message }] : undefined;
        return viewWith(values, { message: errors ? 'There were some errors.' : error.message, errors });
      }
    });
  }

  /** A browser sends its cookie with any site's form, so a change must also bring what only our own form holds. */
  checkIntended({ caller, request }: Visit, posted?: ReadonlyMap<string, string>): void {
    if (caller.account && caller.scheme !== 'cookie') return;
    const session = sessionIn(request);
    if (!session || !isSameSecret(posted?.get('_authenticator') ?? '', authenticatorFor(this.hub, session)))
      refuse(403, 'This form did not come from this hub, or is out of date. Load its page again.');
  }

  private send(
    outcome: Outcome,
    { caller, origin, version, request, reply }: Omit<Visit, 'params' | 'query'>,
  ): FastifyReply {
    if ('redirect' in outcome) return reply.redirect(outcome.redirect);
    if ('body' in outcome) return reply.headers(outcome.headers).send(outcome.body);
    const href = origin + request.url.split('?')[0];
    reply.header('vary', 'Accept');
    if (version)
      return reply
        .type(request.headers.accept?.includes(PMR_JSON) ? PMR_JSON : 'application/json')
        .send(Buffer.from(JSON.stringify(collectionOf(outcome, href))));
    const authenticator = outcome.fields ? authenticatorFor(this.hub, ensureSession(this.hub, reply)) : '';
    reply.headers({
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': PAGE_POLICY,
      'x-frame-options': 'DENY',
    });
    return reply.send(htmlOf(outcome, href, caller.account?.name, authenticator));
  }
}
