import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { PhysiobookError, messageOf } from '../errors';
import { pluginsAround } from '../files/plugin-packages';
import { jupyterEnvironment } from '../lab/environment';
import { ensurePython } from '../lab/python';
import { embeddedHub } from '../net/embedded';

const GRACE_MS = 10_000;

function pluginFolders(folder: string): string[] {
  try {
    return pluginsAround(folder, '.').flatMap(({ jupyter }) => jupyter ?? []);
  } catch (error) {
    console.error(`JupyterLab starts without plugins. ${messageOf(error)}`);
    return [];
  }
}

export async function lab(args: string[]): Promise<void> {
  const folder = args.length > 0 && !args[0].startsWith('-') ? args[0] : '.';
  if (!existsSync(folder)) throw new PhysiobookError(`There is no folder ${folder}. Create it, or check the path.`);
  const python = ensurePython();
  // JupyterLab is of use without the hub, and its panels say what is wrong.
  embeddedHub().catch((error: unknown) => console.error(messageOf(error)));
  const asRoot = process.getuid?.() === 0 && !args.includes('--allow-root') ? ['--allow-root'] : [];
  // In a process group of its own, Jupyter does not see Ctrl-C, and so does not stop to ask for a confirmation.
  const server = spawn(python, ['-m', 'jupyterlab', ...asRoot, ...args], {
    env: { ...jupyterEnvironment(python, pluginFolders(folder)), PHYSIOBOOK_LAUNCHER: String(process.pid) },
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: process.platform !== 'win32',
  });
  let isStopping = false;
  const stop = (): void => {
    if (isStopping) return;
    isStopping = true;
    server.kill('SIGTERM');
    setTimeout(() => server.kill('SIGKILL'), GRACE_MS).unref();
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  // The shell that npm runs a script in may die of a signal without passing it on.
  const parent = process.ppid;
  if (process.env.npm_lifecycle_event) setInterval(() => process.ppid !== parent && stop(), 500).unref();
  const [code] = (await once(server, 'exit')) as [number | null];
  if (code !== 0 && !isStopping)
    throw new PhysiobookError('JupyterLab has stopped with an error; its messages are above.');
}
