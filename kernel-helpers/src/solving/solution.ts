import type { Program } from '../code/running-program';
import { PhysiobookError } from '../errors';
import { Trace, findColumn } from '../experiments/trace';
import type { Mesh } from '../fields/mesh/mesh';
import type { NodalColumn, Outcome, Quantity, Solver } from '../fields/solver';
import type { NamedBytes } from '../files/local-files';
import type { FrameStore } from './frame-store';
import type { ResolvedProblem } from './resolve';

/** What a solution was made from, taken as it starts. Publishing needs it. */
export interface ProblemInputs extends ResolvedProblem {
  file?: NamedBytes;
  program?: Program;
}

/** A solved field problem. */
export class Solution {
  readonly mesh: Mesh;
  /** What each node has at the end, in the order of `mesh.nodes`. */
  readonly columns: readonly NodalColumn[];
  readonly phenotypes: Readonly<Record<string, number>>;
  /** What the frames hold. */
  readonly quantities: readonly Quantity[];
  /** Of each frame: its time in ms, or its part of the load. */
  readonly times: readonly number[];
  /** @internal */
  readonly solver: Solver;
  /** @internal */
  readonly frames: FrameStore;
  /** @internal */
  readonly inputs: ProblemInputs;

  /** @internal */
  constructor(solver: Solver, { columns, phenotypes }: Outcome, frames: FrameStore, inputs: ProblemInputs) {
    [this.solver, this.frames, this.inputs] = [solver, frames, inputs];
    [this.mesh, this.columns, this.quantities, this.times] = [solver.mesh, columns, solver.quantities, frames.times];
    this.phenotypes = Object.fromEntries(solver.phenotypes.map(({ name }, i) => [name, phenotypes[i]]));
  }

  column(name: string): Float64Array {
    return findColumn(this.columns, name).values;
  }

  /** A quantity at every node, in the frame of that position in `times`. */
  frame(index: number, name: string): Float64Array {
    if (!(index in this.times))
      throw new PhysiobookError(`There is no frame ${index}. They go from 0 to ${this.times.length - 1}.`);
    return this.frames.read(index, this.quantities.indexOf(findColumn(this.quantities, name)));
  }

  /** Every quantity through the frames, at the node with this number. */
  trace(node: number): Trace {
    const at = this.mesh.nodes.indexOf(node);
    if (at < 0)
      throw new PhysiobookError(
        `There is no node ${node}. They go from ${this.mesh.nodes[0]} to ${this.mesh.nodes.at(-1)}.`,
      );
    return new Trace(
      { ...this.solver.time, values: Float64Array.from(this.times) },
      this.quantities.map((quantity, i) => ({
        ...quantity,
        values: Float64Array.from(this.times, (_, frame) => this.frames.read(frame, i, at, 1)[0]),
      })),
    );
  }
}
