// Lagrange bases, and Gauss-Legendre quadrature with one point more in each direction than the basis has order.
import { PhysiobookError } from '../../errors';
import { determinant, inverse } from '../tensor';
import { SHAPES, describeElement, nodesOf, type Mesh } from './mesh';

/** Points on 0 to 1, and their weights, by order. */
const RULES = {
  1: { at: [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)], weights: [0.5, 0.5] },
  2: { at: [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)], weights: [5 / 18, 4 / 9, 5 / 18] },
};

export interface Basis {
  values: number[];
  /** Three for each node. */
  slopes: number[];
}

/** The digits of an index in a base, lowest first: a node's or a point's place along each direction. */
export function digitsOf(index: number, base: number, count: number): number[] {
  return [1, base, base * base].slice(0, count).map((unit) => Math.floor(index / unit) % base);
}

export function basisAt(order: 1 | 2, xi: readonly number[]): Basis {
  const lines = xi.map((s) =>
    order === 1
      ? { values: [1 - s, s], slopes: [-1, 1] }
      : {
          values: [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)],
          slopes: [4 * s - 3, 4 - 8 * s, 4 * s - 1],
        },
  );
  const places = Array.from({ length: xi.reduce((count) => count * (order + 1), 1) }, (_, node) =>
    digitsOf(node, order + 1, xi.length),
  );
  const product = (place: number[], along: number): number =>
    place.reduce((result, at, axis) => result * lines[axis][axis === along ? 'slopes' : 'values'][at], 1);
  return {
    values: places.map((place) => product(place, -1)),
    slopes: places.flatMap((place) => [0, 1, 2].map((axis) => (axis < xi.length ? product(place, axis) : 0))),
  };
}

/** The gradient of a vector field, row by row, from its values at some nodes and three slopes for each. */
export function gradientOf(
  field: ArrayLike<number>,
  nodes: readonly number[],
  slopes: ArrayLike<number>,
  from = 0,
): number[] {
  const gradient = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let a = 0; a < nodes.length; a++, from += 3) {
    for (let i = 0; i < 3; i++) {
      const value = field[3 * nodes[a] + i];
      gradient[3 * i] += value * slopes[from];
      gradient[3 * i + 1] += value * slopes[from + 1];
      gradient[3 * i + 2] += value * slopes[from + 2];
    }
  }
  return gradient;
}

/** Writes the basis's gradients in space, and returns the Jacobian. A sheet lies in the plane of x and y. */
export function spatialSlopes(
  mesh: Mesh,
  nodes: readonly number[],
  { slopes }: Basis,
  into: Float64Array,
  from = 0,
): number {
  const map = gradientOf(mesh.coordinates, nodes, slopes);
  if (mesh.shape === 'quadrilateral') map[8] = 1;
  const back = inverse(map);
  for (let a = 0; a < 3 * nodes.length; a += 3)
    for (let j = 0; j < 3; j++)
      into[from + a + j] = slopes[a] * back[j] + slopes[a + 1] * back[3 + j] + slopes[a + 2] * back[6 + j];
  return determinant(map);
}

export interface Quadrature {
  /** For each Gauss point of an element: where it is, and the basis there. */
  xi: number[][];
  bases: Basis[];
  /** For each Gauss point of the mesh, element after element: the volume it stands for, and three slopes for each node. */
  volumes: Float64Array;
  slopes: Float64Array;
}

export function quadrature(mesh: Mesh): Quadrature {
  if (mesh.shape === 'line') throw new PhysiobookError('mesh: vessels have no Gauss points. Use their nodes.');
  const { dimension, order, nodes: count } = SHAPES[mesh.shape];
  const places = Array.from({ length: count }, (_, point) => digitsOf(point, order + 1, dimension));
  const xi = places.map((place) => place.map((at) => RULES[order].at[at]));
  const weights = places.map((place) => place.reduce((weight, at) => weight * RULES[order].weights[at], 1));
  const bases = xi.map((at) => basisAt(order, at));
  const volumes = new Float64Array(mesh.elements.length * count);
  const slopes = new Float64Array(volumes.length * 3 * count);
  mesh.elements.forEach((_, element) => {
    const nodes = nodesOf(mesh, element);
    bases.forEach((basis, k) => {
      const point = element * count + k;
      volumes[point] = weights[k] * spatialSlopes(mesh, nodes, basis, slopes, point * 3 * count);
    });
  });
  // A mesh may be left-handed, if all of it is.
  const hand = Math.sign(volumes.reduce((sum, volume) => sum + Math.sign(volume), 0)) || 1;
  const faulty = volumes.findIndex((volume) => !(hand * volume > 0));
  if (faulty < 0) return { xi, bases, volumes: volumes.map(Math.abs), slopes };
  throw new PhysiobookError(
    `mesh: ${describeElement(mesh, Math.floor(faulty / count))} is inverted or flat. Check the order and the positions of its nodes.`,
  );
}
