import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PhysiobookError } from '../errors';
import { PACKAGE_FOLDER, userCacheFolder } from '../files/folders';
import { hashOf } from '../files/hashes';

const REQUIREMENTS = join(PACKAGE_FOLDER, 'jupyter-config', 'requirements.txt');
const CANDIDATES = ['python3', 'python', 'python3.14', 'python3.13', 'python3.12', 'python3.11', 'python3.10'];

function succeeds(command: string, args: string[], isQuiet = false): boolean {
  const { status, signal } = spawnSync(command, args, { stdio: isQuiet ? 'ignore' : ['ignore', 2, 2] });
  if (signal) throw new PhysiobookError('The set-up was interrupted. Start again to finish it.');
  return status === 0;
}

function findPython(): string {
  const chosen = process.env.PHYSIOBOOK_PYTHON;
  const python = (chosen ? [chosen] : CANDIDATES).find((name) =>
    succeeds(name, ['-c', 'import sys; sys.exit(sys.version_info < (3, 10))'], true),
  );
  if (python) return python;
  throw new PhysiobookError(
    `JupyterLab needs Python 3.10 or later, and ${chosen ? `${chosen} is not that` : 'none is on the PATH'}. Install it, or name one in PHYSIOBOOK_PYTHON.`,
  );
}

/** The Python of Physiobook's own environment, which is made on first use and again when its requirements change. */
export function ensurePython(): string {
  const isCheckout = existsSync(join(PACKAGE_FOLDER, 'kernel-helpers', 'src'));
  // Two installed releases must not take each other's environment away.
  const name = `venv-${hashOf('sha256', readFileSync(REQUIREMENTS)).slice(0, 8)}`;
  return ensureEnvironment(
    isCheckout ? join(PACKAGE_FOLDER, '.venv') : join(userCacheFolder(), name),
    REQUIREMENTS,
    'JupyterLab',
  );
}

export function ensureEnvironment(folder: string, requirements: string, purpose: string): string {
  const python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const stamp = join(folder, '.made-from');
  // An environment does not survive a move, so its place counts too.
  const wanted = `${folder}\n${readFileSync(requirements, 'utf8')}`;
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;

  const base = findPython();
  console.error(`Installing ${purpose} into ${folder}…`);
  rmSync(folder, { recursive: true, force: true });
  if (!succeeds(base, ['-m', 'venv', folder])) {
    throw new PhysiobookError(
      `${base} could not make a virtual environment. On Debian or Ubuntu, install the package python3-venv.`,
    );
  }
  const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check'];
  // uv is several times faster, but does not read pip's settings for a mirror or a proxy.
  const withUv = (): boolean =>
    succeeds(python, [...pip, 'uv'], true) &&
    succeeds(python, ['-m', 'uv', 'pip', 'install', '--python', python, '-r', requirements], true);
  if (!withUv() && !succeeds(python, [...pip, '-r', requirements])) {
    throw new PhysiobookError(
      `${purpose} could not be installed; pip's messages are above. Check the network, and start again.`,
    );
  }
  writeFileSync(stamp, wanted);
  return python;
}
