// A sheet's cells, shared out between threads. The fields lie in shared memory, and the threads meet after every call.
// A point's bits do not depend on its neighbour in the other lane, so they do not depend on the number of threads.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { CoupledModels, fieldsFor, type Cells, type Fields } from '../fields/coupling/coupled-models';
import type { Placement } from '../fields/coupling/placement';
import { LIBRARY_FOLDER } from '../files/folders';

/** The places in the signals. */
export const enum Signal {
  Turn,
  Finished,
  Failed,
}

export interface CellWork {
  placements: Placement[];
  fields: Fields;
  signals: Int32Array;
  /** The time, the span and the number of steps. No steps means to evaluate. */
  order: Float64Array;
}

/** A thread that is silent for this long has died. */
const PATIENCE_MS = 600_000;
/** Waking a thread takes longer than many steps wait. */
const SPINS = 20_000;

export function waitWhile(signals: Int32Array, signal: Signal, value: number, patience = Infinity): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(signals, signal) !== value) return true;
  return Atomics.wait(signals, signal, value, patience) !== 'timed-out';
}

export class ThreadedCells implements Cells {
  readonly fields: Fields;
  private readonly signals = new Int32Array(new SharedArrayBuffer(12));
  private readonly order = new Float64Array(new SharedArrayBuffer(24));
  private readonly workers: Worker[];
  private readonly own: CoupledModels;

  constructor(placements: readonly Placement[], count: number, threads: number) {
    const fields = (this.fields = fieldsFor(placements, count, (bytes) => new SharedArrayBuffer(bytes)));
    const [first, ...others] = Array.from({ length: threads }, (_, thread) =>
      placements.map(({ points, ...rest }) => ({
        ...rest,
        points: points.slice(...[thread, thread + 1].map((edge) => Math.floor((points.length * edge) / threads))),
      })),
    );
    // Whatever is wrong with a model shows here, with its own message: the last share has points of every placement.
    this.own = new CoupledModels(others.pop() ?? first, fields);
    this.workers = [first, ...others].map((share) => {
      const workerData: CellWork = { placements: share, fields, signals: this.signals, order: this.order };
      return new Worker(join(LIBRARY_FOLDER, 'solving', 'cell-worker.js'), { workerData });
    });
    this.meet();
  }

  advance(time: number, span: number, steps = 1): void {
    this.announce(time, span, steps);
    this.own.advance(time, span, steps);
    this.meet();
  }

  evaluate(time: number): void {
    this.announce(time, 0, 0);
    this.own.evaluate(time);
    this.meet();
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private announce(...order: number[]): void {
    this.order.set(order);
    Atomics.store(this.signals, Signal.Finished, 0);
    Atomics.add(this.signals, Signal.Turn, 1);
    Atomics.notify(this.signals, Signal.Turn);
  }

  private meet(): void {
    const { signals } = this;
    let isAlive = true;
    for (let done; isAlive && (done = Atomics.load(signals, Signal.Finished)) < this.workers.length;)
      isAlive = waitWhile(signals, Signal.Finished, done, PATIENCE_MS);
    if (isAlive && Atomics.load(signals, Signal.Failed) === 0) return;
    void this.close();
    throw new Error('a thread has failed, perhaps for lack of memory; one worker may do');
  }
}
