// The EX format of Cmgui and Zinc, versions 1 to 3: nodes, and the elements of the highest dimension.
import { PhysiobookError } from '../../errors';
import { SHAPES, meshOf, type ElementEntry, type Mesh, type NodeEntry } from './mesh';

const BASES = new Map<string, Mesh['shape']>([
  ['q.Lagrange', 'line'],
  ['l.Lagrange*l.Lagrange', 'quadrilateral'],
  ['q.Lagrange*q.Lagrange*q.Lagrange', 'hexahedron'],
]);
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;

interface Field {
  name: string;
  isCoordinate: boolean;
  system: string;
  /** At nodes, how many values each component has. */
  counts: number[];
  /** In elements, the first component's basis, and which of an element's nodes it uses, from 1. */
  basis?: string;
  locals: number[];
  components: number;
}

interface Header {
  dimension: number;
  fields: Field[];
}

class ExReader {
  private readonly nodes = new Map<number, NodeEntry & { file: string }>();
  private readonly elements: (ElementEntry & { dimension: number; basis: string })[] = [];
  private readonly templates = new Map<string, Header>();
  private header: Header = { dimension: 0, fields: [] };
  private coordinateName: string | undefined;
  private isDataPoints = false;
  private lines: string[] = [];
  private at = 0;
  private file = '';

  read(file: string, text: string): void {
    [this.file, this.lines, this.header] = [
      file,
      text.split('\n').map((line) => line.replaceAll('\u00a0', ' ').trim()),
      { dimension: 0, fields: [] },
    ];
    for (this.at = 0; this.at < this.lines.length; this.at++) {
      const line = this.lines[this.at];
      const [, what, number] = /^(Node|Element):\s*(.*)/.exec(line) ?? [];
      if (what === 'Node') this.readNode(Number(number));
      else if (what === 'Element')
        this.readElement(
          number
            .split(/\s+/)
            .map(Number)
            .find((each) => each !== 0) ?? 0,
        );
      else this.readHeader(line);
    }
  }

  finish(): Mesh {
    const dimension = this.elements.reduce((most, element) => Math.max(most, element.dimension), 0);
    const elements = this.elements.filter((element) => element.dimension === dimension);
    if (elements.length === 0 || this.nodes.size === 0) {
      throw new PhysiobookError(
        `${this.file}: this holds no ${this.nodes.size === 0 ? 'nodes' : 'elements'} with coordinates in the EX format. If they are in two files, list both.`,
      );
    }
    const odd = elements.find(({ basis }) => !BASES.has(basis));
    if (odd) {
      throw new PhysiobookError(
        `${odd.place}: element ${odd.number} has the basis ${odd.basis}. Convert the mesh to ${[...BASES.keys()].join(' or ')}.`,
      );
    }
    const shape = BASES.get(elements[0].basis) as Mesh['shape'];
    const short = elements.find(({ nodes }) => nodes.length !== SHAPES[shape].nodes || !nodes.every(Number.isInteger));
    if (short)
      throw new PhysiobookError(
        `${short.place}: element ${short.number} needs ${SHAPES[shape].nodes} nodes. Complete its list.`,
      );
    return meshOf(
      shape,
      [...this.nodes.values()].filter(({ position }) => position.length > 0),
      elements,
    );
  }

  private get place(): string {
    return `${this.file}:${this.at + 1}`;
  }

  private readHeader(line: string): void {
    const { header } = this;
    const field = header.fields.at(-1);
    let match: RegExpExecArray | null;
    if ((match = /^!#nodeset (\w+)/.exec(line))) {
      this.isDataPoints = match[1] !== 'nodes';
      this.header = { dimension: 0, fields: [] };
    } else if ((match = /^Define (node|element) template: (.*)/.exec(line)))
      this.templates.set(`${match[1]} ${match[2]}`, (this.header = { dimension: 0, fields: [] }));
    else if ((match = /^(Node|Element) template: (.*)/.exec(line)))
      this.header = this.templates.get(`${match[1].toLowerCase()} ${match[2]}`) ?? header;
    else if ((match = /^Shape\.\s*Dimension\s*=\s*(\d)/.exec(line)))
      Object.assign(header, { dimension: Number(match[1]), fields: [] });
    else if (/^#Fields\s*=/.test(line)) header.fields = [];
    else if ((match = /^\d+\)\s*([^,]+),\s*([^,]+),\s*([^,]+),/.exec(line))) {
      const [name, kind, system] = match.slice(1).map((part) => part.trim());
      if (kind === 'coordinate') this.coordinateName ??= name;
      header.fields.push({
        name,
        isCoordinate: name === this.coordinateName,
        system,
        counts: [],
        locals: [],
        components: 0,
      });
    } else if (!field) return;
    else if ((match = /#Derivatives\s*=\s*(\d+)(?:.*#Versions\s*=\s*(\d+))?/.exec(line)))
      field.counts.push((1 + Number(match[1])) * Number(match[2] ?? 1));
    else if ((match = /^(\S+)\.\s+#Values\s*=\s*(\d+)/.exec(line))) {
      if (field.components === 0) field.counts.push(Number(match[2]));
      else if (field.components === 1) field.locals.push(Number(match[1]));
    } else if ((match = /^\S+\.\s+([^,]+),.* based/.exec(line)) && ++field.components === 1)
      field.basis = match[1].replace(/\s/g, '');
  }

  /** The numbers on the following lines. */
  private readNumbers(first = ''): number[] {
    const words = first.split(/\s+/);
    while (/^([-+.\d]|$)/.test(this.lines[this.at + 1] ?? 'end') && !/^\d+\)/.test(this.lines[this.at + 1])) {
      const own = this.lines[++this.at].split(/\s+/);
      const odd = own.find((word) => word && !NUMBER.test(word));
      if (odd)
        throw new PhysiobookError(
          `${this.place}: "${odd}" is no number. Write numbers with a decimal point, and spaces between them.`,
        );
      for (const word of own) words.push(word);
    }
    return words.filter(Boolean).map((word) => Number(word.replace(/d/i, 'e')));
  }

  private readNode(number: number): void {
    const { place, file, header } = this;
    if (this.isDataPoints) return;
    const values = this.readNumbers();
    const expected = header.fields.flatMap(({ counts }) => counts).reduce((sum, count) => sum + count, 0);
    // A group lists its nodes again, with no values.
    if (values.length === 0 && this.nodes.has(number)) return;
    if (!Number.isInteger(number) || values.length !== expected)
      throw new PhysiobookError(
        `${place}: node ${number} has ${values.length} numbers, and its header asks for ${expected}. Correct one of them.`,
      );
    const node = this.nodes.get(number) ?? { number, place, file, position: [], values: {} };
    let next = 0;
    for (const { name, isCoordinate, system, counts } of header.fields) {
      const own = counts.map((count) => values[(next += count) - count]);
      if (isCoordinate && system !== 'rectangular cartesian')
        throw new PhysiobookError(`${place}: the coordinates are ${system}. Convert them to rectangular cartesian.`);
      if (isCoordinate && node.position.some((value, axis) => value !== own[axis]))
        throw new PhysiobookError(
          `${place}: node ${number} has another position at ${node.place}. Remove or renumber one.`,
        );
      if (isCoordinate) node.position = own;
      else if (own.length === 1) node.values[name] = own[0];
    }
    this.nodes.set(number, node);
  }

  private readElement(number: number): void {
    const { place, header } = this;
    const lists = new Map<string, number[]>();
    this.readNumbers();
    for (let match; (match = /^(Faces|Nodes|Values|Scale factors)\s*:(.*)/.exec(this.lines[this.at + 1] ?? ''));) {
      this.at++;
      lists.set(match[1], this.readNumbers(match[2]));
    }
    const { basis, locals = [] } = header.fields.find(({ isCoordinate }) => isCoordinate) ?? {};
    const nodes = lists.get('Nodes');
    if (!basis || (!nodes && this.elements.some((element) => element.number === number))) return;
    if (BASES.has(basis) && lists.get('Scale factors')?.some((factor) => factor !== 1))
      throw new PhysiobookError(
        `${place}: element ${number} has scale factors other than 1. Save the mesh without them.`,
      );
    this.elements.push({
      number,
      place,
      basis,
      dimension: basis.split('*').length,
      nodes: locals.map((local) => nodes?.[local - 1] ?? NaN),
    });
  }
}

export function readEx(files: readonly { name: string; text: string }[]): Mesh {
  const reader = new ExReader();
  for (const { name, text } of files) reader.read(name, text);
  return reader.finish();
}
