// What was fetched, by its address, so that a notebook runs again offline.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../files/atomic-write';
import { userCacheFolder } from '../files/folders';
import { hashOf } from '../files/hashes';

const CACHE_FORMAT = 1;

export interface Fetched {
  /** Where it really lies. */
  url: string;
  bytes: Uint8Array;
}

const folder = (): string => join(userCacheFolder(), 'repository');
const pathOf = (key: string): string => join(folder(), hashOf('sha256', key));

/** A file is a line of JSON and then the bytes. One that is damaged counts as missing. */
export function readCached(key: string): Fetched | undefined {
  try {
    const content = readFileSync(pathOf(key));
    const bytes = content.subarray(content.indexOf('\n') + 1);
    const { format, url, sha256 } = JSON.parse(content.toString('utf8', 0, content.indexOf('\n'))) as Record<
      string,
      unknown
    >;
    return format === CACHE_FORMAT && sha256 === hashOf('sha256', bytes) ? { url: String(url), bytes } : undefined;
  } catch {
    return undefined;
  }
}

export function writeCached(key: string, { url, bytes }: Fetched): void {
  const header = JSON.stringify({ format: CACHE_FORMAT, url, sha256: hashOf('sha256', bytes) });
  try {
    mkdirSync(folder(), { recursive: true, mode: 0o700 });
    writeAtomically(pathOf(key), Buffer.concat([Buffer.from(`${header}\n`), bytes]), 0o600);
  } catch {
    // A cache that cannot be written costs only a later download.
  }
}
