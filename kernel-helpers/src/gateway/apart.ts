import { execFile } from 'node:child_process';
import { PhysiobookError } from '../errors';
import { COMMAND_SCRIPT } from '../files/folders';

/** Runs a command that prints JSON in a process of its own, so that no simulation can stall the gateway. */
export function runApart<T>(args: string[], signal: AbortSignal, env = process.env): Promise<T> {
  return new Promise((resolve, reject) =>
    execFile(
      process.execPath,
      [COMMAND_SCRIPT, ...args],
      { env, signal, killSignal: 'SIGINT', maxBuffer: 2 ** 28 },
      (error, stdout, stderr) => {
        try {
          // A user's code may have printed before the report, which alone starts a line with its bracket.
          resolve(JSON.parse(stdout.slice([...stdout.matchAll(/^[[{]/gm)].at(-1)?.index)) as T);
        } catch {
          reject(new PhysiobookError(stderr.trim() || `The run was stopped. ${error?.message ?? ''}`));
        }
      },
    ),
  );
}
