import { describePercent } from '../progress';
import type { Destination } from '../provenance/publisher';
import { loadProblem } from '../solving/problem-file';
import { SolutionFile, solutionCsv } from '../solving/save';
import { solveProblem } from '../solving/solve';
import { interruption } from './interruption';
import { checkPublishing } from './options';
import { print } from './output';
import { progressBar } from './progress-bar';

interface SolveFlags extends Destination {
  csv?: string;
  ex?: string;
  vtk?: string;
  workers?: number;
  publish?: boolean;
}

export async function solveCommand(
  path: string,
  { csv, ex, vtk, workers, publish, ...destination }: SolveFlags,
): Promise<void> {
  checkPublishing({ publish, ...destination });
  const problem = await loadProblem(path, destination);
  const publishing = publish ? await import('./publishing.js') : undefined;
  const publishSolution = await publishing?.solutionPublisher(destination);
  const [files, bar] = [[] as SolutionFile[], progressBar(describePercent)];
  try {
    if (csv !== undefined && csv !== '-') files.push(new SolutionFile(csv, 'csv'));
    if (ex !== undefined) files.push(new SolutionFile(ex, 'ex'));
    if (vtk !== undefined) files.push(new SolutionFile(vtk, /\.pvd$/i.test(vtk) ? 'pvd' : 'vtu'));
    const solution = await solveProblem(problem, { workers, signal: interruption(), onProgress: bar.update }).finally(
      bar.end,
    );
    for (const file of files) file.write(solution);
    for (const { name, units } of solution.solver.phenotypes)
      if (solution.phenotypes[name] !== 0 || !name.startsWith('force'))
        console.error(`${name}: ${solution.phenotypes[name]} ${units}`.trim());
    const published = await publishSolution?.(solution);
    if (csv === '-' || (files.length === 0 && !published)) await print(solutionCsv(solution));
    else if (published) await print([`${published.id}\n`]);
  } finally {
    for (const file of files) file.discard();
  }
}
