// A study's first two steps: who the individuals are, and what parameters they have.
import type { Model } from '../cellml/model';
import { settableVariables, type Values } from '../engine/settings';
import { startValues } from '../engine/start-values';
import { PhysiobookError } from '../errors';
import type { Design } from '../genetics/design';
import { f2Design, pedigreeDesign, randomDesign } from '../genetics/designs/breeding';
import { fractionalDesign, fullFactorialDesign } from '../genetics/designs/factorial';
import { between, sweepDesign, unitDesign, type Box } from '../genetics/designs/sampling';
import { tableDesign } from '../genetics/designs/table';
import type { ParameterMap } from '../genetics/maps';
import { callStep, finiteNumbers } from './call-step';
import type { Registry } from './plugins/registry';
import { isParameterDesign, type GenotypesSpec, type MapSpec, type ParameterDesignSpec, type StudySteps } from './spec';

export interface Individuals {
  count: number;
  /** None in a design on parameters. */
  loci: readonly string[];
  parameters: readonly string[];
  genotypeAt(index: number): number[];
  parametersAt(index: number, genotype: readonly number[]): number[];
}

const MOST_INDIVIDUALS = 2 ** 31;

export function mapFor(spec: MapSpec, registry: Registry): ParameterMap {
  const [prepare, options] = registry.find('maps', spec);
  return prepare(options);
}

export function designFor(spec: GenotypesSpec, loci: number): Design {
  switch (spec.design) {
    case 'full-factorial':
      return fullFactorialDesign(loci);
    case 'fractional-factorial':
      return fractionalDesign(spec, loci);
    case 'random':
      return randomDesign(spec, loci);
    case 'f2':
      return f2Design(spec, loci);
    case 'pedigree':
      return pedigreeDesign(spec, loci);
    case 'table':
      return tableDesign(spec, loci);
    case 'custom': {
      const role = 'The function for genotypes';
      const run = callStep(spec, role);
      return { count: spec.count, at: (index) => checkedGenotype(run(index, loci), loci, role) };
    }
  }
}

function checkedGenotype(value: unknown, loci: number, role: string): number[] {
  const genotype = finiteNumbers(value, loci, role);
  if (genotype.every((dose) => dose >= 0 && dose <= 2)) return genotype;
  throw new PhysiobookError(`${role} returned [${genotype.join(', ')}]. Keep each dose from 0 to 2.`);
}

/** The values that parameters have before they are varied. */
export function baselineOf(model: Model, ids: readonly string[], set?: Values): number[] {
  settableVariables(model, ids);
  const written = ids.map((id) => model.variable(id).value);
  if (!set && written.every((value) => value !== undefined)) return written;
  return startValues(model, ids, set).map(({ value }) => value);
}

function rangesOf(
  model: Model,
  { parameters = [], relative = 0.1, ranges = {} }: Box,
  set?: Values,
): [string, readonly number[]][] {
  const own = new Set(settableVariables(model, Object.keys(ranges)).map(({ quantity }) => quantity));
  const all = (): string[] =>
    model.parameters.map(({ id }) => id).filter((id) => !own.has(settableVariables(model, [id])[0].quantity));
  const ids = parameters === 'all' ? all() : parameters;
  const around = baselineOf(model, ids, set).flatMap((value, i): [string, number[]][] => {
    if (value !== 0) return [[ids[i], [value - relative * Math.abs(value), value + relative * Math.abs(value)]]];
    if (parameters === 'all') return [];
    throw new PhysiobookError(
      `${ids[i]} is 0, so it cannot be varied by a fraction. Give it a range in genotypes.ranges.`,
    );
  });
  if (around.length + own.size === 0)
    throw new PhysiobookError('genotypes: no parameter is varied. Give "parameters" or "ranges".');
  return [...around, ...Object.entries(ranges)];
}

function onParameters(model: Model, spec: ParameterDesignSpec, set?: Values): Individuals {
  const none = { loci: [], genotypeAt: (): number[] => [] };
  if (spec.design === 'sweep') {
    const { count, at } = sweepDesign(spec);
    return { ...none, count, parameters: Object.keys(spec.values), parametersAt: at };
  }
  const ranges = rangesOf(model, spec, set);
  const { count, at } = unitDesign(spec, ranges.length);
  return {
    ...none,
    count,
    parameters: ranges.map(([id]) => id),
    parametersAt: (index) => at(index).map((part, i) => between(ranges[i][1][0], ranges[i][1][1], part)),
  };
}

function byGenotype(model: Model, genotypes: GenotypesSpec, map: ParameterMap, set?: Values): Individuals {
  const { loci, parameters, valuesFor } = map;
  const baseline = baselineOf(model, parameters, set);
  const { count, at } = designFor(genotypes, loci.length);
  return { count, loci, parameters, genotypeAt: at, parametersAt: (_, genotype) => valuesFor(genotype, baseline) };
}

export function individualsOf(model: Model, { genotypes, map, set }: StudySteps, registry: Registry): Individuals {
  if (isParameterDesign(genotypes) === (map !== undefined)) {
    throw new PhysiobookError(
      map
        ? `map: the design "${genotypes.design}" sets parameters itself. Remove the map.`
        : 'map: this field is missing. Add it, to say what the genotypes do.',
    );
  }
  const individuals = isParameterDesign(genotypes)
    ? onParameters(model, genotypes, set)
    : byGenotype(model, genotypes, mapFor(map as MapSpec, registry), set);
  if (individuals.count <= MOST_INDIVIDUALS) return individuals;
  throw new PhysiobookError(
    `The design has ${individuals.count.toPrecision(2)} individuals, and the limit is 2^31. Use a fractional design or a sample.`,
  );
}
