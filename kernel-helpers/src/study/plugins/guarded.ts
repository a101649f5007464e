// A plugin's definitions, with what goes into them and what comes out checked, and its name on every failure.
import * as z from 'zod';
import { attempt, valueOf } from '../../code/user-code';
import { PhysiobookError, messageOf } from '../../errors';
import { unknownPhenotype } from '../../experiments/experiment';
import { validate } from '../../files/validate';
import { finiteNumbers, frozen, phenotypeValue } from '../call-step';
import type { Scheduler } from '../cluster/schedulers';
import { individualWith } from '../custom-experiment';
import { oneByOne } from '../phenotyper';
import type { LoadedPlugin } from './load';
import type { Plugin } from './plugin';
import type { Offer, Points } from './points';

const method = z.custom((value) => typeof value === 'function', 'expected a function');
const byName = (shape: z.ZodRawShape): z.ZodType => z.record(z.string(), z.looseObject(shape)).optional();
const definitions = byName({ prepare: method, options: z.record(z.string(), z.looseObject({})).optional() });
const PLUGIN = z.strictObject({
  experiments: definitions,
  phenotypes: definitions,
  maps: definitions,
  schedulers: byName({ submit: method, isActive: method, cancel: method }),
});
const names = z.array(z.string().min(1)).min(1);
const PREPARED = {
  experiment: z.looseObject({ units: z.record(z.string(), z.string()), run: method }),
  phenotype: z.looseObject({ units: z.string(), log: names.optional(), measure: method }),
  map: z.looseObject({ loci: names, parameters: names, valuesFor: method }),
};

function prepared<Given extends unknown[], Made>(
  step: keyof typeof PREPARED,
  role: string,
  definition: { options?: object; prepare(options: never, ...given: Given): Made },
  options: unknown,
  ...given: Given
): Made {
  const properties = (definition.options ?? {}) as Record<string, z.core.JSONSchema.JSONSchema>;
  const required = Object.keys(properties).filter((name) => !('default' in properties[name]));
  const schema = attempt(`Reading the options of "${role}"`, () =>
    z.fromJSONSchema({ type: 'object', properties, required, additionalProperties: false }),
  );
  const checked = frozen(structuredClone(validate(schema, options, role, step)));
  const made = attempt(role, () => definition.prepare(checked as never, ...given));
  validate<unknown>(PREPARED[step], made, `${role} has a fault in what "prepare" returns`);
  return made;
}

type Guard<Point extends keyof Points> = (
  definition: NonNullable<Plugin[Point]>[string],
  role: string,
  name: string,
) => Points[Point];

const experiment: Guard<'experiments'> = (definition, role, name) => (options, cohort) => {
  const { model, phenotypes } = cohort;
  const made = prepared('experiment', role, definition, options, model);
  const units = phenotypes.map((wanted) => {
    if (typeof wanted !== 'string') return wanted.units;
    if (Object.hasOwn(made.units, wanted)) return made.units[wanted];
    throw unknownPhenotype(wanted, name, Object.keys(made.units));
  });
  return oneByOne(cohort, units, (parameters) => {
    const outcome = attempt(role, () => made.run(individualWith(model, parameters)));
    return phenotypes.map((wanted) => {
      if (typeof wanted === 'string') return phenotypeValue(outcome?.phenotypes?.[wanted], wanted);
      if (outcome?.trace) return wanted.measure(outcome.trace);
      throw new PhysiobookError(`${role} gives no trace to measure ${wanted.name} on. Leave that phenotype out.`);
    });
  });
};

const phenotype: Guard<'phenotypes'> = (definition, role, name) => (options, model) => {
  const made = prepared('phenotype', role, definition, options, model);
  return {
    name,
    units: made.units,
    log: made.log,
    measure: (trace) =>
      phenotypeValue(
        attempt(role, () => made.measure(trace)),
        name,
      ),
  };
};

const map: Guard<'maps'> = (definition, role) => (options) => {
  const made = prepared('map', role, definition, options);
  const { loci, parameters } = made;
  return {
    loci,
    parameters,
    valuesFor: (genotype, baseline) =>
      finiteNumbers(
        attempt(role, () => made.valuesFor([...genotype], [...baseline])),
        parameters.length,
        role,
      ),
  };
};

function scheduler(own: Scheduler, role: string): Scheduler {
  const ask = async <T>(question: () => Promise<T>): Promise<T> => {
    try {
      return await question();
    } catch (error) {
      throw new PhysiobookError(`${role} failed: ${messageOf(error)}`);
    }
  };
  return {
    submit: async (...job) => String(await ask(() => own.submit(...job))),
    isActive: (id) => ask(() => own.isActive(id)),
    cancel: (id) => ask(() => own.cancel(id)),
  };
}

export function offerOf({ name: pluginName, version, run }: LoadedPlugin): Offer {
  const title = `${pluginName} ${version}`;
  const plugin = valueOf(run, `The plugin ${title}`) as Plugin;
  validate(PLUGIN, plugin, `The plugin ${title} has a fault in its default export`);
  const each = <Own, Guarded>(
    noun: string,
    guard: (definition: Own, role: string, name: string) => Guarded,
    own: Readonly<Record<string, Own>> = {},
  ): Record<string, Guarded> =>
    Object.fromEntries(
      Object.entries(own).map(([name, definition]) => [
        name,
        guard(definition, `The ${noun} ${name} of ${title}`, name),
      ]),
    );
  return {
    experiments: each('experiment', experiment, plugin.experiments),
    phenotypes: each('phenotype', phenotype, plugin.phenotypes),
    maps: each('map', map, plugin.maps),
    schedulers: each('scheduler', scheduler, plugin.schedulers),
  };
}
