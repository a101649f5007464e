import type { Model } from '../../cellml/model';
import type { ParameterMap } from '../../genetics/maps';
import type { Scheduler } from '../cluster/schedulers';
import type { Measure } from '../measure';
import type { Cohort, Phenotyper } from '../phenotyper';

/** What a study can name. The built-in steps and a plugin's both have these forms. */
export interface Points {
  experiments: (options: never, cohort: Cohort) => Phenotyper;
  phenotypes: (options: never, model: Model) => Measure;
  maps: (options: never) => ParameterMap;
  schedulers: Scheduler;
}

export type Offer = { [Point in keyof Points]: Readonly<Record<string, Points[Point]>> };
