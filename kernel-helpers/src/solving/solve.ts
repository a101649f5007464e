import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { runningProgram } from '../code/running-program';
import { PhysiobookError } from '../errors';
import type { FieldProblem } from '../fields/problem';
import type { SolverHost } from '../fields/solver';
import { solverFor } from '../fields/solvers';
import { ProgressCounter, type StudyProgress } from '../progress';
import { checkWorkers } from '../workers';
import { FrameStore } from './frame-store';
import { fileOfProblem } from './problem-file';
import { resolveProblem, withModelsLoaded } from './resolve';
import { Solution } from './solution';
import { ThreadedCells } from './threaded-cells';

export interface SolveOptions {
  /** Threads for the cells of a sheet. The default is one for each core, and at most one for each 2,500 nodes. */
  workers?: number;
  signal?: AbortSignal;
  /** `done` is in per cent. */
  onProgress?: (progress: StudyProgress) => void;
}

const NODES_PER_THREAD = 2500;
const MOST_WORKERS = 256;
/** How long to work before an interrupt and the display get a turn. */
const TURN_MS = 50;

export async function solveProblem(
  given: FieldProblem,
  { workers, signal, onProgress }: SolveOptions,
): Promise<Solution> {
  checkWorkers(workers, MOST_WORKERS);
  const resolved = resolveProblem(await withModelsLoaded(Object(given) as FieldProblem));
  const inputs = { ...resolved, file: fileOfProblem(given), program: runningProgram() };
  const solver = solverFor(resolved.problem);
  const nodes = solver.mesh.nodes.length;
  const threads = workers ?? Math.min(availableParallelism(), Math.floor(nodes / NODES_PER_THREAD));
  const frames = new FrameStore(solver.quantities.length, nodes);
  let threaded: ThreadedCells | undefined;
  const host: SolverHost = { onFrame: (time, values) => frames.add(time, values) };
  if (threads > 1) host.cellsFor = (placements, count) => (threaded = new ThreadedCells(placements, count, threads));
  const [run, progress] = [solver.run(host), new ProgressCounter(100, onProgress)];
  try {
    for (let percent = 0, due = 0; ;) {
      if (signal?.aborted) throw new PhysiobookError(`The solver was interrupted at ${percent}%.`);
      const turn = run.next();
      const reached = turn.done ? 100 : Math.min(99, Math.floor(100 * turn.value));
      if (reached > percent) progress.add(reached - percent, false);
      percent = Math.max(percent, reached);
      if (turn.done) return new Solution(solver, turn.value, frames, inputs);
      if (performance.now() < due) continue;
      await setImmediate();
      due = performance.now() + TURN_MS;
    }
  } finally {
    await threaded?.close();
  }
}
