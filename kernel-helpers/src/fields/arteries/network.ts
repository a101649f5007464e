// Vessels that meet at nodes, where the pressure is shared and the flows add up (Olufsen et al., Ann Biomed Eng 28, 2000).
import { PhysiobookError } from '../../errors';
import { describeElement, describeNode, nodesOf, positionOf, type Mesh } from '../mesh/mesh';
import { rounded } from '../solver';
import { Vessel, join, type Blood, type VesselEnd, type Wall } from './vessel';

const WALL_FIELDS = ['area', 'elasticity', 'thickness'] as const;
const MOST_CELLS = 1_000_000;

/** For each node, the elements that leave it and those that arrive at it. */
export interface Topology {
  leaving: number[][];
  arriving: number[][];
  inlet: number;
  outlets: number[];
}

export function topologyOf(mesh: Mesh): Topology {
  const [leaving, passing, arriving] = [0, 1, 2].map((at) => {
    const lists = mesh.nodes.map((): number[] => []);
    mesh.elements.forEach((_, element) => lists[mesh.connections[3 * element + at]].push(element));
    return lists;
  });
  const nodes = [...mesh.nodes.keys()];
  const fault = (node: number, what: string): PhysiobookError =>
    new PhysiobookError(`mesh: ${describeNode(mesh, node)} ${what}`);
  for (const node of nodes) {
    if (passing[node].length > 0 && passing[node].length + leaving[node].length + arriving[node].length > 1)
      throw fault(node, 'is the middle of one element, and is used again. Join elements at their ends.');
    for (const name of WALL_FIELDS)
      if (!(mesh.fields[name]?.[node] > 0)) throw fault(node, `has no ${name} above 0. Give it one.`);
  }
  const inlets = nodes.filter((node) => leaving[node].length > 0 && arriving[node].length === 0);
  const outlets = nodes.filter((node) => arriving[node].length > 0 && leaving[node].length === 0);
  if (inlets.length === 0 || outlets.length === 0)
    throw new PhysiobookError(
      'mesh: the network has no inlet or no outlet. List the nodes of each element along the flow.',
    );
  if (inlets.length > 1)
    throw fault(
      inlets[1],
      `is a second inlet, besides node ${mesh.nodes[inlets[0]]}. Connect it, and list the nodes of each element along the flow.`,
    );
  const shared = [inlets[0], ...outlets].find((node) => leaving[node].length + arriving[node].length > 1);
  if (shared !== undefined)
    throw fault(shared, 'is an inlet or outlet of several elements. List the nodes of each along the flow.');
  return { leaving, arriving, inlet: inlets[0], outlets };
}

function distance(mesh: Mesh, from: number, to: number): number {
  const [a, b] = [positionOf(mesh, from), positionOf(mesh, to)];
  return Math.sqrt(a.reduce((sum, value, axis) => sum + (value - b[axis]) * (value - b[axis]), 0));
}

export class Network {
  readonly inlet: VesselEnd;
  readonly outlets: VesselEnd[];
  private readonly vessels: Vessel[];
  private readonly junctions: VesselEnd[][];
  /** Where each node's values are taken. At a junction, it is in the vessel that arrives. */
  private readonly samples: { vessel: Vessel; part: number }[] = [];

  /** `spacing` is in mm, as the mesh is. */
  constructor(
    private readonly mesh: Mesh,
    { leaving, arriving, inlet, outlets }: Topology,
    blood: Blood,
    spacing: number,
  ) {
    let allCells = 0;
    const vessels = (this.vessels = mesh.elements.map((_, element) => {
      const [first, middle, last] = nodesOf(mesh, element);
      const [near, far] = [distance(mesh, first, middle), distance(mesh, middle, last)];
      if (near + far === 0)
        throw new PhysiobookError(
          `mesh: ${describeElement(mesh, element)} has no length. Move its nodes, or remove it.`,
        );
      // A middle node that lies on an end says nothing of where the middle is.
      const bend = near * far > 0 ? near / (near + far) : 0.5;
      // A junction's node has the values of the parent, so a branch starts with those of its own middle.
      const [start, end] = [leaving[first].length > 1 ? middle : first, arriving[last].length > 1 ? middle : last];
      const wallAt = (part: number): Wall => {
        const [other, share] = part < bend ? [start, 1 - part / bend] : [end, (part - bend) / (1 - bend)];
        const [area, elasticity, thickness] = WALL_FIELDS.map(
          (name) => (1 - share) * mesh.fields[name][middle] + share * mesh.fields[name][other],
        );
        return { area, elasticity, thickness };
      };
      const cells = 2 * Math.ceil((near + far) / (2 * spacing) - 1e-9);
      if ((allCells += cells) > MOST_CELLS)
        throw new PhysiobookError(
          `spacing: the grid would have more than the limit of ${MOST_CELLS} points. Widen it, and give the mesh in mm.`,
        );
      const vessel = new Vessel((near + far) / 1000, cells, wallAt, blood);
      this.samples[first] ??= { vessel, part: 0 };
      [this.samples[middle], this.samples[last]] = [
        { vessel, part: bend },
        { vessel, part: 1 },
      ];
      return vessel;
    }));
    const endsAt = (node: number): VesselEnd[] => [
      ...arriving[node].map((element) => vessels[element].ends[1]),
      ...leaving[node].map((element) => vessels[element].ends[0]),
    ];
    this.junctions = mesh.nodes.map((_, node) => endsAt(node)).filter(({ length }) => length > 1);
    [this.inlet, ...this.outlets] = [inlet, ...outlets].map((node) => endsAt(node)[0]);
  }

  /** In ms, as the time is. */
  longestStep(time: number): number {
    let longest = Infinity;
    for (let element = 0; element < this.vessels.length; element++) {
      longest = Math.min(longest, this.vessels[element].longestStep());
      if (longest > 0) continue;
      throw new PhysiobookError(
        `The flow is unstable at ${rounded(time)} ms: ${describeElement(this.mesh, element)} has collapsed, or its blood outruns its pulse wave. Check the units of the inflow, of the walls and of the boundary models.`,
      );
    }
    return 1000 * longest;
  }

  /** Moves everything on but the inlet and the outlets. */
  advance(step: number): void {
    for (const vessel of this.vessels) vessel.advance(step / 1000);
    for (const ends of this.junctions) join(ends);
  }

  /** The pressure in Pa and the flow in m³/s. */
  sample(node: number): [pressure: number, flow: number] {
    const { vessel, part } = this.samples[node];
    return vessel.sample(part);
  }
}
