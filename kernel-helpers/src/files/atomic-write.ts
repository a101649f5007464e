import { randomUUID } from 'node:crypto';
import { readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';

const draftPrefix = (path: string): string => `.${basename(path).slice(0, 100)}.${hostname()}.`;

/** A name beside `path` to write under, so that a rename can put the whole file in place at once. */
export function temporaryPath(path: string): string {
  return join(dirname(path), `${draftPrefix(path)}${process.pid}.${randomUUID().slice(0, 8)}.tmp`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes the drafts of `path` that killed processes on this machine have left. */
export function removeAbandonedDrafts(path: string): void {
  const prefix = draftPrefix(path);
  for (const name of readdirSync(dirname(path))) {
    const pid = name.startsWith(prefix) ? /^(\d+)\.\w{8}\.tmp$/.exec(name.slice(prefix.length))?.[1] : undefined;
    if (pid && !isRunning(Number(pid))) rmSync(join(dirname(path), name), { force: true });
  }
}

export function writeAtomically(path: string, data: string | Uint8Array, mode?: number): void {
  const temporary = temporaryPath(path);
  try {
    writeFileSync(temporary, data, { mode });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
