import type { Model } from '../cellml/model';
import type { Outcome } from '../engine/integrate/population';
import type { Values } from '../engine/settings';
import { PhysiobookError } from '../errors';
import { fieldTrial, type FieldExperimentSpec } from '../fields/experiment';
import { merged } from './custom-experiment';
import type { PhenotypeSpec } from './spec';

/** Solves a field problem with each individual in it. `ids` are the parameters that differ between them. */
export function individualInField(
  model: Model,
  spec: FieldExperimentSpec,
  phenotypes: readonly PhenotypeSpec[],
  shared: Values | undefined,
  ids: readonly string[],
): { units: string[]; runOne: (parametersOf: () => Values) => Outcome<number[]> } {
  if (!phenotypes.every((phenotype) => typeof phenotype === 'string'))
    throw new PhysiobookError('phenotypes: a field problem measures its own. List their names.');
  const typical = Object.fromEntries(ids.map((id) => [id, model.variable(id).value ?? 1]));
  const { units, run } = fieldTrial(model, spec, phenotypes, merged(model, shared, typical));
  return {
    units,
    runOne(parametersOf) {
      try {
        return { result: run(merged(model, shared, parametersOf())) };
      } catch (error) {
        if (error instanceof PhysiobookError) return { error };
        throw error;
      }
    },
  };
}
