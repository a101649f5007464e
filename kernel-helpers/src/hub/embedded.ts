// The hub that the library starts for its one user, on a socket that only that user can open.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '../files/atomic-write';
import { EMBEDDED_ORIGIN, LEASE_PATH, addressFile, type HubAddress } from '../net/embedded';
import { DataFolder } from './data-folder';
import { Hub } from './hub';
import { isSameSecret, randomKey } from './secrets';
import { createServer } from './server';

const FIRST_LEASE_MS = 30_000;
const LINGER_MS = 2000;
/** A socket's path may have about 100 bytes. */
const LONGEST_FOLDER = 60;

function loginName(): string {
  try {
    return /^[A-Za-z0-9][\w.-]{0,63}/.exec(userInfo().username)?.[0] ?? 'owner';
  } catch {
    return 'owner';
  }
}

/** The first account, with every role. */
function ownerOf({ accounts, db }: Hub): number {
  return db.transaction(() => {
    const [first] = db.column<number | null>('SELECT min(id) FROM accounts WHERE isAdministrator');
    if (first !== null) return first;
    const { id } = accounts.named(loginName()) ?? accounts.add(loginName());
    for (const role of ['administrator', 'curator']) accounts.setRole(id, role, true);
    return id;
  });
}

function privateSocket(): string {
  if (process.platform === 'win32') return `\\\\.\\pipe\\physiobook-${randomKey()}`;
  const folder = mkdtempSync(join(Buffer.byteLength(tmpdir()) > LONGEST_FOLDER ? '/tmp' : tmpdir(), 'physiobook-hub-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'socket');
}

/** Serves until the last lease has ended. */
export async function serveEmbedded(folder: string): Promise<void> {
  const hub = new Hub(new DataFolder(folder), EMBEDDED_ORIGIN);
  const app = createServer(hub);
  const address: HubAddress = { socket: privateSocket(), token: randomKey(), pid: process.pid };
  hub.owner = { id: ownerOf(hub), token: address.token };

  const stop = (): void => {
    rmSync(addressFile(folder), { force: true });
    process.exit(0);
  };
  let leases = 0;
  let idle = setTimeout(stop, FIRST_LEASE_MS);
  app.get(LEASE_PATH, (request, reply) => {
    if (!isSameSecret(request.headers.authorization ?? '', `Bearer ${address.token}`))
      return void reply.status(401).send();
    leases++;
    clearTimeout(idle);
    request.socket.setTimeout(0).on('close', () => --leases === 0 && (idle = setTimeout(stop, LINGER_MS)));
    reply.hijack().raw.writeHead(200).flushHeaders();
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stop);
  await app.listen({ path: address.socket });
  writeAtomically(addressFile(folder), JSON.stringify(address), 0o600);
}
