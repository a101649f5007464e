// A field problem as a study's experiment. Wherever the problem names no model, the individual stands.
import type { Model } from '../cellml/model';
import type { Values } from '../engine/settings';
import { PhysiobookError } from '../errors';
import { unknownPhenotype } from '../experiments/experiment';
import type { ResolvedUse } from './coupling/placement';
import { mapModels, type FieldProblem } from './problem';
import type { Solver } from './solver';
import { solverFor } from './solvers';

export interface FieldExperimentSpec {
  kind: 'field';
  problem: FieldProblem;
}

export const inField = (problem: FieldProblem): FieldExperimentSpec => ({ kind: 'field', problem });

/** `typical` holds every variable that the individuals set, so that whatever would fail for all of them fails here. */
export function fieldTrial(
  model: Model,
  { problem }: FieldExperimentSpec,
  phenotypes: readonly string[],
  typical: Values,
): { units: string[]; run(parameters: Values): number[] } {
  let places = 0;
  const solverWith = (individual: Values): Solver =>
    solverFor(mapModels(problem, (use): ResolvedUse => (use.model ? use : (places++, { ...use, model, individual }))));
  const offered = solverWith(typical).phenotypes;
  if (places === 0)
    throw new PhysiobookError(
      'experiment.problem: the individual is nowhere in it. Leave "model" out where it should stand.',
    );
  const names = offered.map(({ name }) => name);
  const unknown = phenotypes.find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownPhenotype(unknown, problem.kind, names);
  return {
    units: phenotypes.map((name) => offered[names.indexOf(name)].units),
    run(parameters) {
      const run = solverWith(parameters).run({});
      let turn = run.next();
      while (!turn.done) turn = run.next();
      const values = turn.value.phenotypes;
      return phenotypes.map((name) => values[names.indexOf(name)]);
    },
  };
}
