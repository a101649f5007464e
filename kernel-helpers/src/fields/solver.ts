// What the solvers have in common.
import type { Cells } from './coupling/coupled-models';
import type { Placement } from './coupling/placement';
import type { Mesh } from './mesh/mesh';

export interface Quantity {
  name: string;
  units: string;
}

export interface NodalColumn extends Quantity {
  values: Float64Array;
}

export interface SolverHost {
  /** Takes each quantity's values at the nodes. They may be overwritten afterwards. */
  onFrame?(time: number, values: readonly Float64Array[]): void;
  /** Runs the cells of a sheet, say on several threads. */
  cellsFor?(placements: readonly Placement[], count: number): Cells;
}

export interface Outcome {
  /** What each node has at the end. */
  columns: NodalColumn[];
  /** In the order of the solver's `phenotypes`. */
  phenotypes: number[];
}

/** A problem that has been checked against its mesh and its models. */
export interface Solver {
  mesh: Mesh;
  time: Quantity;
  /** What a frame holds. */
  quantities: Quantity[];
  phenotypes: Quantity[];
  /** Yields the part that is done, from 0 to 1, often enough to be interrupted. */
  run(host: SolverHost): Generator<number, Outcome, void>;
}

export const DEFAULT_FRAMES = 100;
export const MILLISECONDS: Quantity = { name: 'time', units: 'ms' };

export function coordinateColumns(coordinates: ArrayLike<number>, names: string, units: string): NodalColumn[] {
  return [...names].map((name, axis) => ({
    name,
    units,
    values: Float64Array.from({ length: coordinates.length / 3 }, (_, node) => coordinates[3 * node + axis]),
  }));
}

/** A time or a size, for a message. */
export const rounded = (value: number): number => Number(value.toPrecision(5));
