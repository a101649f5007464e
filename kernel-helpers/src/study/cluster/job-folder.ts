import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PhysiobookError } from '../../errors';
import { fromExactJson, toExactJson } from '../../exact-json';
import { writeAtomically } from '../../files/atomic-write';
import { COMMAND_SCRIPT } from '../../files/folders';
import { reasonFor } from '../../files/local-files';
import type { Origin } from '../origin';
import { TASK_INDEX } from './schedulers';

const JOB_FORMAT = 1;

/** What a task needs to know. */
export interface Submission extends Origin {
  key: string;
  workers: number;
  /** For each task, the shards that it computes. */
  tasks: number[][];
}

export interface Submitted {
  scheduler: string;
  id: string;
}

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function write(path: string, text: string): void {
  try {
    mkdirSync(join(path, '..'), { recursive: true });
    writeAtomically(path, text);
  } catch (error) {
    throw new PhysiobookError(`Cannot write ${path}: ${reasonFor(error)}`);
  }
}

/** Writes a submission and its script beside the shards, and returns the script's name. Each has its own files. */
export function writeSubmission(folder: string, submission: Submission): string {
  const name = `job-${Date.now()}-${process.pid}`;
  const path = join(folder, `${name}.json`);
  write(path, toExactJson({ format: JOB_FORMAT, ...submission }));
  const command = [process.execPath, COMMAND_SCRIPT, 'task', path].map(quoted).join(' ');
  write(join(folder, `${name}.sh`), `#!/bin/sh\nexec ${command} "${TASK_INDEX}"\n`);
  return `${name}.sh`;
}

export function readSubmission(path: string): Submission {
  let content: Submission & { format: number };
  try {
    content = fromExactJson(readFileSync(path, 'utf8')) as typeof content;
  } catch (error) {
    throw new PhysiobookError(
      `Cannot read ${path}: ${reasonFor(error)} The job's folder must be on a file system that every node shares.`,
    );
  }
  if (content.format === JOB_FORMAT) return content;
  throw new PhysiobookError(`${path} is from another release of Physiobook. Submit the study again.`);
}

export function noteSubmitted(folder: string, submitted: Submitted): void {
  write(join(folder, 'submitted.json'), JSON.stringify({ format: JOB_FORMAT, ...submitted }));
}

/** The job that was last submitted for this study, if any. */
export function lastSubmitted(folder: string): Submitted | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'submitted.json'), 'utf8')) as Submitted;
  } catch {
    return undefined;
  }
}
