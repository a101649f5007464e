import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { PhysiobookError } from '../errors';

export interface GitOptions {
  cwd?: string;
  /** Settings for this run. They go through the environment, where other users cannot read a password. */
  config?: Record<string, string>;
  env?: NodeJS.ProcessEnv;
  input?: string | Uint8Array;
  signal?: AbortSignal;
}

/** Git ended with an error. The message is git's own. */
export class GitError extends PhysiobookError {}

/** Variables that a calling git or hook may have set, and that would point this one at another repository. */
const INHERITED = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|NAMESPACE|CONFIG_PARAMETERS|TRACE.*|CURL_VERBOSE)$/;

export function startGit(
  args: readonly string[],
  { cwd, config = {}, env, signal }: GitOptions = {},
): ChildProcessWithoutNullStreams {
  const settings = Object.entries(config).flatMap(([key, value], i) => [
    [`GIT_CONFIG_KEY_${i}`, key],
    [`GIT_CONFIG_VALUE_${i}`, value],
  ]);
  const child = spawn('git', args, {
    cwd,
    signal,
    env: {
      ...Object.fromEntries([...Object.entries(process.env).filter(([name]) => !INHERITED.test(name)), ...settings]),
      GIT_CONFIG_COUNT: String(settings.length / 2),
      GIT_TERMINAL_PROMPT: '0',
      GIT_ASKPASS: '',
      LC_ALL: 'C',
      ...env,
    } as NodeJS.ProcessEnv,
  });
  child.stdin.on('error', () => {});
  return child;
}

/** Resolves to what git has printed. */
export function git(args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
  const child = startGit(args, options);
  const [output, messages]: Buffer[][] = [[], []];
  child.stdout.on('data', (chunk: Buffer) => output.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => messages.push(chunk));
  child.stdin.end(options.input);
  return new Promise((resolve, reject) => {
    child.on('error', ({ name }) =>
      reject(
        new PhysiobookError(
          name === 'AbortError'
            ? 'It was stopped before it had finished.'
            : 'git could not be run. Install git 2.31 or later.',
        ),
      ),
    );
    child.on('close', (status) => {
      if (status === 0) return resolve(Buffer.concat(output));
      const lines = Buffer.concat(messages.length > 0 ? messages : output)
        .toString()
        .split(/[\r\n]+/);
      reject(
        new GitError(
          lines
            .filter((line) => line.trim() && !line.startsWith('hint:'))
            .join('\n')
            .replace(/[^\P{Cc}\n]/gu, ' '),
        ),
      );
    });
  });
}

export const gitText = async (args: readonly string[], options?: GitOptions): Promise<string> =>
  (await git(args, options)).toString().trim();

/** For a question that git answers by failing. */
export const orNothing = <T>(run: Promise<T>): Promise<T | undefined> =>
  run.catch((error: unknown) => (error instanceof GitError ? undefined : Promise.reject(error as Error)));
