import type { FieldProblem } from '../fields/problem';
import { describePercent } from '../progress';
import type { Solution } from '../solving/solution';
import { solveProblem, type SolveOptions } from '../solving/solve';
import { watched } from './watched';

/** Solves a field problem. In a notebook it shows its progress, and an interrupt stops it. */
export const solve = (problem: FieldProblem, options: SolveOptions = {}): Promise<Solution> =>
  watched(options, describePercent, (own) => solveProblem(problem, own));
