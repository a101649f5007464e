// The study as it is published: its steps, and every input by its hashes. It holds no id of any store, so it is the
// same file wherever the result is copied to.
import * as z from 'zod';
import type { Program } from '../code/running-program';
import { ENGINE_VERSION } from '../engine/version';
import { PhysiobookError } from '../errors';
import { fromExactJson, toExactJson } from '../exact-json';
import { packageVersion } from '../files/folders';
import { hashOf } from '../files/hashes';
import type { NamedBytes } from '../files/local-files';
import { DEFAULT_SEED } from '../genetics/random';
import { filesOfModel, layOut, type Home, type ModelFile } from '../models/model-files';
import type { ProblemInputs } from '../solving/solution';
import type { CustomStep } from '../study/custom';
import type { StudyInputs } from '../study/inputs';
import type { Origin } from '../study/origin';
import type { StudySteps } from '../study/spec';
import { allowedName } from '../synapse/limits';

export const RECORD_NAME = 'study-record.json';
export const RESULT_NAME = 'results.h5';
export const TABLE_NAME = 'results.csv';
export const SOLUTION_NAME = 'solution.csv';
export const SUMMARY_NAME = 'summary.json';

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
  /** As in a study file. A table or a function is `{ file }`, the path of an input. A field problem has none. */
  steps: z.record(z.string(), z.unknown()),
  /** In a study, the first is the model's own file. */
  inputs: z
    .array(
      z.object({
        role: z.enum(['model', 'flattened-model', 'table', 'function', 'module', 'study-file', 'script', 'problem']),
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

interface Recorded {
  record: StudyRecord;
  files: InputFile[];
}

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
    // In a record, a plugin without its code must not pass for the name of a package to load.
    plugins: steps.plugins?.map((plugin) => changed({ ...plugin, run: plugin.run ?? {} }, `plugin ${plugin.name}`)),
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

/** Collects the files that a result was made from. */
class InputFiles {
  readonly files: InputFile[];
  private readonly pathFor = pathMaker();

  constructor(modelFiles: readonly ModelFile[]) {
    const paths = layOut(modelFiles).map((segments) => this.pathFor('model', ...segments));
    const pathAt = (target: string): string => paths[modelFiles.findIndex(({ location }) => location === target)];
    this.files = modelFiles.map(({ bytes, url, entity, imports }, i) => ({
      role: 'model',
      path: paths[i],
      bytes,
      url,
      entity,
      imports: imports.size > 0 ? [...imports].map(([href, target]) => ({ href, path: pathAt(target) })) : undefined,
    }));
  }

  add(role: InputFile['role'], { name, bytes }: NamedBytes): string {
    const path = this.pathFor('inputs', name);
    this.files.push({ role, path, bytes });
    return path;
  }

  finish(steps: object, file?: NamedBytes, program?: Program, seed?: number): Recorded {
    if (file) this.add('study-file', file);
    if (program?.role === 'script') this.add('script', { name: program.name, bytes: program.content() });
    const inputs = this.files.map(({ bytes, entity: _entity, ...input }) => ({
      ...input,
      md5: hashOf('md5', bytes),
      sha256: hashOf('sha256', bytes),
    }));
    const software = { physiobook: packageVersion(), engine: ENGINE_VERSION };
    return {
      record: { format: FORMAT, version: FORMAT_VERSION, ...software, seed, steps: { ...steps }, inputs },
      files: this.files,
    };
  }
}

export function recordStudy({ definition, steps }: Origin, inputs?: StudyInputs): Recorded {
  const { modelFiles = [], modules = [], otherFunctions = {}, table, studyFile, program } = inputs ?? {};
  const files = new InputFiles(modelFiles);
  const addFunction = (source: unknown, name: string): string =>
    files.add('function', { name: `${name}.js`, bytes: Buffer.from(String(source)) });
  if (modelFiles.length === 0)
    files.add('flattened-model', { name: 'model.json', bytes: Buffer.from(toExactJson(definition)) });
  const recorded = mapFunctions(steps, ({ source }, name) => ({ file: addFunction(source, name) }));
  if (table) recorded.genotypes = { design: 'table', file: files.add('table', table) };
  for (const [name, source] of Object.entries(otherFunctions)) if (source !== undefined) addFunction(source, name);
  for (const module of modules) files.add('module', module);
  const seed = SEEDED.includes(steps.genotypes.design)
    ? ((steps.genotypes as { seed?: number }).seed ?? DEFAULT_SEED)
    : undefined;
  return files.finish(recorded, studyFile, program, seed);
}

/** The problem is stored with its models, its mesh and its tables read into it, beside the files that they came from. */
export function recordProblem({ problem, models, tables, file, program }: ProblemInputs): Recorded {
  const files = new InputFiles([
    ...new Map(models.flatMap(filesOfModel).map((each) => [each.location, each])).values(),
  ]);
  for (const table of tables) files.add('table', table);
  files.add('problem', { name: 'whole-problem.json', bytes: Buffer.from(toExactJson(problem)) });
  return files.finish({}, file, program);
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
