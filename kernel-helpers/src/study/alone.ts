// The first two steps of a study, each by itself.
import type { Model } from '../cellml/model';
import { PhysiobookError } from '../errors';
import { resolveCode } from './call-step';
import { baselineOf, designFor, mapFor } from './individuals';
import { Registry } from './plugins/registry';
import { resolveGenotypes } from './resolve';
import * as schema from './schema';
import { isParameterDesign, type GenotypesSpec, type MapSpec } from './spec';
import { validate } from '../files/validate';

/** The genotypes of a design, one at a time. `loci` is their number, or for a table in a file their names. */
export function* genotypesOf(genotypes: GenotypesSpec, loci: number | readonly string[]): IterableIterator<number[]> {
  const spec = validate(schema.genotypes, genotypes, 'genotypesOf', 'genotypes');
  if (isParameterDesign(spec))
    throw new PhysiobookError(`The design "${spec.design}" has no genotypes. Run it as a study.`);
  const names = typeof loci === 'number' ? Array.from({ length: loci }, (_, i) => `locus${i + 1}`) : loci;
  const design = designFor(
    resolveGenotypes(spec, () => names),
    names.length,
  );
  for (let index = 0; index < design.count; index++) yield design.at(index);
}

/** The parameters that a map gives one genotype, ready for the option `set`. */
export function parametersOf(model: Model, map: MapSpec, genotype: readonly number[]): Record<string, number> {
  const { loci, parameters, valuesFor } = mapFor(
    resolveCode(validate(schema.map, map, 'parametersOf', 'map')),
    new Registry(),
  );
  if (genotype.length !== loci.length || !genotype.every((dose) => dose >= 0 && dose <= 2)) {
    throw new PhysiobookError(
      `[${genotype.join(', ')}] is no genotype of this map. Give a dose from 0 to 2 for each of its ${loci.length} loci.`,
    );
  }
  return Object.fromEntries(
    valuesFor(genotype, baselineOf(model, parameters)).map((value, i) => [parameters[i], value]),
  );
}
