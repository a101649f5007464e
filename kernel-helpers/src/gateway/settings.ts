import { parse } from 'jsonc-parser';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readTextFile } from '../files/local-files';

/** A list from a plugin's settings, as JupyterLab has saved it. The page is not asked, so it cannot name other hosts. */
export function listInSettings(plugin: string, key: string): string[] {
  const folder = process.env.JUPYTERLAB_SETTINGS_DIR ?? join(homedir(), '.jupyter', 'lab', 'user-settings');
  const path = join(folder, 'physiobook-lab', `${plugin}.jupyterlab-settings`);
  const list = existsSync(path) ? (parse(readTextFile(path)) as Record<string, unknown> | undefined)?.[key] : undefined;
  return Array.isArray(list)
    ? list.filter((item): item is string => typeof item === 'string' && /^https?:/.test(item) && URL.canParse(item))
    : [];
}
