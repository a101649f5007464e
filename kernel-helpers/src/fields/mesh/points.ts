import type { Points } from '../formula';
import { describeElement, describeNode, nodesOf, type Mesh } from './mesh';
import type { Quadrature } from './quadrature';

function nodalValues({ coordinates, nodes, fields }: Mesh): Record<string, number[]> {
  const [x, y, z] = [0, 1, 2].map((axis) => nodes.map((_, node) => coordinates[3 * node + axis]));
  return { ...fields, x, y, z };
}

/** Each is worked out only when a formula first names it. */
function mapped(values: Record<string, number[]>, change: (field: number[]) => ArrayLike<number>): Points['names'] {
  return Object.fromEntries(
    Object.entries(values).map(([name, field]) => {
      let changed: ArrayLike<number> | undefined;
      return [name, () => (changed ??= change(field))];
    }),
  );
}

/** All the nodes, or those chosen. */
export function nodePoints(mesh: Mesh, chosen: readonly number[] = [...mesh.nodes.keys()]): Points {
  return {
    count: chosen.length,
    names: mapped({ ...nodalValues(mesh), node: mesh.nodes }, (field) => chosen.map((node) => field[node])),
    numbered: 'node',
    describe: (point) => describeNode(mesh, chosen[point]),
  };
}

export function gaussPoints(mesh: Mesh, { bases, volumes }: Quadrature): Points {
  const elementOf = (point: number): number => Math.floor(point / bases.length);
  const interpolated = (field: number[]): Float64Array => {
    const values = new Float64Array(volumes.length);
    mesh.elements.forEach((_, element) => {
      const nodes = nodesOf(mesh, element);
      bases.forEach((basis, k) =>
        nodes.forEach((node, a) => (values[element * bases.length + k] += basis.values[a] * field[node])),
      );
    });
    return values;
  };
  return {
    count: volumes.length,
    names: {
      ...mapped(nodalValues(mesh), interpolated),
      element: () => volumes.map((_, point) => mesh.elements[elementOf(point)]),
    },
    numbered: 'element',
    describe: (point) => describeElement(mesh, elementOf(point)),
  };
}
