import { URLExt } from '@jupyterlab/coreutils';
import { ServerConnection } from '@jupyterlab/services';
import { CALL_HEADER, GATEWAY_PATH, type Answer, type Calls } from './library';

export class CallError extends Error {
  constructor(
    message: string,
    /** Whether the cause is that some server cannot be reached. */
    readonly isOffline: boolean,
  ) {
    super(message);
  }
}

async function post(name: string, ticket: string, given: unknown = {}): Promise<Answer> {
  const settings = ServerConnection.makeSettings();
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json', [CALL_HEADER]: ticket },
    body: JSON.stringify(given),
  };
  const response = await ServerConnection.makeRequest(
    URLExt.join(settings.baseUrl, GATEWAY_PATH, name),
    request,
    settings,
  ).catch(() => {
    throw new CallError('The Jupyter server does not answer. Check that it is running.', true);
  });
  if (response.ok) return (await response.json()) as Answer;
  throw new CallError(
    `Physiobook's part of the Jupyter server answered ${response.status}. See its log. A JupyterLab not started by "physiobook lab" needs the steps in docs/install.md.`,
    false,
  );
}

/** Calls the server's side, which holds the tokens and talks to the services. */
export async function call<Name extends keyof Calls>(
  name: Name,
  given: Parameters<Calls[Name]>[0],
  signal?: AbortSignal,
): Promise<ReturnType<Calls[Name]>> {
  const ticket = crypto.getRandomValues(new Uint32Array(4)).join('-');
  const cancel = (): void => void post('cancel', ticket).catch(() => {});
  signal?.addEventListener('abort', cancel);
  try {
    let answer = await post(name, ticket, given);
    while ('isPending' in answer) answer = await post('wait', ticket);
    if ('error' in answer) throw new CallError(answer.error, answer.isOffline);
    return answer.result as ReturnType<Calls[Name]>;
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}
