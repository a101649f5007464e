import * as z from 'zod';
import { TOLERANCE_RANGE } from '../experiments/accuracy';
import { problem } from '../solving/schema';
import { STUDY_FORMAT } from './spec';

const id = z.string().min(1).describe('A variable, as component/variable');
const name = z.string().min(1);
const number = z.number();
const positive = number.positive();
const count = z.int().positive();
const seed = z.int().min(0).max(0xffffffff).optional();
const tolerance = number.min(TOLERANCE_RANGE.least).max(TOLERANCE_RANGE.most).optional();
const some = <T extends z.ZodType>(item: T): z.ZodArray<T> => z.array(item).min(1);
const named = <T extends z.ZodType>(item: T): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string(), item).refine((record) => Object.keys(record).length > 0, 'expected at least one entry');
const oneOrEach = (item: z.ZodNumber = number): z.ZodOptional<z.ZodType<number | number[]>> =>
  z.union([item, z.array(item)], { error: 'expected a number, or a list of numbers' }).optional();
const pair = z.array(number).length(2);

const code = z.union([z.strictObject({ module: name, export: name.optional() }), z.strictObject({ source: name })], {
  error: 'expected { module, export }',
});
const custom = { run: code, data: z.json().optional() };

const pluginStep = z.strictObject({ kind: z.literal('plugin'), name, options: z.record(z.string(), z.json()) });

const frequencies = oneOrEach(number.min(0).max(1));
const geneticMap = z.array(z.strictObject({ chromosome: z.union([z.string(), number]), position: number })).optional();
const member = z.strictObject({
  id: name,
  mother: name.optional(),
  father: name.optional(),
  haplotypes: z
    .array(z.array(z.int().min(0).max(1)))
    .length(2)
    .optional(),
  count: count.optional(),
});
const box = {
  parameters: z.union([z.literal('all'), z.array(id)], { error: 'expected "all", or a list of variables' }).optional(),
  relative: positive.optional(),
  ranges: z
    .record(
      z.string(),
      pair.refine(([low, high]) => low < high, 'expected the lowest value first'),
    )
    .optional(),
  seed,
};

export const genotypes = z.discriminatedUnion('design', [
  z.strictObject({ design: z.literal('full-factorial') }),
  z.strictObject({ design: z.literal('fractional-factorial'), resolution: z.int().min(3).max(8).optional() }),
  z.strictObject({ design: z.literal('random'), count, frequencies, seed }),
  z.strictObject({ design: z.literal('f2'), count, geneticMap, seed }),
  z.strictObject({ design: z.literal('pedigree'), members: some(member), geneticMap, frequencies, seed }),
  z
    .strictObject({
      design: z.literal('table'),
      file: name.optional(),
      rows: some(z.array(number.min(0).max(2))).optional(),
    })
    .refine(({ file, rows }) => !file !== !rows, 'expected either "file" or "rows"'),
  z.strictObject({ design: z.literal('custom'), count, ...custom }),
  z.strictObject({
    design: z.literal('sweep'),
    values: named(
      z.union([some(number), z.strictObject({ from: number, to: number, points: z.int().min(2) })], {
        error: 'expected a list of numbers, or { from, to, points }',
      }),
    ),
  }),
  z.strictObject({ design: z.literal('latin-hypercube'), count, ...box }),
  z.strictObject({
    design: z.literal('morris'),
    trajectories: z.int().min(2).optional(),
    levels: count
      .max(1000)
      .multipleOf(2, 'expected an even number, since an odd number of levels cannot be sampled evenly')
      .optional(),
    ...box,
  }),
  z.strictObject({ design: z.literal('sobol'), samples: z.int().min(2), ...box }),
]);

export const map = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('monogenic'),
    parameters: some(id),
    relative: oneOrEach(),
    absolute: oneOrEach(),
    dominance: oneOrEach(),
  }),
  z.strictObject({
    kind: z.literal('additive'),
    effects: named(z.record(z.string(), number)),
    scale: z.enum(['relative', 'absolute']).optional(),
    dominance: oneOrEach(),
  }),
  z.strictObject({ kind: z.literal('diploid'), alleles: named(named(pair)) }),
  z.strictObject({ kind: z.literal('custom'), loci: some(name), parameters: some(id), ...custom }),
  pluginStep,
]);

const beat = {
  voltage: id.optional(),
  stimulus: id.optional(),
  calcium: id.optional(),
  duration: positive.optional(),
  amplitude: number.optional(),
  threshold: number.optional(),
  tolerance,
};
const period = positive.optional();

const experiments = [
  z.strictObject({
    kind: z.literal('pace'),
    beats: count.optional(),
    untilSteady: z.union([z.boolean(), positive], { error: 'expected true, or a number' }).optional(),
    period,
    ...beat,
  }),
  z.strictObject({ kind: z.literal('s1s2'), intervals: some(positive), beats: count.optional(), period, ...beat }),
  z.strictObject({
    kind: z.literal('dynamic-restitution'),
    periods: some(positive),
    beats: z.int().min(2).optional(),
    ...beat,
  }),
  z.strictObject({
    kind: z.literal('clamp'),
    current: id,
    holding: number,
    holdFor: number.nonnegative(),
    steps: some(number),
    stepFor: positive,
    voltage: id.optional(),
    tolerance,
  }),
  z.strictObject({
    kind: z.literal('oscillate'),
    end: positive,
    variable: id.optional(),
    minimumAmplitude: number.nonnegative().optional(),
    tolerance,
  }),
  z.strictObject({ kind: z.literal('equilibrium'), method: z.enum(['integrate', 'newton']).optional(), tolerance }),
  z.strictObject({ kind: z.literal('limit-cycle'), variable: id.optional(), closure: positive.optional(), tolerance }),
] as const;

export const builtInExperiment = z.discriminatedUnion('kind', experiments);

const customPhenotype = z.strictObject({ name, units: z.string().optional(), log: z.array(id).optional(), ...custom });
const PHENOTYPE = { error: "expected a phenotype's name" };

export const phenotypes = z.array(z.union([name, customPhenotype], PHENOTYPE));

export const steps = z.strictObject({
  genotypes,
  map: map.optional(),
  experiment: z.discriminatedUnion('kind', [
    ...experiments,
    z.strictObject({ kind: z.literal('field'), problem }),
    z.strictObject({ kind: z.literal('custom'), ...custom }),
    pluginStep,
  ]),
  phenotypes: z.array(z.union([name, customPhenotype, pluginStep], PHENOTYPE)).min(1),
  set: z.record(z.string(), number).optional(),
});

export const pluginNames = z.array(name.describe('An npm package, by its name or by a path from this file')).optional();

export const plugins = z
  .array(
    z.union([name, z.strictObject({ name, version: name, run: z.strictObject({ source: name }) })], {
      error: "expected a package's name",
    }),
  )
  .optional();

const cluster = z.union(
  [
    name,
    z.strictObject({
      scheduler: name,
      folder: name.optional(),
      tasks: count.optional(),
      arguments: z.array(z.string()).optional(),
    }),
  ],
  { error: "expected a scheduler's name, or { scheduler, folder, tasks, arguments }" },
);

const logic = z.enum(['and', 'or']);

export const studyFile = z
  .strictObject({
    $schema: z.string().optional(),
    version: z
      .literal(STUDY_FORMAT, {
        error: `this release reads version ${STUDY_FORMAT}; upgrade Physiobook for a later one, and write it without quotes`,
      })
      .optional(),
    model: z.union(
      [
        name.describe(
          'The path of a CellML file, relative to this file; or its address in a repository, or its Synapse id',
        ),
        z.discriminatedUnion('kind', [
          z.strictObject({
            kind: z.literal('sigmoid'),
            adjacency: some(z.array(z.int().min(-1).max(1))),
            regulation: z.union([logic, z.array(z.union([logic, z.array(number)]))]).optional(),
          }),
          z.strictObject({
            kind: z.literal('rates'),
            name: name.optional(),
            states: named(number),
            parameters: z.record(z.string(), number).optional(),
            rates: code,
          }),
        ]),
      ],
      { error: 'expected the path of a CellML file' },
    ),
    ...steps.shape,
    summary: code.optional(),
    plugins: pluginNames,
    cluster: cluster.optional(),
  })
  .meta({ title: 'Physiobook study' });

/** What schema/study.schema.json holds. An editor cannot know a plugin's steps, so with plugins it takes any kind. */
export function studyJsonSchema(): object {
  const { properties = {}, ...rest } = z.toJSONSchema(studyFile, { target: 'draft-7' });
  const { map, experiment, phenotypes } = properties;
  const step = { type: 'object', required: ['kind'] };
  return {
    ...rest,
    properties: { ...properties, map: step, experiment: step, phenotypes: { type: 'array', minItems: 1 } },
    if: { not: { required: ['plugins'] } },
    then: { properties: { map, experiment, phenotypes } },
  };
}
