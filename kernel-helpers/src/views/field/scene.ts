// A field as flat marks, from the farthest to the nearest. One drawing serves the live view and the static picture.
import { cos, sin } from '../../elementary';
import { deformationAt, greenStrain } from '../../fields/elasticity/strain';
import { nodesOf, type Mesh } from '../../fields/mesh/mesh';
import { basisAt } from '../../fields/mesh/quadrature';
import { principal } from '../../fields/tensor';
import { mean } from '../../genetics/analysis/statistics';
import { extentOf } from '../svg/scale';
import { colourOf } from './colours';
import { layerAt, type FieldOutline, type Layer } from './data';

export interface Mark {
  /** x and y in turn, in pixels. */
  points: number[];
  colour: string;
  /** Of a line. A mark without one is filled. */
  width?: number;
  opacity?: number;
  depth: number;
}

/** In radians: about the axis that points up, and toward the viewer. */
export interface Camera {
  turn: number;
  tilt: number;
}

export interface Look {
  layer: Layer;
  time: number;
  camera: Camera;
  width: number;
  height: number;
  /** For a body: its shape at rest, and the directions of its principal strains. */
  withRest?: boolean;
  withStrains?: boolean;
}

export interface Drawing {
  marks: Mark[];
  /** The pixel and depth of each node. */
  spots: number[][];
}

export const STRAIN_COLOURS = { extension: '#1565ff', compression: '#e53935', rest: '#c99700' };
const MARGIN = 14;

type Project = (position: ArrayLike<number>, from?: number) => number[];

/** The nine nodes of each face that only one element has. */
function outerFaces(mesh: Mesh): number[][] {
  const faces = new Map<string, number[]>();
  mesh.elements.forEach((_, element) => {
    const nodes = nodesOf(mesh, element);
    for (const [normal, u, v] of [
      [1, 3, 9],
      [3, 9, 1],
      [9, 1, 3],
    ]) {
      for (const side of [0, 2]) {
        const face = Array.from({ length: 9 }, (__, k) => nodes[side * normal + (k % 3) * u + Math.floor(k / 3) * v]);
        if (!faces.delete(String(face[4]))) faces.set(String(face[4]), face);
      }
    }
  });
  return [...faces.values()];
}

const markOf = (spots: readonly number[][], colour: string, rest: Partial<Mark> = {}): Mark => ({
  points: spots.flatMap(([x, y]) => [x, y]),
  depth: mean(spots.map((spot) => spot[2])),
  colour,
  ...rest,
});

export class Scene {
  /** The layers that can colour it. */
  readonly layers: Layer[];
  readonly camera: Camera;
  /** The axes that run across the picture, up it, and toward the viewer. */
  private readonly axes: number[];
  private readonly moving: Layer[];
  private readonly extents: (readonly number[])[];
  private readonly faces: number[][];

  constructor(
    readonly outline: FieldOutline,
    layers: readonly Layer[],
  ) {
    const { mesh } = outline;
    const isBody = mesh.shape === 'hexahedron';
    this.moving = isBody ? layers.slice(0, 3) : [];
    this.layers = layers.slice(this.moving.length);
    this.extents = [0, 1, 2].map((axis) =>
      extentOf([mesh.coordinates.filter((_, at) => at % 3 === axis), this.moving[axis]?.range ?? []]),
    );
    const [long, middle, short] = [0, 1, 2].sort((a, b) => this.widthOf(b) - this.widthOf(a));
    const isFlat = this.widthOf(2) === 0;
    this.axes = isFlat ? [0, 1, 2] : isBody ? [long, (long + 1) % 3, (long + 2) % 3] : [middle, long, short];
    this.camera = isBody ? { turn: -0.55, tilt: 0.3 } : { turn: 0, tilt: 0 };
    this.faces = isBody ? outerFaces(mesh) : [];
  }

  draw(look: Look): Drawing {
    const { mesh, times } = this.outline;
    const values = layerAt(look.layer, times, look.time);
    const moved = this.moving.map((layer) => layerAt(layer, times, look.time));
    const positions =
      moved.length > 0 ? mesh.coordinates.map((_, at) => moved[at % 3][Math.floor(at / 3)]) : mesh.coordinates;
    const project = this.projection(look);
    const spots = mesh.nodes.map((_, node) => project(positions, 3 * node));
    const colourAt = (nodes: readonly number[], light?: number): string =>
      colourOf(mean(nodes.map((node) => values[node])), look.layer.range, light);
    const spotsOf = (nodes: readonly number[]): number[][] => nodes.map((node) => spots[node]);
    const marks: Mark[] = [];
    const widest = extentOf([mesh.fields.area ?? []])[1];
    mesh.elements.forEach((_, element) => {
      const [a, b, c, d] = nodesOf(mesh, element);
      if (mesh.shape === 'quadrilateral') marks.push(markOf(spotsOf([a, b, d, c]), colourAt([a, b, c, d])));
      if (mesh.shape !== 'line') return;
      const width = 2.5 + 9 * Math.sqrt(mesh.fields.area[b] / widest);
      // A junction's flow is its parent's, so a branch starts in the colour of its own middle.
      marks.push(
        markOf(spotsOf([a, b]), colourAt([b]), { width }),
        markOf(spotsOf([b, c]), colourAt([b, c]), { width }),
      );
    });
    for (const face of this.faces) {
      for (const corner of [0, 1, 3, 4]) {
        const nodes = [0, 1, 4, 3].map((k) => face[corner + k]);
        marks.push(
          markOf(spotsOf(nodes), colourAt(nodes, lightOn(spotsOf(nodes))), look.withStrains ? { opacity: 0.4 } : {}),
        );
      }
      if (!look.withRest) continue;
      const rim = [0, 1, 2, 5, 8, 7, 6, 3, 0].map((k) => project(mesh.coordinates, 3 * face[k]));
      for (let k = 0; k < 8; k++) marks.push(markOf(rim.slice(k, k + 2), STRAIN_COLOURS.rest, { width: 0.8 }));
    }
    const strains = look.withStrains && moved.length > 0 ? this.strainMarks(positions, project) : [];
    return { spots, marks: [...marks, ...strains].sort((first, second) => first.depth - second.depth) };
  }

  private widthOf(axis: number): number {
    return this.extents[axis][1] - this.extents[axis][0];
  }

  /** Parallel, and scaled so that the mesh fits in every frame. */
  private projection({ camera, width, height }: Look): Project {
    const [c, s, ct, st] = [cos(camera.turn), sin(camera.turn), cos(camera.tilt), sin(camera.tilt)];
    const rotated = ([across, up, near]: number[]): number[] => {
      const toward = c * near - s * across;
      return [c * across + s * near, ct * up - st * toward, st * up + ct * toward];
    };
    const corners = [1, -1].flatMap((a) =>
      [1, -1].map((b) => rotated([a, b, 1].map((sign, i) => (sign * this.widthOf(this.axes[i])) / 2))),
    );
    const scale = Math.min(
      ...[width, height].map(
        (room, i) => (room / 2 - MARGIN) / Math.max(...corners.map((corner) => Math.abs(corner[i]))),
      ),
    );
    return (position, from = 0) => {
      const [x, y, depth] = rotated(this.axes.map((axis) => position[from + axis] - mean(this.extents[axis])));
      return [width / 2 + scale * x, height / 2 - scale * y, scale * depth];
    };
  }

  /** At each element's centre, a bar along each principal direction, as it lies now. Its length follows the strain. */
  private strainMarks(positions: readonly number[], project: Project): Mark[] {
    const { mesh } = this.outline;
    const centre = basisAt(2, [0.5, 0.5, 0.5]);
    const largest = Math.max(...this.layers.slice(0, 3).flatMap(({ range }) => range.map(Math.abs))) || 1;
    const reach = Math.max(...[0, 1, 2].map((axis) => this.widthOf(axis))) / 14;
    return mesh.elements.flatMap((_, element) => {
      const [deformation, node] = [deformationAt(mesh, element, centre, positions), nodesOf(mesh, element)[13]];
      return principal(greenStrain(deformation)).map(({ value, direction }) => {
        const now = [0, 1, 2].map((i) => direction.reduce((sum, part, j) => sum + deformation[3 * i + j] * part, 0));
        const half = (reach * Math.abs(value)) / largest / Math.sqrt(now.reduce((sum, part) => sum + part * part, 0));
        const ends = [-half, half].map((length) =>
          project(now.map((part, i) => positions[3 * node + i] + length * part)),
        );
        return markOf(ends, STRAIN_COLOURS[value > 0 ? 'extension' : 'compression'], { width: 2.5, depth: Infinity });
      });
    });
  }
}

/** Brightest for a face that looks at the viewer. */
function lightOn([a, b, c, d]: number[][]): number {
  const [u, v] = [c.map((value, i) => value - a[i]), d.map((value, i) => value - b[i])];
  const normal = [0, 1, 2].map((i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
  return 0.72 + 0.28 * (Math.abs(normal[2]) / Math.sqrt(normal.reduce((sum, part) => sum + part * part, 0)) || 0);
}

/** The frame to show first: the last for a body, and else the one in which the first layer differs most between nodes. */
export function tellingTime({ outline, layers }: Scene): number {
  const spreads = layers[0].frames.map((frame) => {
    const centre = frame.reduce((sum, value) => sum + value, 0) / frame.length;
    return frame.reduce((sum, value) => sum + Math.abs(value - centre), 0);
  });
  const frame = outline.mesh.shape === 'hexahedron' ? spreads.length - 1 : spreads.indexOf(Math.max(...spreads));
  return outline.times[Math.max(0, frame)];
}
