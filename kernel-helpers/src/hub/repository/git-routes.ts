// Git's smart HTTP protocol, served by git's own upload-pack and receive-pack.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Caller } from '../accounts/caller';
import { acceptStreams } from '../api';
import type { Hub } from '../hub';
import { checkInScope } from '../oauth/scopes';
import { visitorOf } from '../pages/visitor';
import { Refusal, asRefusal, refuse } from '../refusal';
import type { BareRepository } from './bare';

const SERVICES = ['git-upload-pack', 'git-receive-pack'];

type GitRequest = FastifyRequest<{ Params: { name: string }; Querystring: { service?: string } }>;

const challenge = (message: string): Refusal =>
  new Refusal(401, message, { 'www-authenticate': 'Basic realm="Physiobook hub"' });

/** Git sends a name with a temporary password for this workspace, a personal token, or the account's own password. */
async function callerOf(hub: Hub, request: GitRequest, workspace: string): Promise<Caller> {
  const basic = /^Basic (.*)$/i.exec(request.headers.authorization ?? '');
  if (!basic) return visitorOf(hub, request);
  const [name, ...rest] = Buffer.from(basic[1], 'base64').toString().split(':');
  const temporary = hub.tokens.find(rest.join(':'), 'git');
  if (temporary?.name === workspace)
    return { account: hub.accounts.byId(temporary.account), scopes: temporary.scopes.split(' ') };
  return hub.accounts.logInWith(hub.tokens, name, rest.join(':'), request.ip).catch((error: unknown) => {
    throw error instanceof Refusal && error.status === 401
      ? challenge('The password is wrong, or has expired.')
      : error;
  });
}

async function repositoryFor(hub: Hub, request: GitRequest, service: string): Promise<BareRepository> {
  const [workspace, isPush] = [hub.workspaces.named(request.params.name), service === 'git-receive-pack'];
  const { account, scopes, profiles, scheme } = await callerOf(hub, request, workspace?.name ?? '');
  // The same answer whether it is private or not there at all.
  if (!account && (isPush || !workspace || !hub.workspaces.rightsOf(account)(workspace, 'read')))
    throw challenge('This needs a name and a password.');
  if (isPush && (scheme === 'cookie' || profiles)) refuse(403, 'A push needs a temporary password or a token.');
  if (profiles) checkInScope(profiles, 'Workspace/files', 'GET');
  if (!scopes.includes(isPush ? 'modify' : 'download')) refuse(403, "This token's scopes do not allow that.");
  return hub.workspaces.repositoryOf(hub.workspaces.get(account, request.params.name, isPush ? 'write' : 'read'));
}

const protocolOf = ({ headers }: GitRequest): NodeJS.ProcessEnv => ({
  GIT_PROTOCOL: headers['git-protocol'] === 'version=2' ? 'version=2' : '',
});

export function gitRoutes(app: FastifyInstance, hub: Hub): void {
  acceptStreams(app);
  app.setErrorHandler((error, _request, reply) => {
    const { status, message, headers } = asRefusal(error);
    return reply.status(status).headers(headers).type('text/plain; charset=utf-8').send(`${message}\n`);
  });
  const answer = (reply: FastifyReply, type: string, chunks: AsyncIterable<Uint8Array | string>): FastifyReply =>
    reply.type(`application/x-${type}`).send(Readable.from(chunks, { objectMode: false }));

  app.get('/workspace/:name/info/refs', async (request: GitRequest, reply) => {
    const service =
      SERVICES.find((known) => known === request.query.service) ??
      refuse(400, "Only git's smart protocol is served. Use a newer git.");
    const repository = await repositoryFor(hub, request, service);
    const env = protocolOf(request);
    async function* advertisement(): AsyncGenerator<Uint8Array | string> {
      const line = `# service=${service}\n`;
      if (!env.GIT_PROTOCOL || service === 'git-receive-pack')
        yield `${(line.length + 4).toString(16).padStart(4, '0')}${line}0000`;
      yield* repository.start([service.slice(4), '--stateless-rpc', '--advertise-refs', repository.path], env).stdout;
    }
    return answer(reply, `${service}-advertisement`, advertisement());
  });

  for (const service of SERVICES) {
    app.post(`/workspace/:name/${service}`, async (request: GitRequest, reply) => {
      // A browser may remember a password, but no other site's page can send this type.
      if (request.headers['content-type'] !== `application/x-${service}-request`)
        refuse(415, 'This address is for git.');
      const repository = await repositoryFor(hub, request, service);
      const child = repository.start([service.slice(4), '--stateless-rpc', repository.path], protocolOf(request));
      const body = Readable.from(request.raw.iterator({ destroyOnReturn: false }));
      pipeline([body, ...(request.headers['content-encoding'] === 'gzip' ? [createGunzip()] : []), child.stdin], () =>
        request.raw.resume(),
      );
      async function* result(): AsyncGenerator<Uint8Array> {
        if (service === 'git-upload-pack') return yield* child.stdout;
        // The push is acknowledged only once the workspace shows it.
        const report = (await child.stdout.toArray()) as Uint8Array[];
        await repository.pointHeadAtBranch();
        yield* report;
      }
      return answer(reply, `${service}-result`, result());
    });
  }
}
