import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { PhysiobookError } from '../../errors';
import { ShardStore } from '../cache';
import { studyKey, type Origin } from '../origin';
import type { Plan } from '../plan';
import type { ProgressCounter } from '../../progress';
import { Registry } from '../plugins/registry';
import type { Shard } from '../shard';
import { lastSubmitted, noteSubmitted, writeSubmission, type Submitted } from './job-folder';

export interface ClusterOptions {
  /** `slurm`, `torque`, `pbspro`, `pbs` for whichever of those two answers, or a plugin's. */
  scheduler: string;
  /** A folder that every node can reach. The default is the cache, which is in the home folder. */
  folder?: string;
  /** The most tasks in the array. The default is 32. */
  tasks?: number;
  /** Further arguments for sbatch or qsub, such as `['--time=30', '--partition=short']`. */
  arguments?: readonly string[];
}

const MOST_SUBMISSIONS = 3;
const MOST_SILENT_POLLS = 10;
const POLL_MS = { first: 500, most: 30_000 };
/** A network file system may show a task's last files only some time after the task has ended. */
const SETTLING_MS = 2000;

/** A study as an array job. Its tasks write shards into a shared folder, and what is there is all that counts. */
export class ClusterJob {
  private readonly store: ShardStore;
  private readonly key: string;
  private readonly registry: Registry;
  private missing: number[];

  constructor(
    private readonly plan: Plan,
    private readonly origin: Origin,
    private readonly options: ClusterOptions,
    private readonly run: { cache: boolean; workers?: number },
  ) {
    const { scheduler, folder, tasks = 1 } = options;
    this.registry = new Registry(origin.steps.plugins);
    // An unknown name is refused before anything is written.
    this.registry.scheduler(scheduler);
    if (!Number.isInteger(tasks) || tasks < 1)
      throw new PhysiobookError(`There cannot be ${tasks} tasks. Give a whole number above 0.`);
    this.key = studyKey(origin);
    const name = run.cache ? this.key : `once-${randomUUID()}`;
    this.store = folder === undefined ? ShardStore.inCache(name) : new ShardStore(join(resolve(folder), name));
    this.missing = Array.from({ length: plan.shards }, (_, index) => index);
  }

  /** Submits what is missing, watches it, and then gives every shard in order. An abort cancels the job. */
  async *shards(progress: ProgressCounter, signal?: AbortSignal): AsyncGenerator<Shard, void, void> {
    progress.add(this.takeFinished(), true);
    for (let submissions = 0; this.missing.length > 0; submissions++) {
      if (submissions === MOST_SUBMISSIONS) {
        throw new PhysiobookError(
          `${this.missing.length} of ${this.plan.shards} shards are still missing after ${submissions} jobs. The tasks' logs are in ${this.store.folder}. ` +
            'Mend the cause, such as a time limit or a folder that the nodes cannot reach, and run the study again.',
        );
      }
      const job = await this.submit();
      try {
        if (job) await this.watch(job, progress, signal);
      } finally {
        if (signal?.aborted) await this.cancel();
      }
    }
    for (let index = 0; index < this.plan.shards; index++) {
      const shard = this.store.read(index);
      if (!shard) throw new PhysiobookError(`Shard ${index} has gone from ${this.store.folder}. Run the study again.`);
      yield shard;
    }
    if (!this.run.cache) rmSync(this.store.folder, { recursive: true, force: true });
  }

  /** The job that is computing the missing shards: one that is already there, or a new one. `undefined` if none are missing. */
  async submit(): Promise<Submitted | undefined> {
    const { folder } = this.store;
    const earlier = await this.active();
    if (earlier) return earlier;
    this.takeFinished();
    if (this.missing.length === 0) return undefined;
    const { scheduler, tasks: most = 32, arguments: extra = [] } = this.options;
    // Dealt out in turn, since neighbouring shards tend to cost the same.
    const tasks = Array.from({ length: Math.min(most, this.missing.length) }, (): number[] => []);
    this.missing.forEach((shard, i) => tasks[i % tasks.length].push(shard));
    const script = writeSubmission(folder, { ...this.origin, key: this.key, workers: this.run.workers ?? 1, tasks });
    const job = { scheduler, id: await this.registry.scheduler(scheduler).submit(folder, script, tasks.length, extra) };
    noteSubmitted(folder, job);
    return job;
  }

  /** Returns the job that it cancelled, if there was one. */
  async cancel(): Promise<Submitted | undefined> {
    const job = await this.active();
    if (job) await this.registry.scheduler(job.scheduler).cancel(job.id);
    return job;
  }

  private async active(): Promise<Submitted | undefined> {
    const job = lastSubmitted(this.store.folder);
    return job && (await this.registry.scheduler(job.scheduler).isActive(job.id)) ? job : undefined;
  }

  private async watch(
    { scheduler: name, id }: Submitted,
    progress: ProgressCounter,
    signal?: AbortSignal,
  ): Promise<void> {
    const scheduler = this.registry.scheduler(name);
    let [isActive, silences] = [true, 0];
    for (let pause = POLL_MS.first; isActive && this.missing.length > 0; pause = Math.min(1.2 * pause, POLL_MS.most)) {
      await setTimeout(pause, undefined, { signal });
      try {
        isActive = await scheduler.isActive(id);
        silences = 0;
      } catch (error) {
        if (++silences === MOST_SILENT_POLLS) throw error;
      }
      progress.add(this.takeFinished(), false, `job ${id}`);
    }
    if (this.missing.length === 0) return;
    await setTimeout(SETTLING_MS, undefined, { signal });
    progress.add(this.takeFinished(), false);
  }

  /** Strikes the shards that have arrived off the list, and returns how many individuals they hold. */
  private takeFinished(): number {
    const present = this.store.list();
    let individuals = 0;
    this.missing = this.missing.filter((index) => {
      const shard = present.has(index) ? this.store.read(index) : undefined;
      individuals += shard?.count ?? 0;
      return !shard;
    });
    return individuals;
  }
}
