import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadMesh, saveSolution, solve } from '../../kernel-helpers/lib/index.js';
import { readInflow } from '../../kernel-helpers/lib/solving/vessel-tables.js';
import { cube, fork, strip } from '../support/fields';
import { folderWith } from '../support/files';
import { python } from '../support/hub';

const READ_WITH_PEERS = `
import json, sys, meshio, xml.etree.ElementTree as xml
from cmlibs.zinc.context import Context
folder, name, geometry = sys.argv[1:]
context = Context("test")
region = context.getDefaultRegion()
assert region.readFile(folder + "/out.exf") == 1 and context.getLogger().getNumberOfMessages() == 0
module = region.getFieldmodule()
mesh = next(mesh for mesh in map(module.findMeshByDimension, [3, 2, 1]) if mesh.getSize())
size = module.createFieldMeshIntegral(module.createFieldConstant([1]), module.findFieldByName(geometry), mesh)
size.setNumbersOfPoints([4])
cache = module.createFieldcache()
measure = size.evaluateReal(cache, 1)[1]
values, nodes = [], module.findNodesetByName("nodes").createNodeiterator()
while (node := nodes.next()).isValid():
    cache.setNode(node)
    status, value = module.findFieldByName(name).evaluateReal(cache, 1)
    values.append(value if status == 1 else None)
module.defineAllFaces()
region.writeFile(folder + "/zinc.exf")
grid = meshio.read(folder + "/out.vtu")
frames = [(float(each.get("timestep")), meshio.read(folder + "/" + each.get("file"))) for each in xml.parse(folder + "/out.pvd").iter("DataSet")]
print(json.dumps({"measure": measure, "zinc": values, "vtk": [None if v != v else v for v in grid.point_data[name].ravel().tolist()],
    "type": grid.cells[0].type, "cell": grid.points[grid.cells[0].data[0]].tolist(), "times": [time for time, _ in frames]}))`;

/** The nodes of VTK's triquadratic hexahedron, in halves, from its documentation. */
const VTK_HEXAHEDRON =
  '000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111';

test.each([
  ['quad', strip(20, { end: 4, frames: 2 }), 'activation', 'coordinates', 20],
  ['hexahedron27', cube(2, { loadSteps: 2 }), 'strain1', 'deformed', 1],
  ['line3', fork({ beats: 1, frames: 2 }), 'systolic', 'coordinates', 400 + 2 * Math.hypot(100, 200)],
])(
  'Zinc and meshio read a solution of %s, and what Zinc writes is read back',
  async (type, problem, name, geometry, measure) => {
    const [solution, folder] = [await solve(problem), folderWith()];
    for (const ending of ['exf', 'vtu', 'pvd']) saveSolution(solution, join(folder, `out.${ending}`));
    const values = Array.from(solution.column(name), (value) => (Number.isNaN(value) ? null : value));
    const read = await python(READ_WITH_PEERS, folder, name, geometry);
    expect(read).toMatchObject({
      type,
      zinc: values,
      vtk: values,
      times: solution.times,
      measure: expect.closeTo(measure, 8),
    });
    if (type === 'hexahedron27') {
      const [low, high] = [read.cell[0], read.cell[6]];
      const halves = read.cell.map((point) =>
        point.map((at, axis) => Math.round((2 * (at - low[axis])) / (high[axis] - low[axis]))).join(''),
      );
      expect(halves.join(' ')).toBe(VTK_HEXAHEDRON);
    }
    const { shape, nodes, coordinates, elements, connections } = solution.mesh;
    for (const file of ['out.exf', 'zinc.exf'])
      expect(loadMesh(join(folder, file))).toMatchObject({
        shape,
        nodes,
        elements,
        connections,
        coordinates: coordinates.map((at) => expect.closeTo(at, 12)),
      });
  },
);

describe('EX files of the first version', () => {
  const nodes = ` Group name: sheet\n #Fields=1\n 1) coordinates, coordinate, rectangular cartesian, #Components=2
   x.  Value index= 1, #Derivatives= 0\n   y.  Value index= 2, #Derivatives= 0
 Node: 10\n 0 0\n Node: 30\n 0 1.0D+00\n Node: 20\n 2e0\n 0\n Node: 40\n 2 1\n`;
  const map = [1, 2, 3, 4]
    .map((local) => `  ${local}. #Values=1\n   Value indices: 1\n   Scale factor indices: 0\n`)
    .join('');
  const elements = ` Shape.  Dimension=2\n #Scale factor sets=0\n #Nodes=4\n #Fields=1
 1) coordinates, coordinate, rectangular cartesian, #Components=2
${['x', 'y'].map((axis) => ` ${axis}. l.Lagrange*l.Lagrange, no modify, standard node based.\n #Nodes=4\n${map}`).join('')} Element: 5 0 0\n Nodes:\n 10 20 30 40\n`;
  const read = (...texts) => {
    const folder = folderWith({ 'a.exnode': texts[0], 'a.exelem': texts[1] });
    return loadMesh([join(folder, 'a.exnode'), join(folder, 'a.exelem')]);
  };

  test('are read, in any encoding', () => {
    const mesh = {
      nodes: [10, 20, 30, 40],
      coordinates: [0, 0, 0, 2, 0, 0, 0, 1, 0, 2, 1, 0],
      elements: [5],
      connections: [0, 1, 2, 3],
    };
    expect(read(Buffer.from(`\ufeff${nodes.replaceAll('\n', '\r\n')}`, 'utf16le'), elements)).toMatchObject(mesh);
  });

  test.each([
    [nodes.replace('2 1\n', '2\n'), elements, /a.exnode:13: node 40 has 1 numbers, and its header asks for 2/],
    [nodes.replace('2e0', '2,5'), elements, /a.exnode:11: "2,5" is no number/],
    [nodes.replace('Node: 40', 'Node: 10'), elements, /a.exnode:13: node 10 has another position at .*:6/],
    [nodes.replace('rectangular cartesian', 'prolate spheroidal'), elements, /Convert them to rectangular/],
    [nodes, elements.replace('30 40', '30 41'), /a.exelem:34: element 5 has node 41, which is not defined/],
    [nodes, elements.replace('30 40', '30'), /element 5 needs 4 nodes/],
    [nodes, elements.replaceAll('l.Lagrange', 'c.Hermite'), /has the basis c.Hermite\*c.Hermite/],
    [`${nodes} Node: 50\n 3 3\n`, elements, /node 50 at \(3, 3, 0\) is in no element/],
    [nodes, '', /no elements.*list both/],
  ])('a fault is placed: %#', (first, second, message) => expect(() => read(first, second)).toThrow(message));
});

describe('tables of vessels', () => {
  const read = (files) => {
    const folder = folderWith(files);
    return loadMesh({
      kind: 'tables',
      ...Object.fromEntries(Object.keys(files).map((name) => [name, join(folder, name)])),
    });
  };
  const plain = {
    nodes: '1\t0\t0\t0\t\t3\n2\t0\t0\t1.5\n3\t0\t0\t3\tbif\n',
    elements: '1\t1\t2\t3\t\t\t1\n',
    materials: '1\t3E-4\t4e+5\t0.5e-3\t3\t1\n2\t2E-4\t4e+5\t0.5e-3\n3\t1E-4\t4e+5\t0.5e-3\n',
  };
  const mesh = {
    coordinates: [0, 0, 0, 0, 0, 1.5, 0, 0, 3],
    connections: [0, 1, 2],
    fields: { area: [3e-4, 2e-4, 1e-4], thickness: [5e-4, 5e-4, 5e-4] },
  };

  test('are read without headers, and with them in any order and with decimal commas', () => {
    expect(read(plain)).toMatchObject({ ...mesh, fields: { ...mesh.fields, outlet: [0, 0, 1] } });
    const nodes =
      'My tree\nName:;Area:;Z-coord:;Y-coord:;X-coord:;Elasticity:;Thickness:\na;0,0003;0;0;0;400000;0,0005\n\na;0,0002;1,5;0;0;400000;0,0005\na;0,0001;3;0;0;400000;0,0005';
    expect(read({ nodes, elements: "Name:,'Node1:','Node2:','Node3:'\na,1,2,3" })).toMatchObject(mesh);
  });

  test.each([
    [{ nodes: plain.nodes.replace('1.5', 'n/a') }, /nodes:2: z is "n\/a"/],
    [{ elements: '1\t1\t2\t4\n' }, /elements:1: element 1 has node 4/],
    [{ materials: plain.materials.replace(/\n3.*/, '') }, /node 3 has no row/],
    [{ nodes: `${plain.nodes}2\t1\t1\t1\n` }, /nodes:4: node 2 is also at .*nodes:2/],
  ])('a fault is placed: %j', (change, message) => expect(() => read({ ...plain, ...change })).toThrow(message));

  test('an inflow may start with its count and period, or with a header', () => {
    const table = { times: [0, 400.5, 800], flows: [0, 90, -1] };
    const inflow = (text) => readInflow({ name: 'in', text });
    expect(inflow('3 800\n0   0\n400.5 90\n800 -1\n')).toEqual({ ...table, period: 800 });
    expect(inflow('flow (ml/s);time (ms)\n0;0\n90;400,5\n-1;800')).toEqual(table);
    expect(() => inflow('4 800\n0 0\n400.5 90\n800 -1')).toThrow(/in:2: the time 0 follows 4.*should say 3/);
    expect(() => inflow('time (s),flow\n0,0\n0.8,1')).toThrow(/in:1: this names other units/);
    expect(() => inflow('0,0\n#DIV/0!,90\n800,1')).toThrow(/in:2: the time is "#DIV/);
    expect(() => inflow('0,0\n400,5,90\n800,1')).toThrow(/in:2: .*decimal commas/);
  });
});

test('a solution is not saved under an ending that is not known, and CSV leaves a missing value empty', async () => {
  const [solution, folder] = [await solve(strip(4, { end: 1 })), folderWith()];
  expect(() => saveSolution(solution, join(folder, 'out.txt'))).toThrow(/end its name in one of .csv, .exf/);
  saveSolution(solution, join(folder, 'out.csv'));
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toMatch(/^node,x,y,activation,V\n(.*\n){4}5,20,0,,/);
});
