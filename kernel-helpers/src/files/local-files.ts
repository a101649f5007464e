import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FileAccess } from '../cellml/imports';
import { LIMITS } from '../cellml/limits';
import { PhysiobookError, messageOf } from '../errors';

import { decodeText } from '../text';

const WEB_ADDRESS = /^[a-z][a-z0-9+.-]+:\/\//i;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  ENOTDIR: 'there is no such file or folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Change its permissions, or use another place.',
  EDQUOT: 'the disk quota is used up. Free some space.',
  ENOSPC: 'the disk is full. Free some space.',
};

/** Why a file could not be read or written, and what to do. */
export function reasonFor(error: unknown): string {
  // HDF5 reports a full disk only in words.
  const code = /No space left/.test(messageOf(error)) ? 'ENOSPC' : (error as NodeJS.ErrnoException).code;
  return REASONS[code ?? ''] ?? messageOf(error);
}

/** Reads a user's file whole. Throws the reason alone, for the caller to place. */
function readLocalFile(path: string): Uint8Array {
  try {
    if (WEB_ADDRESS.test(path)) throw new Error('it is not on this computer. Download it, and give its path.');
    const status = statSync(path);
    // A device or a pipe might never end.
    if (!status.isFile()) throw new Error('it is a folder or a device. Name a file.');
    if (status.size > LIMITS.fileBytes)
      throw new Error(`it is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB. Split it.`);
    return readFileSync(path);
  } catch (error) {
    throw new PhysiobookError(reasonFor(error));
  }
}

export function readUserFile(path: string): Uint8Array {
  try {
    return readLocalFile(path);
  } catch (error) {
    throw new PhysiobookError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

export const namedBytes = (path: string): NamedBytes => ({ name: basename(path), bytes: readUserFile(path) });

/** A user's text file, however it was saved. */
export const readTextFile = (path: string): string => decodeText(path, readUserFile(path));

/** The path that an `href` spells. */
export function pathOf(href: string): string {
  try {
    return href.startsWith('file:') ? fileURLToPath(href) : decodeURIComponent(href);
  } catch {
    return href;
  }
}

/** A path as the file at `base` means it, whichever system that file was written on. */
export function relativeTo(base: string, path: string): string {
  return isAbsolute(path) || WEB_ADDRESS.test(path) ? path : join(dirname(base), path.replaceAll('\\', '/'));
}

export const localFiles: FileAccess = {
  read: async (location) => readLocalFile(location),
  resolve: (href, base) => relativeTo(base, pathOf(href)),
};
