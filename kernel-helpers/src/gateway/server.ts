// The page's only way to stores and repositories. Jupyter starts it on a private socket and puts it behind its login.
// It holds the tokens and never hands them out, and passes on none of the page's headers.
import fastify from 'fastify';
import { setTimeout } from 'node:timers/promises';
import { PhysiobookError, messageOf } from '../errors';
import { NetworkError } from '../net/http';
import { CALL_HEADER, type Answer } from './api';
import { curationCalls } from './curation-calls';
import { repositoryCalls } from './repository-calls';
import { storeCalls } from './store-calls';
import { WorkingFolder } from './working-folder';

/** Jupyter's proxy gives up on a request after a few minutes. */
const ANSWER_WITHIN_MS = 20_000;
/** A call whose page has stopped asking for it is cancelled. */
const ABANDONED_MS = 120_000;

interface Running {
  answer: Promise<Answer>;
  controller: AbortController;
  abandon: NodeJS.Timeout;
}

function failure(error: unknown): Answer {
  if (error instanceof PhysiobookError) return { error: error.message, isOffline: error instanceof NetworkError };
  console.error(error);
  return { error: `Physiobook itself has failed: ${messageOf(error)}. Please report it.`, isOffline: false };
}

export async function serveGateway(socket: string, root: string): Promise<void> {
  const working = new WorkingFolder(root);
  const handlers = new Map(
    Object.entries({ ...storeCalls(working), ...repositoryCalls(working), ...curationCalls(working) }),
  ) as Map<string, (given: unknown, signal: AbortSignal) => unknown>;
  const running = new Map<string, Running>();

  const end = (ticket: string): void => {
    clearTimeout(running.get(ticket)?.abandon);
    running.get(ticket)?.controller.abort();
    running.delete(ticket);
  };

  const start = (ticket: string, name: string, given: unknown): void => {
    const controller = new AbortController();
    const call = async (): Promise<Answer> => {
      const handle = handlers.get(name);
      if (!handle) throw new PhysiobookError('The page and the server are of different releases. Reload the page.');
      return { result: (await handle(given, controller.signal)) ?? null };
    };
    running.set(ticket, {
      answer: call().catch(failure),
      controller,
      abandon: globalThis.setTimeout(() => end(ticket), ABANDONED_MS),
    });
  };

  const answerTo = async (ticket: string): Promise<Answer> => {
    const call = running.get(ticket);
    if (!call) return { error: 'It was stopped before it had finished.', isOffline: false };
    call.abandon.refresh();
    const answer = await Promise.race([call.answer, setTimeout(ANSWER_WITHIN_MS, { isPending: true } as const)]);
    if (!('isPending' in answer)) end(ticket);
    return answer;
  };

  const app = fastify({ bodyLimit: 2 ** 24 });
  app.get('/', async () => 'Physiobook');
  app.post<{ Params: { name: string } }>('/:name', async ({ params: { name }, headers, body }, reply) => {
    const ticket = headers[CALL_HEADER];
    if (typeof ticket !== 'string') return reply.status(403).send({ error: `A call needs the header ${CALL_HEADER}.` });
    if (name === 'cancel') end(ticket);
    else if (name !== 'wait') start(ticket, name, body);
    return answerTo(ticket);
  });

  const stop = (): void => {
    for (const ticket of running.keys()) end(ticket);
    process.exit(0);
  };
  const jupyter = process.ppid;
  setInterval(() => process.ppid !== jupyter && stop(), 500);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stop);
  await app.listen({ path: socket });
}
