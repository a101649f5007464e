// EX version 2, which can leave a field undefined at some nodes.
import type { NodalColumn } from '../solver';
import { SHAPES, nodesOf, type Mesh } from './mesh';
import { writtenFields, type WrittenField } from './written-fields';

function* header(fields: readonly WrittenField[], describe: (component: string) => string): Generator<string> {
  yield `#Fields=${fields.length}\n`;
  for (const [i, { name, components }] of fields.entries()) {
    yield `${i + 1}) ${name}, ${components > 1 ? 'coordinate' : 'field'}, rectangular cartesian, real, #Components=${components}\n`;
    for (const component of components > 1 ? 'xyz' : '1') yield describe(component);
  }
}

/** A header is written again wherever the fields that have values change. */
function headerKeeper(
  fields: readonly WrittenField[],
): (nodes: readonly number[]) => { defined: WrittenField[]; isNew: boolean } {
  let last = '';
  return (nodes) => {
    const defined = fields.filter(({ components, values }) =>
      nodes.every((node) => Number.isFinite(values[components * node])),
    );
    return { defined, isNew: last !== (last = defined.map(({ name }) => name).join()) };
  };
}

export function* writeEx(mesh: Mesh, columns: readonly NodalColumn[], isMoved: boolean): Generator<string> {
  const { dimension, order, nodes: count } = SHAPES[mesh.shape];
  const { deformed, scalars } = writtenFields(mesh, columns, isMoved);
  const fields = [
    { name: 'coordinates', components: 3, values: mesh.coordinates },
    ...(deformed ? [deformed] : []),
    ...scalars,
  ];
  yield 'EX Version: 2\nRegion: /\n!#nodeset nodes\n';
  let definedAt = headerKeeper(fields);
  for (const [node, number] of mesh.nodes.entries()) {
    const { defined, isNew } = definedAt([node]);
    if (isNew) yield* ['Shape. Dimension=0\n', ...header(defined, (component) => ` ${component}. #Values=1 (value)\n`)];
    const values = defined.flatMap(({ components, values: own }) =>
      [0, 1, 2].slice(0, components).map((k) => own[components * node + k]),
    );
    yield `Node: ${number}\n ${values.join(' ')}\n`;
  }

  const repeated = (word: string): string => new Array<string>(dimension).fill(word).join('*');
  const map = Array.from({ length: count }, (_, a) => `  ${a + 1}. #Values=1\n   Value labels: value\n`).join('');
  const basis = `${repeated(order === 1 ? 'l.Lagrange' : 'q.Lagrange')}, no modify, standard node based.\n  #Nodes=${count}\n${map}`;
  yield `!#mesh mesh${dimension}d, dimension=${dimension}, nodeset=nodes\n`;
  definedAt = headerKeeper(fields);
  for (const [element, number] of mesh.elements.entries()) {
    const nodes = nodesOf(mesh, element);
    const { defined, isNew } = definedAt(nodes);
    if (isNew) {
      yield `Shape. Dimension=${dimension}, ${repeated('line')}\n#Scale factor sets=0\n#Nodes=${count}\n`;
      yield* header(defined, (component) => ` ${component}. ${basis}`);
    }
    yield `Element: ${number}\n Nodes:\n ${nodes.map((node) => mesh.nodes[node]).join(' ')}\n`;
  }
}
