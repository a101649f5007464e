import { Graph, layout } from '@dagrejs/dagre';
import { shape, type Lineage, type LineageFile, type Shape } from '../library';
import { svgElement } from '../parts/dom';
import { dateText } from '../parts/rows';

const [WIDTH, HEIGHT, MOST_CHARACTERS] = [216, 42, 29];

interface GraphNode {
  key: string;
  text: string;
  detail: string;
  kinds: (string | false | undefined)[];
  file?: LineageFile;
}

const shortened = (text: string): string =>
  text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS - 11)}…${text.slice(-10)}` : text;

function partsOf({ root, files, activities }: Lineage): {
  nodes: GraphNode[];
  edges: { from: string; to: string; wasExecuted?: boolean }[];
} {
  const nodes = new Map<string, GraphNode>();
  const edges = files.flatMap(({ id, generatedBy }) =>
    generatedBy ? [{ from: `activity ${generatedBy}`, to: id, wasExecuted: false }] : [],
  );
  for (const file of files) {
    const { id, name, isReadable, newerVersion } = file;
    const detail = isReadable
      ? `${id}${newerVersion ? ', has a newer version' : ''}`
      : 'deleted, or not shared with you';
    nodes.set(id, {
      key: id,
      text: name,
      detail,
      kinds: [id === root && 'root', newerVersion && 'stale', !isReadable && 'outside'],
      file: isReadable ? file : undefined,
    });
  }
  for (const { id, name, createdOn, used } of activities) {
    const to = `activity ${id}`;
    nodes.set(to, { key: to, text: name, detail: dateText(createdOn), kinds: ['activity'] });
    for (const entry of used) {
      const from = 'file' in entry ? entry.file : `url ${entry.url}`;
      if ('url' in entry)
        nodes.set(from, {
          key: from,
          text: (entry.name === entry.url && /[^/]+$/.exec(entry.url)?.[0]) || entry.name,
          detail: entry.url.startsWith('urn:') ? '' : entry.url,
          kinds: ['outside'],
        });
      edges.push({ from, to, wasExecuted: entry.wasExecuted });
    }
  }
  return { nodes: [...nodes.values()], edges };
}

function nodeShape({ text, detail, kinds }: GraphNode, x: number, y: number): Shape {
  const className = ['pb-node', ...kinds.filter(Boolean).map((kind) => `pb-node-${kind}`)].join(' ');
  return shape(
    'g',
    { class: className, transform: `translate(${x - WIDTH / 2} ${y - HEIGHT / 2})` },
    shape('title', {}, `${text}\n${detail}`),
    shape('rect', { width: WIDTH, height: HEIGHT, rx: kinds.includes('activity') ? HEIGHT / 2 : 4 }),
    shape('text', { x: WIDTH / 2, y: detail ? 18 : 25 }, shortened(text)),
    shape('text', { x: WIDTH / 2, y: 33, class: 'pb-node-detail' }, detail.length > 40 ? shortened(detail) : detail),
  );
}

/** Inputs on the left and what they led to on the right, laid out in layers by dagre. */
export function lineageGraph(lineage: Lineage, open: (file: LineageFile) => void): SVGElement {
  const { nodes, edges } = partsOf(lineage);
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 14, ranksep: 70, marginx: 12, marginy: 12 });
  for (const { key } of nodes) graph.setNode(key, { width: WIDTH, height: HEIGHT });
  for (const { from, to } of edges) graph.setEdge(from, to, {});
  layout(graph);
  const placeOf = (key: string): { x: number; y: number } => graph.node(key) as { x: number; y: number };

  const arrows = edges.map(({ from, to, wasExecuted }) => {
    const [start, end] = [placeOf(from), placeOf(to)];
    const [left, right] = [start.x + WIDTH / 2, end.x - WIDTH / 2];
    const curve = `M${left} ${start.y}C${left + 40} ${start.y} ${right - 45} ${end.y} ${right - 6} ${end.y}`;
    return shape(
      'g',
      { class: 'pb-edge' },
      shape('path', { d: curve, 'stroke-dasharray': wasExecuted ? '5 3' : 'none' }),
      shape('polygon', { points: `${right},${end.y} ${right - 7},${end.y - 4} ${right - 7},${end.y + 4}` }),
    );
  });
  const { width = 0, height = 0 } = graph.graph() as { width?: number; height?: number };
  const picture = svgElement(
    shape('svg', { class: 'pb-graph', width, height, role: 'group', 'aria-label': 'Lineage' }, ...arrows),
  );
  for (const node of nodes) {
    const { file, key } = node;
    const drawn = picture.appendChild(svgElement(nodeShape(node, placeOf(key).x, placeOf(key).y)));
    if (!file) continue;
    Object.assign(drawn, { role: 'button', tabIndex: 0, ariaLabel: `Open ${file.name}`, onclick: () => open(file) });
    drawn.addEventListener('keydown', (event) => ['Enter', ' '].includes(event.key) && open(file));
  }
  return picture;
}
