import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import { git, type GitOptions } from '../files/git';
import { EMBEDDED_ORIGIN, embeddedHub } from '../net/embedded';
import { temporaryPassword } from './commits';
import { ifOffered, type Web } from './web';

const SILENCE_SECONDS = 60;

/** Git cannot use a socket, so a port leads there while it runs. Whoever else finds the port still needs a password. */
async function throughPort<T>(use: (origin: string) => Promise<T>): Promise<T> {
  const { socket } = await embeddedHub();
  const bridge = createServer((client) => pipeline(client, connect(socket), client, () => {}));
  await once(bridge.listen(0, '127.0.0.1'), 'listening');
  return use(`http://127.0.0.1:${(bridge.address() as AddressInfo).port}`).finally(() => bridge.close());
}

/** Runs a git command that talks to a workspace, with a fresh temporary password. The password is stored nowhere. */
export async function gitWith(
  web: Web,
  workspace: string,
  args: string[],
  { cwd, writes }: Pick<GitOptions, 'cwd'> & { writes?: boolean },
): Promise<void> {
  web.checkAllowed(new URL(workspace));
  const asked = temporaryPassword(web, workspace);
  // A public workspace can be read without one.
  const password = await (writes ? asked : ifOffered(asked));
  const run = async (address: string, more: Record<string, string> = {}): Promise<void> => {
    const config = {
      'credential.helper': '',
      'http.followRedirects': 'false',
      'http.lowSpeedLimit': '1',
      'http.lowSpeedTime': String(SILENCE_SECONDS),
      ...(password && { [`http.${address}.extraHeader`]: `Authorization: ${password}` }),
      ...more,
    };
    await git(args, { cwd, config, signal: web.options.signal });
  };
  if (new URL(workspace).origin !== EMBEDDED_ORIGIN) return run(workspace);
  return throughPort((origin) =>
    run(workspace.replace(EMBEDDED_ORIGIN, origin), {
      [`url.${origin}/.insteadOf`]: `${EMBEDDED_ORIGIN}/`,
      'http.proxy': '',
    }),
  );
}
