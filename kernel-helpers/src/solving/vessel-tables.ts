// The tables of OpenCMISS's networks of arteries. Junctions follow from the elements, so their marks are not read.
import { PhysiobookError } from '../errors';
import { meshOf, type Mesh, type NodeEntry } from '../fields/mesh/mesh';
import type { Inflow } from '../fields/problem';
import type { Row } from '../files/table-rows';
import { NumberTable, type TextFile } from './number-table';

/** A heading that names other units than SI is not taken. */
const WALL = {
  area: /^area(m2)?$/,
  elasticity: /^(elasticity|youngs?modulus)(pa)?$/,
  thickness: /^(wall)?thickness(m)?$/,
};

/** With a header and no such column, the rows are numbered from 1. */
function numberReader(table: NumberTable, what: string): (row: Row, index: number) => number {
  const column = table.find(new RegExp(`^(${what})?(number|id|no)?$`), 0);
  return (row, index) => (column < 0 || !row.cells[column] ? index + 1 : table.numberAt(row, column, what));
}

function wallReader(table: NumberTable, firstColumn?: number): (row: Row) => Record<string, number> {
  const readers = Object.entries(WALL).map(
    ([name, heading], i) => [name, table.reader(name, heading, firstColumn && firstColumn + i)] as const,
  );
  return (row) => Object.fromEntries(readers.map(([name, read]) => [name, read(row)]));
}

function addMaterials(nodes: NodeEntry[], file: TextFile): void {
  const table = new NumberTable(file);
  const [numberOf, wallOf, outletColumn] = [
    numberReader(table, 'node'),
    wallReader(table, 1),
    table.find(/^outlet/, 4),
  ];
  const byNumber = new Map(nodes.map((node) => [node.number, node]));
  const twice = nodes.find((node) => byNumber.get(node.number) !== node);
  if (twice)
    throw new PhysiobookError(
      `${byNumber.get(twice.number)?.place}: node ${twice.number} is also at ${twice.place}. Remove or renumber one.`,
    );
  const nodeAt = (row: Row, number: number): NodeEntry => {
    if (byNumber.has(number)) return byNumber.get(number) as NodeEntry;
    throw new PhysiobookError(`${table.placeOf(row)}: there is no node ${number}. Correct the number.`);
  };
  table.rows.forEach((row, index) => {
    const node = nodeAt(row, numberOf(row, index));
    if ('area' in node.values)
      throw new PhysiobookError(`${table.placeOf(row)}: node ${node.number} has a row already. Remove one.`);
    node.values = { ...wallOf(row), outlet: 0 };
  });
  const bare = nodes.find(({ values }) => !('area' in values));
  if (bare) throw new PhysiobookError(`${file.name}: node ${bare.number} has no row. Add one.`);
  table.rows
    .filter(({ cells }) => cells[outletColumn])
    .forEach((row, index) => (nodeAt(row, table.numberAt(row, outletColumn, 'the outlet')).values.outlet = index + 1));
}

export function readVesselTables(nodeFile: TextFile, elementFile: TextFile, materialFile?: TextFile): Mesh {
  const [nodeTable, elementTable] = [new NumberTable(nodeFile), new NumberTable(elementFile)];
  if (!materialFile && nodeTable.find(WALL.area) < 0)
    throw new PhysiobookError(
      `${nodeFile.name}: it has no column "area", in m². Add it, or name the table of the walls as "materials".`,
    );
  const [nodeNumber, elementNumber] = [numberReader(nodeTable, 'node'), numberReader(elementTable, 'element')];
  const coordinates = ['x', 'y', 'z'].map((axis, i) =>
    nodeTable.reader(axis, new RegExp(`^${axis}(coord\\w*)?(mm)?$`), i + 1),
  );
  const wallOf = materialFile ? undefined : wallReader(nodeTable);
  const nodes = nodeTable.rows.map((row, index) => ({
    number: nodeNumber(row, index),
    place: nodeTable.placeOf(row),
    position: coordinates.map((read) => read(row)),
    values: wallOf?.(row) ?? {},
  }));
  if (materialFile) addMaterials(nodes, materialFile);
  const corners = [1, 2, 3].map((k) => elementTable.reader(`node${k}`, new RegExp(`^node${k}$`), k));
  const elements = elementTable.rows.map((row, index) => ({
    number: elementNumber(row, index),
    place: elementTable.placeOf(row),
    nodes: corners.map((read) => read(row)),
  }));
  return meshOf('line', nodes, elements);
}

/** Time in ms and flow in ml/s. A first row may give the number of points and the period. */
export function readInflow(file: TextFile): Inflow {
  const table = new NumberTable(file);
  const { rows } = table;
  const { header } = table;
  if (header && /\b(s|secs?|seconds?|min|l|[cm]?m[3³]?)\b/i.test(header.cells.join().replace(/ml\s*\/\s*s|_/gi, ' ')))
    throw new PhysiobookError(
      `${table.placeOf(header)}: this names other units. Give the time in ms, and the flow in ml/s.`,
    );
  const wide = rows.find(({ cells }) => cells.filter(Boolean).length > 2);
  if (wide) {
    throw new PhysiobookError(
      `${table.placeOf(wide)}: this row has more than a time and a flow. If it has decimal commas, separate the cells with semicolons.`,
    );
  }
  const first = table.find(/^(flow|q)/) === 0 ? 1 : 0;
  const [times, flows] = ['the time', 'the flow'].map((what, i) =>
    rows.map((row) => table.numberAt(row, (first + i) % 2, what)),
  );
  const skipped = Number(times[0] === rows.length - 1 && times[0] >= times[1]);
  const backward = times.findIndex((time, i) => i > skipped && time <= times[i - 1]);
  if (backward >= 0) {
    const advice =
      backward === 1
        ? `If the row above counts the points, it should say ${rows.length - 1}.`
        : 'Put the times in rising order.';
    throw new PhysiobookError(
      `${table.placeOf(rows[backward])}: the time ${times[backward]} follows ${times[backward - 1]}. ${advice}`,
    );
  }
  if (rows.length - skipped < 2 || (skipped && flows[0] <= 0))
    throw new PhysiobookError(`${file.name}: it needs two points or more, and a period above 0. Add them.`);
  return { times: times.slice(skipped), flows: flows.slice(skipped), ...(skipped && { period: flows[0] }) };
}
