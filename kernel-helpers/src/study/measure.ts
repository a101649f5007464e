import type { Trace } from '../experiments/trace';
import { callStep, phenotypeValue } from './call-step';
import type { CustomPhenotype } from './custom';

/** A phenotype that is computed from an experiment's trace. */
export interface Measure {
  name: string;
  units: string;
  log?: readonly string[];
  measure(trace: Trace): number;
}

/** A name stands for a phenotype that the experiment itself measures. */
export type Wanted = string | Measure;

export function wantedOf(phenotype: string | CustomPhenotype): Wanted {
  if (typeof phenotype === 'string') return phenotype;
  const { name, units = '', log } = phenotype;
  const run = callStep(phenotype, `The function for the phenotype ${name}`);
  return { name, units, log, measure: (trace) => phenotypeValue(run(trace), name) };
}
