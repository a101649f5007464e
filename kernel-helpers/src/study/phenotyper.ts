import type { Model } from '../cellml/model';
import type { Outcome } from '../engine/integrate/population';
import { settableVariables, type Values } from '../engine/settings';
import { PhysiobookError } from '../errors';
import type { Wanted } from './measure';

/** What an experiment is told of a study's individuals. */
export interface Cohort {
  model: Model;
  /** The values that they share. */
  set: Values | undefined;
  /** The parameters that differ between them. */
  varied: readonly string[];
  phenotypes: readonly Wanted[];
}

/** Gives the phenotypes of so many individuals. `parametersAt` may throw an individual's failure. */
export interface Phenotyper {
  units: string[];
  run(count: number, parametersAt: (row: number) => number[]): Outcome<number[]>[];
}

/** Later values overrule earlier ones for the same variable, under whichever alias. */
export function merged(model: Model, ...layers: (Values | undefined)[]): Values {
  const entries = layers.flatMap((values) => Object.entries(values ?? {}));
  return Object.fromEntries(
    new Map(entries.map((entry) => [settableVariables(model, [entry[0]])[0].quantity, entry])).values(),
  );
}

/** For an experiment that takes one individual at a time. */
export function oneByOne(
  { model, set, varied }: Cohort,
  units: string[],
  runOne: (parameters: Values) => number[],
): Phenotyper {
  return {
    units,
    run: (count, parametersAt) =>
      Array.from({ length: count }, (_, row) => {
        try {
          const own = Object.fromEntries(parametersAt(row).map((value, i) => [varied[i], value]));
          return { result: runOne(merged(model, set, own)) };
        } catch (error) {
          if (error instanceof PhysiobookError) return { error };
          throw error;
        }
      }),
  };
}
