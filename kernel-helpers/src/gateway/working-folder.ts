import { cpSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { PhysiobookError } from '../errors';
import { digestOf } from '../files/hashes';
import { reasonFor } from '../files/local-files';
import { withScratchFolder } from '../files/scratch';

const numbered = (path: string, count: number): string => (count === 1 ? path : `${path} (${count})`);

async function holdsTheSame(folder: string, made: string): Promise<boolean> {
  for (const name of readdirSync(made, { recursive: true, encoding: 'utf8' })) {
    const [theirs, ours] = [join(folder, name), join(made, name)];
    if (statSync(ours).isDirectory()) continue;
    if (!statSync(theirs, { throwIfNoEntry: false })?.isFile()) return false;
    if ((await digestOf({ file: theirs })).sha256 !== (await digestOf({ file: ours })).sha256) return false;
  }
  return true;
}

/** The folder that JupyterLab shows. Paths in it are written as Jupyter writes them. */
export class WorkingFolder {
  constructor(private readonly root: string) {}

  onDisk(path: string): string {
    const full = resolve(this.root, path);
    const inside = relative(this.root, full);
    if (inside.split(sep)[0] !== '..' && !isAbsolute(inside)) return full;
    throw new PhysiobookError(`${path} is outside the folder that JupyterLab shows. Choose a place within it.`);
  }

  /** The path itself, or one with a number where that is taken. */
  unused(path: string): string {
    for (let count = 1; ; count++) if (!existsSync(this.onDisk(numbered(path, count)))) return numbered(path, count);
  }

  /** Adds a folder that `fill` writes, and gives its path. One of that name that holds anything else is left alone. */
  add(path: string, fill: (folder: string) => Promise<void>): Promise<string> {
    return withScratchFolder(async (made) => {
      await fill(made);
      for (let count = 1; ; count++) {
        const candidate = numbered(path, count);
        const folder = this.onDisk(candidate);
        if (existsSync(folder) && !(await holdsTheSame(folder, made))) continue;
        try {
          mkdirSync(folder, { recursive: true });
          cpSync(made, folder, { recursive: true, force: false });
        } catch (error) {
          throw new PhysiobookError(`Cannot write ${candidate}: ${reasonFor(error)}`);
        }
        return relative(this.root, folder).split(sep).join('/');
      }
    });
  }
}
