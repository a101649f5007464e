import type { Model } from '../cellml/model';
import { settableVariables, toSettings } from '../engine/settings';
import { PhysiobookError } from '../errors';
import { individualsOf } from './individuals';
import { wantedOf, type Wanted } from './measure';
import type { Phenotyper } from './phenotyper';
import { Registry } from './plugins/registry';
import { shardSize, type ColumnInfo, type Failure, type Shard } from './shard';
import { phenotypeName, type PhenotypeSpec, type StudySteps } from './spec';

/** A study made ready on one thread. */
export interface Plan {
  individuals: number;
  shards: number;
  columns: ColumnInfo[];
  runShard(index: number): Shard;
}

function phenotyperFor(model: Model, steps: StudySteps, varied: readonly string[], registry: Registry): Phenotyper {
  // A wrong id or value stops the study here, whichever the experiment.
  toSettings(model, steps.set);
  settableVariables(model, varied);
  const wanted = (phenotype: PhenotypeSpec): Wanted => {
    if (typeof phenotype === 'string' || 'run' in phenotype) return wantedOf(phenotype);
    const [prepare, options] = registry.find('phenotypes', phenotype);
    return prepare(options, model);
  };
  const [prepare, options] = registry.find('experiments', steps.experiment);
  return prepare(options, { model, set: steps.set, varied, phenotypes: steps.phenotypes.map(wanted) });
}

/** Joins the steps: genotypes, parameters, experiment, phenotypes. Throws at whatever would fail for everyone. */
export function planStudy(model: Model, steps: StudySteps): Plan {
  const registry = new Registry(steps.plugins);
  const individuals = individualsOf(model, steps, registry);
  const { loci, parameters } = individuals;
  const phenotyper = phenotyperFor(model, steps, parameters, registry);
  const columns = [
    ...loci.map((locus): ColumnInfo => ({ name: `genotype:${locus}`, units: '', group: 'genotypes' })),
    ...parameters.map((name): ColumnInfo => ({ name, units: model.variable(name).units, group: 'parameters' })),
    ...steps.phenotypes.map((phenotype, i): ColumnInfo => ({
      name: phenotypeName(phenotype),
      units: phenotyper.units[i],
      group: 'phenotypes',
    })),
  ];
  const names = new Set(['status']);
  for (const { name } of columns) {
    if (names.has(name))
      throw new PhysiobookError(
        `Two columns of the result would be called ${name}. List it once, or use another name or alias.`,
      );
    names.add(name);
  }
  const size = shardSize(individuals.count);

  function runShard(index: number): Shard {
    const first = index * size;
    const count = Math.min(size, individuals.count - first);
    const values = new Float64Array(count * columns.length).fill(NaN);
    const outcomes = phenotyper.run(count, (row) => {
      const genotype = individuals.genotypeAt(first + row);
      values.set(genotype, row * columns.length);
      const own = individuals.parametersAt(first + row, genotype);
      values.set(own, row * columns.length + loci.length);
      return own;
    });
    const failures: Failure[] = [];
    outcomes.forEach((outcome, row) => {
      if (outcome.error) failures.push({ individual: first + row, reason: outcome.error.message });
      // The sign and payload of a computed NaN differ between processors.
      else
        values.set(
          outcome.result.map((value) => (Number.isNaN(value) ? NaN : value)),
          row * columns.length + loci.length + parameters.length,
        );
    });
    return { first, count, values, failures };
  }

  return { individuals: individuals.count, shards: Math.ceil(individuals.count / size), columns, runShard };
}
