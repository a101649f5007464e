// The study as it is published: its steps, and every input by its hashes. It holds no id of any store, so it is the
// same file wherever the result is copied to.
import * as z from 'zod';
import { ENGINE_VERSION } from '../engine/version';
import { PhysiobookError } from '../errors';
import { fromExactJson, toExactJson } from '../exact-json';
import { packageVersion } from '../files/folders';
import { hashOf } from '../files/hashes';
import { DEFAULT_SEED } from '../genetics/random';
import { layOut, type Home } from '../models/model-files';
import type { CustomStep } from '../study/custom';
import type { NamedBytes, StudyInputs } from '../study/inputs';
import type { Origin } from '../study/origin';
import type { StudySteps } from '../study/spec';
import { allowedName } from '../synapse/limits';

export const RECORD_NAME = 'study-record.json';
export const RESULT_NAME = 'results.h5';
export const TABLE_NAME = 'results.csv';

const FORMAT = 'physiobook-study-record';
const FORMAT_VERSION = 1;
const SEEDED = ['random', 'f2', 'pedigree', 'latin-hypercube', 'morris', 'sobol'];

/** A record may come from anyone, so its paths cannot leave the folder that they are fetched into. */
const path = z.string().refine((text) => text.split('/').every((name) => name === allowedName(name)));

const RECORD = z.object({
  format: z.literal(FORMAT),
  version: z.int(),
  physiobook: z.string(),
  engine: z.int(),
  seed: z.int().optional(),
  /** As in a study file. A table or a function is `{ file }`, the path of an input. */
  steps: z.record(z.string(), z.unknown()),
  /** The first is the model's own file. */
  inputs: z
    .array(
      z.object({
        role: z.enum(['model', 'flattened-model', 'table', 'function', 'module', 'study-file', 'script']),
        path,
        md5: z.string(),
        sha256: z.string(),
        url: z.string().optional(),
        imports: z.array(z.object({ href: z.string(), path })).optional(),
      }),
    )
    .min(1),
});

export type StudyRecord = z.infer<typeof RECORD>;
export type RecordedInput = StudyRecord['inputs'][number];
export type InputFile = Omit<RecordedInput, 'md5' | 'sha256'> & Home & { bytes: Uint8Array };

/** Changes the function of every step that has one. `name` says which step it is. */
export function mapFunctions(
  steps: StudySteps,
  change: (run: Record<string, unknown>, name: string) => object,
): StudySteps {
  const changed = <Step>(step: Step, name: string): Step => {
    const { run } = Object(step) as Partial<CustomStep>;
    return run === undefined ? step : { ...step, run: change(Object(run) as Record<string, unknown>, name) };
  };
  return {
    ...steps,
    genotypes: changed(steps.genotypes, 'genotypes'),
    map: changed(steps.map, 'map'),
    experiment: changed(steps.experiment, 'experiment'),
    phenotypes: steps.phenotypes.map((step) =>
      typeof step === 'string' ? step : changed(step, `phenotype ${step.name}`),
    ),
  };
}

/** Gives paths that Synapse takes, and that differ even where the case of letters does not count. */
function pathMaker(): (...segments: string[]) => string {
  const taken = new Set<string>();
  return (...segments) => {
    const names = segments.map(allowedName);
    for (let count = 1; ; count++) {
      const made = (count === 1 ? names : names.with(-1, allowedName(`(${count}) ${names.at(-1)}`))).join('/');
      if (taken.size < taken.add(made.toLowerCase()).size) return made;
    }
  };
}

export function recordStudy(
  { definition, steps }: Origin,
  inputs?: StudyInputs,
): { record: StudyRecord; files: InputFile[] } {
  const { modelFiles = [], modules = [], otherFunctions = {}, table, studyFile, program } = inputs ?? {};
  const pathFor = pathMaker();
  const modelPaths = layOut(modelFiles).map((segments) => pathFor('model', ...segments));
  const pathAt = (target: string): string => modelPaths[modelFiles.findIndex(({ location }) => location === target)];
  const files = modelFiles.map(({ bytes, url, entity, imports }, i): InputFile => ({
    role: 'model',
    path: modelPaths[i],
    bytes,
    url,
    entity,
    imports: imports.size > 0 ? [...imports].map(([href, target]) => ({ href, path: pathAt(target) })) : undefined,
  }));
  const add = (role: InputFile['role'], { name, bytes }: NamedBytes): string =>
    (files[files.push({ role, path: pathFor('inputs', name), bytes }) - 1] as InputFile).path;
  const addFunction = (source: unknown, name: string): string =>
    add('function', { name: `${name}.js`, bytes: Buffer.from(String(source)) });

  if (files.length === 0) add('flattened-model', { name: 'model.json', bytes: Buffer.from(toExactJson(definition)) });
  const recorded = mapFunctions(steps, ({ source }, name) => ({ file: addFunction(source, name) }));
  if (table) recorded.genotypes = { design: 'table', file: add('table', table) };
  for (const [name, source] of Object.entries(otherFunctions)) if (source !== undefined) addFunction(source, name);
  for (const module of modules) add('module', module);
  if (studyFile) add('study-file', studyFile);
  if (program?.role === 'script') add('script', { name: program.name, bytes: program.content() });

  const record: StudyRecord = {
    format: FORMAT,
    version: FORMAT_VERSION,
    physiobook: packageVersion(),
    engine: ENGINE_VERSION,
    seed: SEEDED.includes(steps.genotypes.design)
      ? ((steps.genotypes as { seed?: number }).seed ?? DEFAULT_SEED)
      : undefined,
    steps: { ...recorded },
    inputs: files.map(({ bytes, entity: _entity, ...input }) => ({
      ...input,
      md5: hashOf('md5', bytes),
      sha256: hashOf('sha256', bytes),
    })),
  };
  return { record, files };
}

export const recordBytes = (record: StudyRecord): Uint8Array =>
  Buffer.from(`${JSON.stringify(JSON.parse(toExactJson(record)), null, 2)}\n`);

export function parseRecord(bytes: Uint8Array, id: string): StudyRecord {
  let value: { version?: unknown } | undefined;
  try {
    value = Object(fromExactJson(Buffer.from(bytes).toString())) as typeof value;
  } catch {
    // It is reported below.
  }
  if (Number(value?.version) > FORMAT_VERSION)
    throw new PhysiobookError(
      `${RECORD_NAME} (${id}) has format version ${Number(value?.version)}, and this release reads up to ${FORMAT_VERSION}. Upgrade Physiobook.`,
    );
  const record = RECORD.safeParse(value, { jitless: true }).data;
  if (record) return record;
  throw new PhysiobookError(
    `${RECORD_NAME} (${id}) is not as Physiobook writes it. Ask its owner to publish the study again.`,
  );
}
