import * as z from 'zod';
import type { Flattened } from '../fields/coupling/placement';
import { PROBLEM_FORMAT } from '../fields/problem';

const MOST_FRAMES = 10_000;

const id = z.string().min(1).describe('A variable, as component/variable');
const path = z.string().min(1);
const number = z.number();
const positive = number.positive();
const count = z.int().positive();
const some = <T extends z.ZodType>(item: T): z.ZodArray<T> => z.array(item).min(1);
const spatial = z.union([number, z.string(), z.array(number)], {
  error: 'expected a number, a formula or a list of numbers',
});
const region = z.union([z.string(), some(z.int())], {
  error: 'expected a condition such as "x < 0.5", or a list of numbers',
});
const frames = count.max(MOST_FRAMES).optional();

export const mesh = z.union(
  [
    path.describe('An EX file'),
    some(path),
    z.discriminatedUnion('kind', [
      z.strictObject({
        kind: z.literal('sheet'),
        size: z.array(positive).length(2),
        elements: z.array(count).length(2),
      }),
      z.strictObject({
        kind: z.literal('block'),
        size: z.array(positive).length(3),
        elements: z.array(count).length(3),
      }),
      z.strictObject({
        kind: z.literal('pipe'),
        radii: z
          .array(positive)
          .length(2)
          .refine(([inner, outer]) => inner < outer, 'expected the inner radius first'),
        length: positive,
        elements: z
          .array(count)
          .length(3)
          .refine(([, around]) => around >= 3, 'expected at least 3 elements around'),
      }),
      z.strictObject({
        kind: z.literal('tree'),
        vessels: some(
          z.strictObject({
            parent: z.int().min(0).optional(),
            to: some(number).max(3),
            radius: positive,
            thickness: positive,
            elasticity: positive,
            elements: count.optional(),
          }),
        ),
      }),
      z.strictObject({ kind: z.literal('tables'), nodes: path, elements: path, materials: path.optional() }),
    ]),
    z.strictObject({
      shape: z.enum(['line', 'quadrilateral', 'hexahedron']),
      nodes: some(z.int()),
      coordinates: z.array(number),
      elements: some(z.int()),
      connections: z.array(z.int().min(0)),
      fields: z.record(z.string(), z.array(number)),
      grid: z.array(count).length(2).optional(),
    }),
  ],
  { error: 'expected the path of an EX file, or a mesh such as { "kind": "sheet", … }' },
);

const flattened = z.strictObject({ definition: z.looseObject({}) }) as unknown as z.ZodType<Flattened>;
const use = {
  model: z.union([path, flattened], { error: 'expected a model, or its path' }).optional(),
  where: region.optional(),
  set: z.record(z.string(), spatial).optional(),
};
const boundary = {
  ...use,
  known: z.record(z.string(), z.enum(['flow', 'pressure', 'outflow', 'venousPressure'])).optional(),
  wanted: z.record(z.string(), z.enum(['flow', 'pressure', 'venousPressure'])).optional(),
};
const tensor = z.array(id).length(6).optional();

const monodomain = z.strictObject({
  kind: z.literal('monodomain'),
  mesh,
  cells: some(z.strictObject({ ...use, voltage: id.optional(), stimulus: id.optional() })),
  conductivity: z.union(
    [...spatial.options, z.strictObject({ along: spatial, across: spatial, angle: spatial.optional() })],
    {
      error: 'expected a number, a formula, or { along, across, angle }',
    },
  ),
  surfaceToVolume: positive,
  capacitance: positive,
  stimuli: z.array(
    z.strictObject({
      where: region,
      amplitude: number,
      duration: positive,
      start: number.min(0).optional(),
      period: positive.optional(),
    }),
  ),
  end: positive,
  step: positive.optional(),
  cellStep: positive.optional(),
  threshold: number.optional(),
  log: z.array(id).optional(),
  frames,
});

const elasticity = z.strictObject({
  kind: z.literal('elasticity'),
  mesh,
  materials: some(z.strictObject({ ...use, strain: tensor, stress: tensor })),
  displacements: some(
    z
      .strictObject({ where: region, x: spatial.optional(), y: spatial.optional(), z: spatial.optional() })
      .refine((entry) => (entry.x ?? entry.y ?? entry.z) !== undefined, 'expected "x", "y" or "z"'),
  ),
  loadSteps: frames,
});

const arteries = z.strictObject({
  kind: z.literal('arteries'),
  mesh,
  inflow: z
    .union(
      [path, z.strictObject({ times: z.array(number).min(2), flows: z.array(number), period: positive.optional() })],
      {
        error: 'expected the path of a table, or { times, flows, period }',
      },
    )
    .optional(),
  inlet: z.strictObject({ ...boundary, period: positive }).optional(),
  outlets: some(z.strictObject(boundary)),
  units: z
    .strictObject({
      pressure: z.enum(['mmHg', 'Pa', 'kPa']).optional(),
      flow: z.enum(['ml/s', 'l/min', 'm3/s']).optional(),
    })
    .optional(),
  density: positive.optional(),
  viscosity: number.min(0).optional(),
  spacing: positive.optional(),
  tolerance: number.min(1e-11).max(1e-2).optional(),
  beats: count.optional(),
  frames,
});

export const problem = z.discriminatedUnion('kind', [monodomain, elasticity, arteries]);

const header = {
  $schema: z.string().optional(),
  version: z
    .literal(PROBLEM_FORMAT, {
      error: `this release reads version ${PROBLEM_FORMAT}; upgrade Physiobook for a later one, and write it without quotes`,
    })
    .optional(),
};

export const problemFile = z
  .discriminatedUnion('kind', [monodomain.extend(header), elasticity.extend(header), arteries.extend(header)])
  .meta({ title: 'Physiobook field problem' });

/** What schema/problem.schema.json holds. */
export const problemJsonSchema = (): object => z.toJSONSchema(problemFile, { target: 'draft-7', reused: 'ref' });
