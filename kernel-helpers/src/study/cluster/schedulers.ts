import { execFile } from 'node:child_process';
import { PhysiobookError } from '../../errors';

/** A cluster's back end. */
export interface Scheduler {
  /**
   * Has the shell script `script`, in `folder`, run once for each index from 0 to `tasks - 1`, and gives the job's id.
   * The script takes its index as its argument, or else from the variables of Slurm and PBS. `extra` is the user's.
   */
  submit(folder: string, script: string, tasks: number, extra: readonly string[]): Promise<string>;
  /** Whether any of the job is waiting or running. Rejects if the scheduler does not answer. */
  isActive(id: string): Promise<boolean>;
  cancel(id: string): Promise<void>;
}

/** In a job script: the task's index, wherever the scheduler puts it. A job that is no array has none. */
export const TASK_INDEX = '${1:-${SLURM_ARRAY_TASK_ID:-${PBS_ARRAY_INDEX:-${PBS_ARRAYID:-0}}}}';

const TIMEOUT_MS = 120_000;
/** How each scheduler says that it has forgotten a job, or that the job is over. */
const GONE = /invalid job id|unknown job|job has finished|invalid state|nonexistent job/i;

function run(command: string, args: readonly string[], cwd?: string, tolerated?: RegExp): Promise<string> {
  // A job inherits this environment, and must not take the index of a job that the user happens to be in.
  const { SLURM_ARRAY_TASK_ID: _slurm, PBS_ARRAY_INDEX: _pro, PBS_ARRAYID: _torque, ...env } = process.env;
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env, timeout: TIMEOUT_MS }, (error, stdout, stderr) => {
      if (!error || tolerated?.test(stderr)) return resolve(stdout);
      const reason =
        error.code === 'ENOENT'
          ? `${command} is not on the PATH. Run this on the cluster's login node.`
          : `${command} failed: ${stderr.trim() || error.message}`;
      reject(new PhysiobookError(reason));
    });
  });
}

function jobIdIn(output: string, command: string): string {
  const id = /^\d[\w.[\]-]*/.exec(output.trim().split('\n').at(-1) ?? '')?.[0];
  if (id) return id;
  throw new PhysiobookError(
    `${command} printed no job id, but "${output.trim()}". Check with the scheduler whether a job was started.`,
  );
}

const slurm: Scheduler = {
  submit: async (folder, script, tasks, extra) =>
    jobIdIn(
      await run(
        'sbatch',
        ['--parsable', '--job-name=physiobook', `--array=0-${tasks - 1}`, '--output=task-%A_%a.log', ...extra, script],
        folder,
      ),
      'sbatch',
    ),
  isActive: async (id) =>
    (await run('squeue', ['--noheader', '--format=%i', `--jobs=${id}`], undefined, GONE)).trim() !== '',
  cancel: async (id) => void (await run('scancel', [id], undefined, GONE)),
};

/** Torque takes an array with -t, and PBS Pro with -J. PBS Pro refuses an array of one, and needs it to be rerunnable. */
function pbs(isPro: () => boolean | Promise<boolean>): Scheduler {
  const arrayFlags = async (range: string): Promise<string[]> =>
    (await isPro()) ? ['-r', 'y', '-J', range] : ['-t', range];
  return {
    submit: async (folder, script, tasks, extra) =>
      jobIdIn(
        await run(
          'qsub',
          ['-N', 'physiobook', '-j', 'oe', ...(tasks > 1 ? await arrayFlags(`0-${tasks - 1}`) : []), ...extra, script],
          folder,
        ),
        'qsub',
      ),
    async isActive(id) {
      const lines = (await run('qstat', [id], undefined, GONE)).split('\n').filter((line) => /^\s*\d/.test(line));
      // The state is the last column but one. C is Torque's "completed"; F and X are PBS Pro's "finished".
      return lines.some((line) => !/^[CFX]$/.test(line.trim().split(/\s+/).at(-2) ?? ''));
    },
    cancel: async (id) => void (await run('qdel', [id], undefined, GONE)),
  };
}

const answersAsPro = async (): Promise<boolean> =>
  /pbs_version/i.test(await run('qstat', ['--version']).catch(() => ''));

export const SCHEDULERS = { slurm, pbs: pbs(answersAsPro), torque: pbs(() => false), pbspro: pbs(() => true) };
