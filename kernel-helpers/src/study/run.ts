import { availableParallelism } from 'node:os';
import type { Model } from '../cellml/model';
import { PhysiobookError } from '../errors';
import { ShardStore } from './cache';
import { ClusterJob, type ClusterOptions } from './cluster/job';
import type { StudyInputs } from './inputs';
import { originOf, studyKey, type Origin } from './origin';
import { planStudy, type Plan } from './plan';
import { ProgressCounter, type StudyProgress } from '../progress';
import { checkWorkers } from '../workers';
import type { Shard } from './shard';
import type { StudySteps } from './spec';
import { thisThread, workerThreads, workersIfLong, type Backend } from './threads';

/** How to run a study. None of it changes a bit of the results. */
export interface RunOptions {
  /** How many threads compute. The default is one for each core; on a cluster, one in each task. */
  workers?: number;
  /** With `false`, everything is computed afresh and nothing is kept. */
  cache?: boolean;
  /** Sends the study to a cluster as an array job, and waits for it. `false` overrules the study's own `cluster`. */
  cluster?: ClusterOptions['scheduler'] | ClusterOptions | false;
  /** Stops the study. What is finished stays in the cache. */
  signal?: AbortSignal;
  onProgress?: (progress: StudyProgress) => void;
}

const MOST_WORKERS = 1024;

/** A study under way. Its shards come in order, and only a few are held at a time. */
export class StudyRun {
  readonly plan: Plan;
  readonly origin: Origin;

  constructor(
    model: Model,
    steps: StudySteps,
    private readonly options: RunOptions,
    readonly inputs?: StudyInputs,
  ) {
    checkWorkers(options.workers, MOST_WORKERS);
    this.plan = planStudy(model, steps);
    this.origin = originOf(model.definition, steps);
  }

  async *shards(): AsyncGenerator<Shard, void, void> {
    const { cache = true, cluster, signal, onProgress } = this.options;
    const progress = new ProgressCounter(this.plan.individuals, onProgress);
    try {
      if (cluster) yield* this.clusterJob().shards(progress, signal);
      else
        yield* this.computed(
          new Array(this.plan.shards).keys(),
          cache ? ShardStore.inCache(studyKey(this.origin)) : undefined,
          progress,
        );
    } catch (error) {
      if (!signal?.aborted || (error instanceof PhysiobookError && cluster)) throw error;
      throw new PhysiobookError(
        `The study was stopped after ${progress}.${cache ? ' Run it again to go on from there.' : ''}`,
      );
    }
  }

  clusterJob(): ClusterJob {
    const { cache = true, workers } = this.options;
    const cluster = this.options.cluster || 'slurm';
    return new ClusterJob(this.plan, this.origin, typeof cluster === 'string' ? { scheduler: cluster } : cluster, {
      cache,
      workers,
    });
  }

  /** Some shards, from the store or else computed on this machine and put there. */
  async *computed(
    indices: IterableIterator<number>,
    store: ShardStore | undefined,
    progress?: ProgressCounter,
  ): AsyncGenerator<Shard, void, void> {
    const { signal } = this.options;
    const backend = this.backend();
    const stop = (): void => void backend.close();

    const obtain = async (index: number): Promise<Shard> => {
      const stored = store?.read(index);
      const shard = stored ?? (await backend.run(index));
      if (!stored) store?.write(index, shard);
      progress?.add(shard.count, stored !== undefined);
      return shard;
    };

    const underWay: Promise<Shard>[] = [];
    signal?.addEventListener('abort', stop);
    try {
      for (let next = indices.next(); !next.done || underWay.length > 0;) {
        signal?.throwIfAborted();
        for (; !next.done && underWay.length < backend.capacity; next = indices.next()) {
          const shard = obtain(next.value);
          // A failure is thrown when its turn comes, and must not count as unhandled before.
          shard.catch(() => {});
          underWay.push(shard);
        }
        yield await (underWay.shift() as Promise<Shard>);
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      await backend.close();
    }
  }

  private backend(): Backend {
    const threads = Math.min(this.options.workers ?? availableParallelism(), this.plan.shards);
    if (threads === 1) return thisThread(this.plan);
    const workers = workerThreads(this.origin, threads);
    return this.options.workers ? workers : workersIfLong(thisThread(this.plan), workers);
  }
}
