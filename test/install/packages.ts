import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/files';
import { run as runProgram } from '../support/hub';
import { ROOT } from '../support/paths';

/** Without what npm has told the test run about this checkout. */
export const userEnvironment = () => ({
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(npm_(?!config_registry)|INIT_CWD|NODE_ENV|NODE_PATH)/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_update_notifier: 'false',
  npm_config_audit: 'false',
});

/** Runs a command as a user would, and gives its output. It rejects if the command fails. */
export async function run(cwd, command, args, env = {}, options = {}) {
  const asUser = { cwd, env: { ...userEnvironment(), ...env }, maxBuffer: 1 << 26, timeout: 0, ...options };
  const { status, stdout, stderr } = await runProgram(command, args, asUser);
  if (status === 0) return stdout;
  throw new Error(`${[command, ...args].join(' ')} ended with ${status}:\n${stderr}\n${stdout}`);
}

export async function pack(folder) {
  const into = folderWith();
  await run(folder, 'npm', ['pack', '--pack-destination', into]);
  return join(into, readdirSync(into)[0]);
}

/** What a clone would hold if all were committed. */
export function copySources(into) {
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: ROOT });
  for (const path of String(listed).split('\0'))
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(into, path));
  return into;
}

/** A user's npm project, in a path with a space. */
export async function projectWith(...packages) {
  const folder = join(folderWith({ 'my project/package.json': { private: true } }), 'my project');
  await run(folder, 'npm', ['install', ...packages]);
  return folder;
}

/** `--no` keeps npx from fetching a package of that name. */
export const NPX = ['--no', '--', 'physiobook'];
