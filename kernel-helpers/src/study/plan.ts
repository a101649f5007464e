import type { Model } from '../cellml/model';
import type { Outcome } from '../engine/integrate/population';
import { withPopulation } from '../engine/programs';
import { settableVariables, toQuantity, toSettings } from '../engine/settings';
import { PhysiobookError } from '../errors';
import { customTrial } from './custom-experiment';
import { individualInField } from './field-experiment';
import { individualsOf } from './individuals';
import { shardSize, type ColumnInfo, type Failure, type Shard } from './shard';
import { phenotypeName, type StudySteps } from './spec';
import { Trial } from './trial';

/** A study made ready on one thread. */
export interface Plan {
  individuals: number;
  shards: number;
  columns: ColumnInfo[];
  runShard(index: number): Shard;
}

/** Gives the phenotypes of so many individuals. `parametersAt` may throw an individual's failure. */
interface Phenotyper {
  units: string[];
  run(count: number, parametersAt: (row: number) => number[]): Outcome<number[]>[];
}

function phenotyperFor(model: Model, { experiment, phenotypes, set }: StudySteps, ids: readonly string[]): Phenotyper {
  const [shared, variables] = [toSettings(model, set), settableVariables(model, ids)];
  if (experiment.kind === 'custom' || experiment.kind === 'field') {
    const { units, runOne } =
      experiment.kind === 'field'
        ? individualInField(model, experiment, phenotypes, set, ids)
        : { units: phenotypes.map(() => ''), runOne: customTrial(model, experiment, phenotypes, set) };
    return {
      units,
      run: (count, parametersAt) =>
        Array.from({ length: count }, (_, row) =>
          runOne(() => Object.fromEntries(parametersAt(row).map((value, i) => [ids[i], value]))),
        ),
    };
  }
  const trial = new Trial(model, experiment, phenotypes);
  return {
    units: trial.units,
    run: (count, parametersAt) =>
      withPopulation(trial.protocol.program, (population) =>
        population.run(
          count,
          (row) =>
            function* (lane) {
              const settings = new Map(shared);
              parametersAt(row).forEach((value, i) =>
                settings.set(variables[i].quantity, toQuantity(variables[i], value)),
              );
              return yield* trial.run(lane, settings);
            },
        ),
      ),
  };
}

/** Joins the steps: genotypes, parameters, experiment, phenotypes. Throws at whatever would fail for everyone. */
export function planStudy(model: Model, steps: StudySteps): Plan {
  const individuals = individualsOf(model, steps);
  const { loci, parameters } = individuals;
  const phenotyper = phenotyperFor(model, steps, parameters);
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
