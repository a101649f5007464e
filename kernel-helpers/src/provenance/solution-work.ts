// A solution as it is published. Its frames can be far larger than all the rest, so only their hash is stored.
import { toExactJson } from '../exact-json';
import type { Flattened } from '../fields/coupling/placement';
import { mapModels } from '../fields/problem';
import { writeVtk } from '../fields/mesh/write-vtk';
import type { Content } from '../files/hashes';
import { solutionCsv } from '../solving/save';
import type { Solution } from '../solving/solution';
import { fieldPicture } from '../views/field/picture';
import { svgText } from '../views/svg/shape';
import type { Work } from './publisher';
import { SOLUTION_NAME, SUMMARY_NAME, recordProblem } from './record';

const joined = (pieces: Iterable<string>): Buffer => Buffer.from([...pieces].join(''));

/** The files that a reproduction compares. */
export function solutionNumbers(solution: Solution): [string, Buffer][] {
  const { phenotypes, frames } = solution;
  return [
    [SOLUTION_NAME, joined(solutionCsv(solution))],
    [SUMMARY_NAME, Buffer.from(`${toExactJson({ version: 1, phenotypes, framesSha256: frames.sha256 })}\n`)],
  ];
}

export function solutionWork(solution: Solution, extras: [string, Content][]): Work {
  const { mesh, columns, inputs } = solution;
  const { problem, file, program } = inputs;
  const names: string[] = [];
  mapModels(problem, (use) => (names.push((use.model as Flattened).definition.name), use));
  return {
    ...recordProblem(inputs),
    program,
    name: file?.name.replace(/\.json$/i, '') ?? `${names[0]} - ${problem.kind}`,
    model: names[0],
    generated: [
      ...solutionNumbers(solution),
      ['solution.vtu', joined(writeVtk(mesh, columns, problem.kind === 'elasticity'))],
      ['solution.svg', Buffer.from(svgText(fieldPicture(solution)))],
      ...extras,
    ],
    annotations: { experiment: problem.kind, nodes: mesh.nodes.length },
  };
}
