import { mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PhysiobookError } from '../errors';
import { PACKAGE_FOLDER } from '../files/folders';
import { reasonFor } from '../files/local-files';

const NOTEBOOKS = join(PACKAGE_FOLDER, 'notebooks');
/** A checkout's folder also holds whatever its user has made there. */
const SHIPPED = /^(\d\d-[\w-]+\.ipynb|models|studies)$/;

const filesAt = (path: string): string[] =>
  statSync(join(NOTEBOOKS, path)).isDirectory()
    ? readdirSync(join(NOTEBOOKS, path)).flatMap((name) => (name.startsWith('.') ? [] : filesAt(join(path, name))))
    : [path];

/** `false` if something has that name already. */
function copy(path: string, target: string): boolean {
  try {
    mkdirSync(dirname(target), { recursive: true });
  } catch (error) {
    const isInTheWay = /^(EEXIST|ENOTDIR)$/.test(String((error as NodeJS.ErrnoException).code));
    const reason = isInTheWay ? 'a file is in the way. Move it, or name another folder.' : reasonFor(error);
    throw new PhysiobookError(`Cannot make the folder ${dirname(target)}: ${reason}`);
  }
  try {
    writeFileSync(target, readFileSync(join(NOTEBOOKS, path)), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw new PhysiobookError(`Cannot write ${target}: ${reasonFor(error)}`);
  }
}

export function init(folder: string): void {
  const paths = readdirSync(NOTEBOOKS)
    .filter((name) => SHIPPED.test(name))
    .flatMap(filesAt);
  const copied = paths.filter((path) => copy(path, join(folder, path))).length;
  const kept = paths.length - copied;
  console.error(
    `Copied ${copied} of ${paths.length} files: the tutorials, models/ and studies/.` +
      (kept > 0 ? ` The rest were there already and are unchanged; delete one to get it afresh.` : ''),
  );
  console.error(`Open them with "npx physiobook lab"${folder === '.' ? '' : ' in that folder'}.`);
}
