// Replaces each file that a step names by what it holds, so that the steps alone decide a study's results.
import { resolveCode } from './call-step';
import { readGenotypeCsv } from './genotype-csv';
import { mapFor } from './individuals';
import type { Registry } from './plugins/registry';
import type { StudySteps } from './spec';

export function resolveGenotypes<Spec extends StudySteps['genotypes']>(
  spec: Spec,
  lociOf: () => readonly string[],
): Spec {
  return spec.design === 'table' && spec.file !== undefined
    ? ({ design: 'table', rows: readGenotypeCsv(spec.file, lociOf()) } as unknown as Spec)
    : resolveCode(spec);
}

export function resolveSteps(
  { genotypes, experiment, phenotypes, set, plugins, ...rest }: StudySteps,
  registry: Registry,
): StudySteps {
  const map = resolveCode(rest.map);
  return {
    genotypes: map ? resolveGenotypes(genotypes, () => mapFor(map, registry).loci) : genotypes,
    map,
    experiment: resolveCode(experiment),
    phenotypes: phenotypes.map(resolveCode),
    set,
    ...(plugins?.length && { plugins }),
  };
}
