import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FieldProblem } from '../fields/problem';
import { rowsOf } from '../files/table-rows';
import { solveProblem, type SolveOptions } from '../solving/solve';
import { columnDifference } from './compare';
import { SOLUTION_NAME } from './record';
import { solutionNumbers } from './solution-work';

function columnsOf(bytes: Buffer): { name: string; values: Float64Array }[] {
  const [header, ...rows] = rowsOf(bytes.toString(), ',').map(({ cells }) => cells);
  return header.map((name, i) => ({
    name,
    values: Float64Array.from(rows, (cells) => (cells[i] ? Number(cells[i]) : NaN)),
  }));
}

function tableDifferences(recorded: Buffer, fresh: Buffer): string[] {
  try {
    const [before, now] = [recorded, fresh].map(columnsOf);
    return before.flatMap((column, i) => columnDifference(column, now[i]));
  } catch {
    return [];
  }
}

/** Solves a recorded problem afresh, and says what differs. `fetch` gives the path of a recorded file, if it can be read. */
export async function rerunSolution(
  problem: FieldProblem,
  folder: string,
  options: SolveOptions,
  fetch: (name: string) => Promise<string | undefined>,
): Promise<string[]> {
  const differences: string[] = [];
  for (const [name, fresh] of solutionNumbers(await solveProblem(problem, options))) {
    writeFileSync(join(folder, name), fresh);
    const path = await fetch(name);
    const recorded = path === undefined ? fresh : readFileSync(path);
    if (recorded.equals(fresh)) continue;
    const found = name === SOLUTION_NAME ? tableDifferences(recorded, fresh) : ['The phenotypes or the frames differ.'];
    differences.push(...(found.length > 0 ? found : [`${name} is not the table that the problem gives.`]));
  }
  return differences;
}
