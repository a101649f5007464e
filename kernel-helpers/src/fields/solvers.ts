import { arteriesSolver } from './arteries/arteries';
import { elasticitySolver } from './elasticity/elasticity';
import { generateMesh, type GeneratedMesh } from './mesh/generate';
import { checkMesh, type Mesh } from './mesh/mesh';
import { monodomainSolver } from './monodomain/monodomain';
import type { FieldProblem } from './problem';
import type { Solver } from './solver';

/** The problem's files must have been read into it. */
export function solverFor(problem: FieldProblem): Solver {
  const mesh = generateMesh(problem.mesh as GeneratedMesh | Mesh);
  if (problem.kind === 'monodomain') return monodomainSolver(problem, checkMesh(mesh, 'quadrilateral'));
  if (problem.kind === 'elasticity') return elasticitySolver(problem, checkMesh(mesh, 'hexahedron'));
  return arteriesSolver(problem, checkMesh(mesh, 'line'));
}
