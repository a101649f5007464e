import { PhysiobookError } from '../../errors';

/** Lagrange elements. Within one, the first direction varies fastest. */
export const SHAPES = {
  line: { dimension: 1, order: 2, nodes: 3, name: 'quadratic lines' },
  quadrilateral: { dimension: 2, order: 1, nodes: 4, name: 'bilinear quadrilaterals' },
  hexahedron: { dimension: 3, order: 2, nodes: 27, name: 'triquadratic hexahedra' },
} as const;

export const MOST_NODES = 1_100_000;

export interface Mesh {
  shape: keyof typeof SHAPES;
  /** The nodes' numbers, in rising order. */
  nodes: number[];
  /** x, y and z of each node. */
  coordinates: number[];
  elements: number[];
  /** Each element's nodes, as positions in `nodes`. */
  connections: number[];
  /** Further values at the nodes, which formulas can name. */
  fields: Record<string, number[]>;
  /** For a generated sheet, its elements along x and y. */
  grid?: number[];
}

export function nodesOf({ shape, connections }: Mesh, element: number): number[] {
  const { nodes } = SHAPES[shape];
  return connections.slice(element * nodes, (element + 1) * nodes);
}

function describePosition(position: ArrayLike<number>): string {
  return `(${Array.from(position, (value) => Number(value.toFixed(9)).toPrecision(4))
    .map(Number)
    .join(', ')})`;
}

export const positionOf = ({ coordinates }: Mesh, node: number): number[] => coordinates.slice(3 * node, 3 * node + 3);

export const describeNode = (mesh: Mesh, node: number): string =>
  `node ${mesh.nodes[node]} at ${describePosition(positionOf(mesh, node))}`;

export function centreOf(mesh: Mesh, element: number): number[] {
  const nodes = nodesOf(mesh, element);
  return [0, 1, 2].map(
    (axis) => nodes.reduce((sum, node) => sum + mesh.coordinates[3 * node + axis], 0) / nodes.length,
  );
}

export const describeElement = (mesh: Mesh, element: number): string =>
  `element ${mesh.elements[element]} near ${describePosition(centreOf(mesh, element))}`;

export function checkMesh(mesh: Mesh, shape: Mesh['shape']): Mesh {
  const { nodes, coordinates, elements, connections, fields } = mesh;
  if (mesh.shape !== shape)
    throw new PhysiobookError(`mesh: it has ${SHAPES[mesh.shape].name}. Give this problem ${SHAPES[shape].name}.`);
  const fits =
    coordinates.length === 3 * nodes.length &&
    connections.length === SHAPES[shape].nodes * elements.length &&
    connections.every((node) => node < nodes.length) &&
    nodes.every((number, i) => i === 0 || number > nodes[i - 1]) &&
    Object.values(fields).every(({ length }) => length === nodes.length);
  if (!fits)
    throw new PhysiobookError('mesh: its lists do not fit together. Check their lengths, and the order of the nodes.');
  const isUsed = new Uint8Array(nodes.length);
  for (const node of connections) isUsed[node] = 1;
  if (isUsed.includes(0))
    throw new PhysiobookError(
      `mesh: ${describeNode(mesh, isUsed.indexOf(0))} is in no element. Remove it, or add its element.`,
    );
  return mesh;
}

/** A node or an element as a file has it. `place` is the file and the line. */
interface Entry {
  number: number;
  place: string;
}
export type NodeEntry = Entry & { position: number[]; values: Record<string, number> };
export type ElementEntry = Entry & { nodes: number[] };

function inOrder<T extends Entry>(entries: readonly T[], what: string): T[] {
  const sorted = [...entries].sort((a, b) => a.number - b.number);
  const twice = sorted.findIndex(({ number }, i) => number === sorted[i - 1]?.number);
  if (twice < 0) return sorted;
  const { place, number } = sorted[twice];
  throw new PhysiobookError(
    `${place}: ${what} ${number} is also at ${sorted[twice - 1].place}. Remove or renumber one.`,
  );
}

/** Fields that only some nodes have are left out. */
export function meshOf(shape: Mesh['shape'], nodeEntries: NodeEntry[], elementEntries: ElementEntry[]): Mesh {
  const [nodes, elements] = [inOrder(nodeEntries, 'node'), inOrder(elementEntries, 'element')];
  const indexOf = new Map(nodes.map(({ number }, index) => [number, index]));
  const connections = elements.flatMap(({ nodes: own, number, place }) =>
    own.map((node) => {
      if (indexOf.has(node)) return indexOf.get(node) as number;
      throw new PhysiobookError(
        `${place}: element ${number} has node ${node}, which is not defined. Add it, or correct the number.`,
      );
    }),
  );
  const names = Object.keys(nodes[0].values).filter((name) => nodes.every(({ values }) => name in values));
  return {
    shape,
    nodes: nodes.map(({ number }) => number),
    coordinates: nodes.flatMap(({ position: [x, y = 0, z = 0] }) => [x, y, z]),
    elements: elements.map(({ number }) => number),
    connections,
    fields: Object.fromEntries(names.map((name) => [name, nodes.map(({ values }) => values[name])])),
  };
}
