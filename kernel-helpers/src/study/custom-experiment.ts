import type { Model } from '../cellml/model';
import type { Values } from '../engine/settings';
import { PhysiobookError } from '../errors';
import { simulate } from '../experiments/simulate';
import { callStep, phenotypeValue } from './call-step';
import type { CustomExperimentSpec, Individual } from './custom';
import { merged, oneByOne, type Cohort, type Phenotyper } from './phenotyper';
import { runExperiment } from './run-experiment';

export const individualWith = (model: Model, parameters: Values): Individual => ({
  model,
  parameters,
  simulate: (options) => simulate(model, { ...options, set: merged(model, parameters, options.set) }),
  runExperiment: (experiment, options) =>
    runExperiment(model, experiment, { ...options, set: merged(model, parameters, options?.set) }),
});

export function byOwnFunction(spec: CustomExperimentSpec, cohort: Cohort): Phenotyper {
  const { model, phenotypes } = cohort;
  if (!phenotypes.every((phenotype) => typeof phenotype === 'string'))
    throw new PhysiobookError(
      'phenotypes: a custom experiment returns its own phenotypes. List their names, and measure them in it.',
    );
  const run = callStep(spec, 'The function for the experiment');
  const units = phenotypes.map(() => '');
  return oneByOne(cohort, units, (parameters) => {
    const values = Object(run(individualWith(model, parameters))) as Record<string, unknown>;
    return phenotypes.map((name) => phenotypeValue(values[name], name));
  });
}
