import { cos, sin } from '../../elementary';
import { PhysiobookError } from '../../errors';
import { MOST_NODES, SHAPES, type Mesh } from './mesh';
import { digitsOf } from './quadrature';

export interface Vessel {
  /** The position in the list of the vessel that it leaves. The first has none, and starts at the origin. */
  parent?: number;
  /** Its far end, in mm. */
  to: readonly number[];
  /** In mm, at zero pressure. */
  radius: number;
  /** Of the wall, in mm. */
  thickness: number;
  /** Young's modulus, in Pa. */
  elasticity: number;
  elements?: number;
}

export type GeneratedMesh =
  | { kind: 'sheet' | 'block'; size: readonly number[]; elements: readonly number[] }
  /** Along z from 0. Its elements are counted through the wall, around and along. */
  | { kind: 'pipe'; radii: readonly number[]; length: number; elements: readonly number[] }
  | { kind: 'tree'; vessels: readonly Vessel[] };

const numbers = (length: number): number[] => Array.from({ length }, (_, i) => i + 1);

function checkSize(nodes: number): void {
  if (nodes > MOST_NODES)
    throw new PhysiobookError(
      `mesh: it would have ${nodes} nodes, and the limit is ${MOST_NODES}. Use fewer elements.`,
    );
}

/** `positionAt` takes fractions of each direction. In a ring, the second direction closes on itself. */
function lattice(
  shape: Mesh['shape'],
  counts: readonly number[],
  positionAt: (parts: number[]) => number[],
  isRing = false,
): Mesh {
  const { order, nodes: perElement, dimension } = SHAPES[shape];
  const sides = counts.map((count, axis) => order * count + (isRing && axis === 1 ? 0 : 1));
  const placeIn = (index: number, [first, second]: readonly number[]): number[] =>
    [index % first, Math.floor(index / first) % second, Math.floor(index / (first * second))].slice(0, dimension);
  const [nodeCount, elementCount] = [sides, counts].map((sizes) => sizes.reduce((a, b) => a * b));
  checkSize(nodeCount);
  const [nodes, elements] = [numbers(nodeCount), numbers(elementCount)];
  const offsets = numbers(perElement).map((_, node) => digitsOf(node, order + 1, dimension));
  return {
    shape,
    nodes,
    coordinates: nodes.flatMap((_, node) =>
      positionAt(placeIn(node, sides).map((at, axis) => at / (order * counts[axis]))),
    ),
    elements,
    connections: elements.flatMap((_, element) => {
      const place = placeIn(element, counts);
      return offsets.map((offset) =>
        offset.reduceRight((index, at, axis) => index * sides[axis] + ((order * place[axis] + at) % sides[axis]), 0),
      );
    }),
    fields: {},
  };
}

function tree(vessels: readonly Vessel[]): Mesh {
  checkSize(vessels.reduce((sum, { elements = 1 }) => sum + 2 * elements, 1));
  const [coordinates, connections, ends, owners] = [[0, 0, 0], [], [], [0]] as number[][];
  vessels.forEach(({ parent, to, elements = 1 }, index) => {
    if (index === 0 ? parent !== undefined : !(Number(parent) < index))
      throw new PhysiobookError(
        `mesh.vessels[${index}].parent: give the position of an earlier vessel, from 0; the first has none.`,
      );
    let last = parent === undefined ? 0 : ends[parent];
    const from = coordinates.slice(3 * last, 3 * last + 3);
    for (let k = 1; k <= 2 * elements; k++) {
      coordinates.push(...from.map((start, axis) => start + (((to[axis] ?? 0) - start) * k) / (2 * elements)));
      const node = owners.push(index) - 1;
      if (k % 2 === 0) connections.push(last, node - 1, (last = node));
    }
    ends.push(last);
  });
  const field = (value: (vessel: Vessel) => number): number[] => owners.map((owner) => value(vessels[owner]));
  return {
    shape: 'line',
    nodes: numbers(owners.length),
    coordinates,
    elements: numbers(connections.length / 3),
    connections,
    fields: {
      area: field(({ radius }) => Math.PI * radius * radius * 1e-6),
      elasticity: field(({ elasticity }) => elasticity),
      thickness: field(({ thickness }) => thickness * 1e-3),
      vessel: owners,
    },
  };
}

export function generateMesh(spec: GeneratedMesh | Mesh): Mesh {
  if (!('kind' in spec)) return spec;
  if (spec.kind === 'tree') return tree(spec.vessels);
  if (spec.kind === 'pipe') {
    const [inner, outer] = spec.radii;
    const positionAt = ([through, around, along]: number[]): number[] => {
      const radius = inner + (outer - inner) * through;
      return [radius * cos(2 * Math.PI * around), radius * sin(2 * Math.PI * around), spec.length * along];
    };
    return lattice('hexahedron', spec.elements, positionAt, true);
  }
  const positionAt = (parts: number[]): number[] =>
    [0, 1, 2].map((axis) => (parts[axis] ?? 0) * (spec.size[axis] ?? 0));
  return spec.kind === 'block'
    ? lattice('hexahedron', spec.elements, positionAt)
    : { ...lattice('quadrilateral', spec.elements, positionAt), grid: [...spec.elements] };
}
