// VTK's XML formats: an unstructured grid, and a collection of grids in time.
import type { NodalColumn } from '../solver';
import { nodesOf, type Mesh } from './mesh';
import { writtenFields } from './written-fields';

/** VTK's number for each shape, and its order of the nodes: corners, edges, faces, centre. */
const CELLS = {
  line: { type: 21, order: [0, 2, 1] },
  quadrilateral: { type: 9, order: [0, 1, 3, 2] },
  hexahedron: {
    type: 29,
    order: [0, 2, 8, 6, 18, 20, 26, 24, 1, 5, 7, 3, 19, 23, 25, 21, 9, 11, 17, 15, 12, 14, 10, 16, 4, 22, 13],
  },
};
const ARRAYS = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };
/** A multiple of three bytes, so that the pieces of base64 join up. */
const PIECE_BYTES = 3 * 4096;

/** Binary, since VTK's reader of text does not take NaN on every system. */
function* dataArray(
  name: string,
  type: keyof typeof ARRAYS,
  values: ArrayLike<number>,
  components = 1,
): Generator<string> {
  const data = new Uint8Array(new ARRAYS[type](values).buffer);
  const bytes = new Uint8Array(4 + data.length);
  new DataView(bytes.buffer).setUint32(0, data.length, true);
  bytes.set(data, 4);
  yield `<DataArray Name="${name}" type="${type}" NumberOfComponents="${components}" format="binary">`;
  for (let at = 0; at < bytes.length; at += PIECE_BYTES)
    yield btoa(String.fromCharCode(...bytes.subarray(at, at + PIECE_BYTES)));
  yield '</DataArray>\n';
}

const opening = (type: string): string =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" version="0.1" byte_order="LittleEndian">\n<${type}>\n`;

/** A body that has moved is written where it is now. */
export function* writeVtk(mesh: Mesh, columns: readonly NodalColumn[], isMoved: boolean): Generator<string> {
  const { type, order } = CELLS[mesh.shape];
  const { deformed, scalars } = writtenFields(mesh, columns, isMoved);
  yield `${opening('UnstructuredGrid')}<Piece NumberOfPoints="${mesh.nodes.length}" NumberOfCells="${mesh.elements.length}">\n<Points>\n`;
  yield* dataArray('coordinates', 'Float64', deformed?.values ?? mesh.coordinates, 3);
  yield '</Points>\n<Cells>\n';
  const connections = mesh.elements.flatMap((_, element) => {
    const nodes = nodesOf(mesh, element);
    return order.map((a) => nodes[a]);
  });
  yield* dataArray('connectivity', 'Int32', connections);
  yield* dataArray(
    'offsets',
    'Int32',
    mesh.elements.map((_, element) => (element + 1) * order.length),
  );
  yield* dataArray(
    'types',
    'UInt8',
    mesh.elements.map(() => type),
  );
  yield '</Cells>\n<PointData>\n';
  yield* dataArray('node', 'Int32', mesh.nodes);
  if (deformed) yield* dataArray('undeformed', 'Float64', mesh.coordinates, 3);
  for (const { name, values } of scalars) yield* dataArray(name, 'Float64', values);
  yield '</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n';
}

export function vtkCollection(frames: readonly { time: number; file: string }[]): string[] {
  const quoted = (text: string): string => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  return [
    opening('Collection'),
    ...frames.map(({ time, file }) => `<DataSet timestep="${time}" file="${quoted(file)}"/>\n`),
    '</Collection>\n</VTKFile>\n',
  ];
}
