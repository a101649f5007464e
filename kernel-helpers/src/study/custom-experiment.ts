import type { Model } from '../cellml/model';
import type { Outcome } from '../engine/integrate/population';
import { settableVariables, type Values } from '../engine/settings';
import { PhysiobookError } from '../errors';
import { simulate } from '../experiments/simulate';
import { callStep, phenotypeValue } from './call-step';
import type { CustomExperimentSpec, Individual } from './custom';
import { runExperiment } from './run-experiment';
import type { PhenotypeSpec } from './spec';

/** Later values overrule earlier ones for the same variable, under whichever alias. */
export function merged(model: Model, ...layers: (Values | undefined)[]): Values {
  const entries = layers.flatMap((values) => Object.entries(values ?? {}));
  return Object.fromEntries(
    new Map(entries.map((entry) => [settableVariables(model, [entry[0]])[0].quantity, entry])).values(),
  );
}

/** A function that does a user's experiment on an individual. `parametersOf` may throw that individual's failure. */
export function customTrial(
  model: Model,
  spec: CustomExperimentSpec,
  phenotypes: readonly PhenotypeSpec[],
  shared: Values | undefined,
): (parametersOf: () => Values) => Outcome<number[]> {
  const names = phenotypes.filter((phenotype) => typeof phenotype === 'string');
  if (names.length < phenotypes.length)
    throw new PhysiobookError(
      'phenotypes: a custom experiment returns its own phenotypes. List their names, and measure them in it.',
    );
  const run = callStep(spec, 'The function for the experiment');
  return (parametersOf) => {
    try {
      const parameters = merged(model, shared, parametersOf());
      const individual: Individual = {
        model,
        parameters,
        simulate: (options) => simulate(model, { ...options, set: merged(model, parameters, options.set) }),
        runExperiment: (experiment, options) =>
          runExperiment(model, experiment, { ...options, set: merged(model, parameters, options?.set) }),
      };
      const values = Object(run(individual)) as Record<string, unknown>;
      return { result: names.map((name) => phenotypeValue(values[name], name)) };
    } catch (error) {
      if (error instanceof PhysiobookError) return { error };
      throw error;
    }
  };
}
