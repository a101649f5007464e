// Finds or starts the user's own hub. It lives as long as some process holds a lease on it, and a moment longer.
import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { PhysiobookError } from '../errors';
import { COMMAND_SCRIPT, userDataFolder } from '../files/folders';
import { reasonFor } from '../files/local-files';

/** What addresses on the embedded hub start with. Requests to it go to the private socket, never to the network. */
export const EMBEDDED_ORIGIN = 'http://physiobook.localhost';
export const LEASE_PATH = '/hub/lease';
/** The exit status of a hub that found another one serving its folder. */
export const ALREADY_SERVED = 75;

const START_MS = 60_000;

/** What a running embedded hub tells its owner. The token is good until that process ends. */
export interface HubAddress {
  socket: string;
  token: string;
  pid: number;
}

const embeddedFolder = (): string => resolve(userDataFolder(), 'hub');
export const addressFile = (folder: string): string => join(folder, 'running.json');

const leases = new Map<string, Promise<HubAddress>>();

function takeLease(folder: string, onEnd: () => void): Promise<HubAddress | undefined> {
  return new Promise((settle) => {
    let address: HubAddress;
    try {
      address = JSON.parse(readFileSync(addressFile(folder), 'utf8')) as HubAddress;
    } catch {
      return settle(undefined);
    }
    const headers = { authorization: `Bearer ${address.token}` };
    request({ socketPath: address.socket, path: LEASE_PATH, headers, agent: false }, (response) => {
      response.resume().on('error', () => {});
      if (response.statusCode !== 200) return settle(undefined);
      response.socket.on('close', onEnd).unref();
      settle(address);
    })
      .on('error', () => settle(undefined))
      .end();
  });
}

function startHub(folder: string, logFile: string): ChildProcess {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const log = openSync(logFile, 'a', 0o600);
    const child = spawn(process.execPath, [COMMAND_SCRIPT, 'embedded-hub', folder], {
      cwd: folder,
      detached: true,
      stdio: ['ignore', log, log],
      windowsHide: true,
    });
    closeSync(log);
    child.unref();
    return child;
  } catch (error) {
    throw new PhysiobookError(
      `Cannot keep the embedded hub in ${folder}: ${reasonFor(error)} You can also set PHYSIOBOOK_DATA to another folder.`,
    );
  }
}

async function connect(folder: string): Promise<HubAddress> {
  const logFile = join(folder, 'hub.log');
  let child: ChildProcess | undefined;
  for (const deadline = performance.now() + START_MS; performance.now() < deadline; await setTimeout(25)) {
    const address = await takeLease(folder, () => leases.delete(folder));
    if (address) return address;
    // The hub that was in the way may have been about to stop.
    if (!child || child.exitCode === ALREADY_SERVED) child = startHub(folder, logFile);
    else if (child.exitCode !== null || child.signalCode !== null) break;
  }
  const lastWords = readFileSync(logFile, 'utf8').trim().split('\n').at(-1);
  throw new PhysiobookError(`The embedded hub did not start. ${lastWords || `See ${logFile}.`}`);
}

export function embeddedHub(): Promise<HubAddress> {
  const folder = embeddedFolder();
  let lease = leases.get(folder);
  if (!lease) {
    leases.set(folder, (lease = connect(folder)));
    lease.catch(() => leases.delete(folder));
  }
  return lease;
}
