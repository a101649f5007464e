// Finite elasticity, in load steps. A step that fails is halved.
import { PhysiobookError } from '../../errors';
import { pointsIn, valuesAt } from '../formula';
import { describeElement, describeNode, type Mesh } from '../mesh/mesh';
import { gaussPoints, nodePoints } from '../mesh/points';
import { quadrature } from '../mesh/quadrature';
import type { ElasticityProblem } from '../problem';
import { coordinateColumns, rounded, type NodalColumn, type Solver } from '../solver';
import { Body } from './body';
import { Material, placeMaterials } from './material';
import { Equilibrium } from './newton';
import { principalStrains } from './strain';

const DEFAULT_LOAD_STEPS = 4;
const MOST_HALVINGS = 6;
const AXES = ['x', 'y', 'z'] as const;

/** The move of each prescribed coordinate, and for each entry of the list and each axis, the coordinates it prescribes. */
function prescribedMoves(
  { displacements }: ElasticityProblem,
  mesh: Mesh,
): { moves: Map<number, number>; held: number[][] } {
  const [points, moves] = [nodePoints(mesh), new Map<number, number>()];
  const held = displacements.flatMap((entry, i) => {
    const nodes = pointsIn(entry.where, points, `displacements[${i}].where`);
    return AXES.map((name, axis) => {
      if (entry[name] === undefined) return [];
      const values = valuesAt(entry[name], points, `displacements[${i}].${name}`, nodes);
      return nodes.map((node) => {
        const place = 3 * node + axis;
        if (Math.abs((moves.get(place) ?? values[node]) - values[node]) > 1e-9)
          throw new PhysiobookError(
            `displacements[${i}].${name}: an earlier entry moves ${describeNode(mesh, node)} otherwise. Narrow one of them.`,
          );
        moves.set(place, values[node]);
        return place;
      });
    });
  });
  return { moves, held };
}

function nodalColumns(mesh: Mesh, positions: Float64Array): NodalColumn[] {
  const moves = positions.map((value, at) => value - mesh.coordinates[at]);
  const lengths = Float64Array.from(mesh.nodes, (_, node) =>
    Math.sqrt(moves.subarray(3 * node, 3 * node + 3).reduce((sum, move) => sum + move * move, 0)),
  );
  return [
    ...coordinateColumns(positions, 'xyz', 'mesh units'),
    ...principalStrains(mesh, positions).map((values, k) => ({
      name: `strain${k + 1}`,
      units: 'dimensionless',
      values,
    })),
    { name: 'displacement', units: 'mesh units', values: lengths },
  ];
}

export function elasticitySolver(problem: ElasticityProblem, mesh: Mesh): Solver {
  const { loadSteps = DEFAULT_LOAD_STEPS } = problem;
  const rule = quadrature(mesh);
  const { placements, units } = placeMaterials(problem.materials, gaussPoints(mesh, rule));
  const { moves, held } = prescribedMoves(problem, mesh);
  const targetsAt = (load: number): Map<number, number> =>
    new Map([...moves].map(([place, move]) => [place, mesh.coordinates[place] + load * move]));
  const atRest = nodalColumns(mesh, Float64Array.from(mesh.coordinates));
  return {
    mesh,
    time: { name: 'load', units: '' },
    quantities: atRest.map(({ name, units: own }) => ({ name, units: own })),
    phenotypes: [
      ...held.map((_, i) => ({ name: `force${'XYZ'[i % 3]}@${Math.floor(i / 3)}`, units: `${units} × area` })),
      { name: 'volume', units: '' },
    ],
    *run({ onFrame }) {
      const body = new Body(mesh, rule, new Material(placements, rule.volumes.length));
      const equilibrium = new Equilibrium(mesh, body, new Set(moves.keys()));
      let columns = atRest;
      onFrame?.(
        0,
        columns.map(({ values }) => values),
      );
      // Counted in load steps, so that halves add up exactly.
      for (let done = 0, stride = 1, halvings = 0; done < loadSteps;) {
        const [before, next] = [body.state.slice(), Math.min(done + stride, Math.floor(done) + 1)];
        const iterations = equilibrium.reach(targetsAt(next / loadSteps));
        let turn;
        while (!(turn = iterations.next()).done) yield done / loadSteps;
        if (turn.value) {
          if (++halvings > MOST_HALVINGS) {
            throw new PhysiobookError(
              `The solution diverges beyond ${rounded((100 * done) / loadSteps)}% of the load: ${describeElement(mesh, turn.value.element)} ${turn.value.what}. Check that the displacements can keep the volume, and that the law holds at such strains; or refine the mesh there.`,
            );
          }
          body.state.set(before);
          stride /= 2;
          continue;
        }
        done = next;
        if (!Number.isInteger(done)) continue;
        columns = nodalColumns(mesh, body.state.subarray(0, mesh.coordinates.length));
        onFrame?.(
          done / loadSteps,
          columns.map(({ values }) => values),
        );
      }
      return {
        columns: [...coordinateColumns(mesh.coordinates, 'XYZ', 'mesh units'), ...columns],
        phenotypes: [
          ...held.map((places) => places.reduce((sum, place) => sum + equilibrium.forces[place], 0)),
          body.volume,
        ],
      };
    },
  };
}
