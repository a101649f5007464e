import { PhysiobookError } from '../errors';
import { fieldTrial, type FieldExperimentSpec } from '../fields/experiment';
import { merged, oneByOne, type Cohort, type Phenotyper } from './phenotyper';

/** Solves a field problem with each individual in it. */
export function inFieldProblem(spec: FieldExperimentSpec, cohort: Cohort): Phenotyper {
  const { model, set, varied, phenotypes } = cohort;
  if (!phenotypes.every((phenotype) => typeof phenotype === 'string'))
    throw new PhysiobookError('phenotypes: a field problem measures its own. List their names.');
  const typical = Object.fromEntries(varied.map((id) => [id, model.variable(id).value ?? 1]));
  const { units, run } = fieldTrial(model, spec, phenotypes, merged(model, set, typical));
  return oneByOne(cohort, units, run);
}
