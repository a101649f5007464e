// What the views of a field draw: a mesh, and some quantities through the frames.
import type { Mesh } from '../../fields/mesh/mesh';
import type { NodalColumn, Quantity } from '../../fields/solver';
import { rowAt } from '../svg/chart';
import { extentOf, type Range } from '../svg/scale';

/** The part of a solution that the views need. */
export interface Solved {
  mesh: Mesh;
  columns: readonly NodalColumn[];
  quantities: readonly Quantity[];
  times: readonly number[];
  solver: { time: Quantity };
  frame(index: number, name: string): Float64Array;
}

export interface FieldOutline {
  mesh: Mesh;
  time: Quantity;
  times: number[];
  /** One that is still has a single frame. */
  layers: (Quantity & { isStill: boolean })[];
  /** Whether nodes or frames of the solution are left out. */
  isThinned: boolean;
}

export interface Layer extends Quantity {
  frames: Float32Array[];
  range: Range;
}

/** Each layer's frames in turn. */
export interface FieldData {
  outline: FieldOutline;
  values: Float32Array;
}

/** At most `most` + 1 evenly spread numbers from 0 to `last`. */
const spread = (last: number, most: number): number[] =>
  Array.from({ length: Math.min(last, most) + 1 }, (_, i) =>
    Math.round((i * last) / Math.max(1, Math.min(last, most))),
  );

/** A generated sheet with at most `side` elements each way, and the nodes that it keeps. */
function coarsened(mesh: Mesh, side: number): { mesh: Mesh; kept: number[] } {
  if (!mesh.grid) return { mesh, kept: [...mesh.nodes.keys()] };
  const [columns, rows] = mesh.grid.map((count) => spread(count, side));
  const [width, across] = [columns.length, mesh.grid[0] + 1];
  const kept = rows.flatMap((row) => columns.map((column) => row * across + column));
  const corners = [...kept.keys()].filter((at) => at % width < width - 1 && at < kept.length - width);
  return {
    kept,
    mesh: {
      shape: mesh.shape,
      nodes: kept.map((node) => mesh.nodes[node]),
      coordinates: kept.flatMap((node) => mesh.coordinates.slice(3 * node, 3 * node + 3)),
      elements: corners.map((_, i) => i + 1),
      connections: corners.flatMap((at) => [at, at + 1, at + width, at + width + 1]),
      fields: {},
    },
  };
}

export function fieldData(solved: Solved, side: number, mostValues: number): FieldData {
  const { quantities, columns, times } = solved;
  const { mesh, kept } = coarsened(solved.mesh, side);
  const still = columns.filter(({ name }) => !/^[xyz]$/i.test(name) && !quantities.some((each) => each.name === name));
  const room = Math.floor((mostValues / kept.length - still.length) / quantities.length);
  const frames = spread(times.length - 1, Math.max(1, room - 1));
  const values = new Float32Array((quantities.length * frames.length + still.length) * kept.length);
  let next = 0;
  const add = (all: Float64Array): void => kept.forEach((node) => (values[next++] = all[node]));
  for (const { name } of quantities) for (const frame of frames) add(solved.frame(frame, name));
  for (const column of still) add(column.values);
  const layers = [...quantities, ...still].map(({ name, units }, i) => ({
    name,
    units,
    isStill: i >= quantities.length,
  }));
  const isThinned = kept.length < solved.mesh.nodes.length || frames.length < times.length;
  return {
    values,
    outline: { mesh, time: solved.solver.time, times: frames.map((frame) => times[frame]), layers, isThinned },
  };
}

export function layersOf({ outline, values }: FieldData): Layer[] {
  let next = 0;
  return outline.layers.map(({ name, units, isStill }) => {
    const frames = (isStill ? [0] : outline.times).map(() =>
      values.subarray(next, (next += outline.mesh.nodes.length)),
    );
    return { name, units, frames, range: extentOf(frames) };
  });
}

/** A layer at any time, between its frames. */
export function layerAt({ frames }: Layer, times: readonly number[], time: number): Float32Array {
  const row = Math.min(rowAt(Float64Array.from(times), time), frames.length - 1);
  const share = (time - times[row]) / (times[row + 1] - times[row]);
  return row + 1 < frames.length
    ? frames[row].map((value, node) => value + share * (frames[row + 1][node] - value))
    : frames[row];
}
