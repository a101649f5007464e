// Installs what the tests need besides the npm packages, once, before any test starts.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { ensureEnvironment, ensurePython } from '../../kernel-helpers/lib/lab/python.js';
import { ROOT } from './paths';

export const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

export const findChromium = () =>
  onPath('chromium', 'chromium-browser', 'google-chrome') ?? [chromium.executablePath()].find(existsSync);

const run = (command, ...args) =>
  execFileSync(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });

export const canInstallPackages = () => process.getuid?.() === 0 && onPath('apt-get') !== undefined;

export function installPackages(...names) {
  run('apt-get', 'update', '-qq');
  run('apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...names);
}

/** A Python with the outside programs that read what Physiobook writes, or talk to its hub. */
export const peerPython = () =>
  ensureEnvironment(join(ROOT, '.venv-test'), join(ROOT, 'test', 'requirements.txt'), 'the peers of the tests');

export function setup() {
  ensurePython();
  peerPython();
}

export function ensureChromium() {
  if (findChromium()) return;
  console.error('Installing Chromium for the browser tests…');
  try {
    if (canInstallPackages()) installPackages('chromium', 'fonts-dejavu-core');
    else run(process.execPath, join(ROOT, 'node_modules', 'playwright-core', 'cli.js'), 'install', 'chromium');
  } catch {
    throw new Error(
      'The browser tests need Chromium, and it could not be installed. Install it, so that "chromium" is on the PATH.',
    );
  }
}
