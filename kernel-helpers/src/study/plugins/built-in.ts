import { KINDS } from '../../experiments/kinds';
import { additiveMap, diploidMap, monogenicMap } from '../../genetics/maps';
import { callStep, finiteNumbers } from '../call-step';
import { SCHEDULERS } from '../cluster/schedulers';
import type { CustomMapSpec } from '../custom';
import { byOwnFunction } from '../custom-experiment';
import { inFieldProblem } from '../field-experiment';
import { inLanes } from '../trial';
import type { Offer } from './points';

export const BUILT_IN: Offer = {
  experiments: {
    ...Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, inLanes])),
    field: inFieldProblem,
    custom: byOwnFunction,
  },
  // A built-in phenotype belongs to the experiment that measures it.
  phenotypes: {},
  maps: {
    monogenic: monogenicMap,
    additive: additiveMap,
    diploid: diploidMap,
    custom(spec: CustomMapSpec) {
      const { loci, parameters } = spec;
      const role = 'The function for the map';
      const run = callStep(spec, role);
      return {
        loci,
        parameters,
        valuesFor: (genotype, baseline) => finiteNumbers(run([...genotype], [...baseline]), parameters.length, role),
      };
    },
  },
  schedulers: SCHEDULERS,
};
