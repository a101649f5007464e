import type { AddressInfo } from 'node:net';
import { PhysiobookError, messageOf } from '../errors';
import { DataFolder, FolderInUse } from '../hub/data-folder';
import { serveEmbedded } from '../hub/embedded';
import { Hub } from '../hub/hub';
import { createServer } from '../hub/server';
import { ALREADY_SERVED } from '../net/embedded';
import { dataPath } from './options';

interface Flags {
  data?: string;
  port: number;
  host: string;
  url?: string;
}

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program has that port. Choose another with --port.',
  EACCES: 'that port needs privileges. Choose one above 1023.',
  ERR_SOCKET_BAD_PORT: 'a port is a whole number up to 65535.',
};

function publicOrigin(url: string): string {
  const { origin, href } = URL.canParse(url) ? new URL(url) : { origin: '', href: '' };
  if (origin.startsWith('http') && href === `${origin}/`) return origin;
  throw new PhysiobookError('--url needs an address without a path, such as https://hub.example.org.');
}

export async function hubCommand({ data, port, host, url }: Flags): Promise<void> {
  const address = url === undefined ? undefined : publicOrigin(url);
  const app = createServer(new Hub(new DataFolder(dataPath({ data })), address));
  await app.listen({ port, host }).catch((error: NodeJS.ErrnoException) => {
    throw new PhysiobookError(
      `Cannot listen on ${host}, port ${port}: ${REASONS[error.code ?? ''] ?? `${messageOf(error)}. Check --host.`}`,
    );
  });
  const bound = (app.server.address() as AddressInfo).port;
  console.log(`The hub is listening on http://${host.includes(':') ? `[${host}]` : host}:${bound}`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
}

export async function embeddedHubCommand(folder: string): Promise<void> {
  await serveEmbedded(folder).catch((error: unknown) => {
    if (error instanceof FolderInUse) process.exitCode = ALREADY_SERVED;
    throw error;
  });
}
