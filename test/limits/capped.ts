import { expect } from 'vitest';
import { CLI, ROOT } from '../support/paths';
import { folderWith } from '../support/files';
import { run } from '../support/hub';

const [MEMORY_KB, CPU_SECONDS] = [2 * 2 ** 20, 100];

/** A command under the system's caps on memory and on processor time. Beyond either, it dies with no message of ours. */
export const withCaps = (...command) => [
  'sh',
  ['-c', `ulimit -d ${MEMORY_KB}; ulimit -t ${CPU_SECONDS}; exec "$@"`, 'sh', ...command],
];

export const capped = (args, files) =>
  run(...withCaps(process.execPath, CLI, ...args), { cwd: folderWith(files), maxBuffer: 1 << 28, timeout: 0 });

/** Runs statements that see the library as `pb`. */
export function cappedScript(code, files) {
  const script = `const pb = require(${JSON.stringify(ROOT)});
    (async () => { ${code} })().catch((error) => { console.error(error instanceof pb.PhysiobookError ? error.message : error.stack); process.exitCode = 1; });`;
  return run(...withCaps(process.execPath, '-e', script), { cwd: folderWith(files), timeout: 0 });
}

export const repeat = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join('');

export function expectEnd({ status, stdout, stderr }, expected, text) {
  expect([status, (stdout + stderr).slice(0, 2000)]).toEqual([expected, expect.stringMatching(text)]);
}
