import type { Values } from '../engine/settings';
import type { ExperimentSpec } from '../experiments/kinds';
import type { FieldExperimentSpec } from '../fields/experiment';
import type { F2Spec, PedigreeSpec, RandomGenotypesSpec } from '../genetics/designs/breeding';
import type { FractionalSpec, FullFactorialSpec } from '../genetics/designs/factorial';
import type { LatinHypercubeSpec, MorrisSpec, SobolSpec, SweepSpec } from '../genetics/designs/sampling';
import type { TableSpec } from '../genetics/designs/table';
import type { AdditiveSpec, DiploidSpec, MonogenicSpec } from '../genetics/maps';
import type { CustomExperimentSpec, CustomGenotypesSpec, CustomMapSpec, CustomPhenotype } from './custom';
import type { LoadedPlugin } from './plugins/load';
import type { PluginStep } from './plugins/plugin';

export const STUDY_FORMAT = 1;

export type GenotypesSpec =
  FullFactorialSpec | FractionalSpec | RandomGenotypesSpec | F2Spec | PedigreeSpec | TableSpec | CustomGenotypesSpec;
export type ParameterDesignSpec = SweepSpec | LatinHypercubeSpec | MorrisSpec | SobolSpec;
export type MapSpec = MonogenicSpec | AdditiveSpec | DiploidSpec | CustomMapSpec | PluginStep;
export type PhenotypeSpec = string | CustomPhenotype | PluginStep;

/** A study's steps, as plain data: the same value is hashed for the cache, and sent to workers and cluster jobs. */
export interface StudySteps {
  /** Genotypes, or a design that sets parameters directly and needs no map. */
  genotypes: GenotypesSpec | ParameterDesignSpec;
  map?: MapSpec;
  experiment: ExperimentSpec | FieldExperimentSpec | CustomExperimentSpec | PluginStep;
  phenotypes: readonly PhenotypeSpec[];
  /** Values that every individual shares. Parameters are varied around these. */
  set?: Values;
  plugins?: readonly LoadedPlugin[];
}

export function isParameterDesign(spec: StudySteps['genotypes']): spec is ParameterDesignSpec {
  return (
    spec.design === 'sweep' || spec.design === 'latin-hypercube' || spec.design === 'morris' || spec.design === 'sobol'
  );
}

export const phenotypeName = (phenotype: PhenotypeSpec): string =>
  typeof phenotype === 'string' ? phenotype : phenotype.name;
