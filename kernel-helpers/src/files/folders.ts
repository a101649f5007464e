import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** The folder of the installed package, or of the checkout. */
export const PACKAGE_FOLDER = resolve(__dirname, '..', '..', '..');

export const LIBRARY_FOLDER = join(PACKAGE_FOLDER, 'kernel-helpers', 'lib');

function platformFolder(onLinux: string, onMac: string): string {
  if (process.platform === 'win32') return process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  return join(homedir(), process.platform === 'darwin' ? onMac : onLinux);
}

/** For whatever can be made again. Deleting it loses only time. */
export function userCacheFolder(): string {
  return (
    process.env.PHYSIOBOOK_CACHE ||
    join(process.env.XDG_CACHE_HOME || platformFolder('.cache', 'Library/Caches'), 'physiobook')
  );
}

/** For what the user would miss, such as settings. */
export function userDataFolder(): string {
  return (
    process.env.PHYSIOBOOK_DATA ||
    join(process.env.XDG_DATA_HOME || platformFolder('.local/share', 'Library/Application Support'), 'physiobook')
  );
}

/** The script behind the `physiobook` command. */
export const COMMAND_SCRIPT = join(PACKAGE_FOLDER, 'kernel-helpers', 'bin', 'physiobook.js');

export const packageVersion = (): string =>
  (JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8')) as { version: string }).version;
