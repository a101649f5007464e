import { mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ENGINE_VERSION } from '../engine/version';
import { PhysiobookError } from '../errors';
import { digestOf } from '../files/hashes';
import { reasonFor } from '../files/local-files';
import { withScratchFolder } from '../files/scratch';
import { loadResult } from '../study/hdf5';
import type { RunOptions } from '../study/run';
import { prepareStudy, type Study } from '../study/study';
import { clientFor, type ServiceOptions, type SynapseClient } from '../synapse/client';
import { differencesBetween } from './compare';
import { traceLineage } from './lineage';
import { StudyOutputs } from './outputs';
import { RESULT_NAME, SOLUTION_NAME, TABLE_NAME } from './record';
import { RecordedStudy } from './recorded-study';
import { rerunSolution } from './rerun-solution';
import type { Lineage, LineageFile, Reproduction } from './types';

export interface ReproduceOptions extends ServiceOptions, Pick<RunOptions, 'workers' | 'onProgress'> {
  /** Lets the study's own functions run. They can do whatever you can, so read them first. */
  allowCode?: boolean;
  /** An empty or new folder in which to leave the inputs and the fresh result. */
  keep?: string;
}

type Findings = Pick<Reproduction, 'differences' | 'notes'>;

function emptyFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    if (readdirSync(path).length > 0) throw new Error('it is not empty. Name a new folder.');
    return resolve(path);
  } catch (error) {
    throw new PhysiobookError(`Cannot work in ${path}: ${reasonFor(error)}`);
  }
}

async function runAfresh(
  study: Study,
  folder: string,
  { workers, onProgress, signal }: ReproduceOptions,
): Promise<void> {
  const run = prepareStudy(study, { workers, onProgress, signal, cache: false });
  const outputs = await StudyOutputs.open(folder, run.plan.columns, run.plan.individuals, run.origin);
  try {
    for await (const shard of run.shards()) outputs.add(shard);
    outputs.finish();
  } finally {
    outputs.discard();
  }
}

/** What the activity generated under a name: the file that was asked about, or else the newest. */
function outputNamed({ root, files }: Lineage, name: string): LineageFile | undefined {
  const asked = files.find(({ id }) => id === root) as LineageFile;
  return asked.name === name
    ? asked
    : files.findLast((file) => file.generatedBy === asked.generatedBy && file.name === name);
}

/** The stored files are fetched and hashed here, so that nothing rests on what the service says of them. */
async function compare(
  client: SynapseClient,
  lineage: Lineage,
  result: LineageFile,
  folder: string,
): Promise<Findings> {
  const isSameFile = async ({ id, name }: LineageFile): Promise<boolean> =>
    (await client.download(id, join(folder, `recorded-${name}`))).sha256 ===
    (await digestOf({ file: join(folder, name) })).sha256;
  const table = outputNamed(lineage, TABLE_NAME);
  const [isSameResult, isSameTable] = [await isSameFile(result), !table || (await isSameFile(table))];
  const differences = isSameResult
    ? []
    : differencesBetween(
        await loadResult(join(folder, `recorded-${RESULT_NAME}`)),
        await loadResult(join(folder, RESULT_NAME)),
      );
  if (differences.length === 0 && !isSameTable)
    differences.push(`${TABLE_NAME} (${table?.id}) is not the table that the study gives.`);
  const isOnlyForm = !isSameResult && differences.length === 0;
  return {
    differences,
    notes: isOnlyForm ? [`Every value has the same bits, but the rest of ${RESULT_NAME} differs.`] : [],
  };
}

/** `enter` is called with the folder before the run, and what it returns after it. */
export async function reproduceWith(
  client: SynapseClient,
  id: string,
  options: ReproduceOptions,
  enter?: (folder: string) => () => void,
): Promise<Reproduction> {
  const lineage = await traceLineage(client, id);
  const recorded = await RecordedStudy.of(client, lineage);
  const resultName = recorded.problemPath ? SOLUTION_NAME : RESULT_NAME;
  const result = outputNamed(lineage, resultName);
  if (!result)
    throw new PhysiobookError(
      `The activity of ${lineage.root} has no ${resultName} that you can read. Ask its owner to share it.`,
    );
  const functions = recorded.functions().map((path) => `${path} (${recorded.fileAt(path)?.id ?? 'not shared'})`);

  const studyAgain = async (folder: string): Promise<Findings> => {
    const study = await recorded.load(folder);
    const leave = enter?.(folder);
    await runAfresh(study, folder, options).finally(leave);
    return compare(client, lineage, result, folder);
  };
  const solveAgain = async (folder: string): Promise<Findings> => {
    const notes: string[] = [];
    const differences = await rerunSolution(recorded.loadProblem(folder), folder, options, async (name) => {
      const [file, path] = [outputNamed(lineage, name), join(folder, `recorded-${name}`)];
      if (file) await client.download(file.id, path);
      else notes.push(`${name} is not shared with you, so it was not compared.`);
      return file && path;
    });
    return { differences, notes };
  };
  const inFolder = async (folder: string): Promise<Reproduction> => {
    await recorded.fetchInputs(folder);
    if (functions.length > 0 && options.allowCode !== true) {
      throw new PhysiobookError(
        `${lineage.root} was made with its author's own code, which would run with your rights: ${functions.join(', ')}. Read it first; --keep DIR fetches it. If you trust it, add --allow-code, or allowCode in a notebook.`,
      );
    }
    const { differences, notes } = await (recorded.problemPath ? solveAgain : studyAgain)(folder);
    const { engine, physiobook } = recorded.record;
    if (engine !== ENGINE_VERSION)
      notes.push(`It was made by engine ${engine}, of Physiobook ${physiobook}, and this is engine ${ENGINE_VERSION}.`);
    for (const { name, id: used, newerVersion } of recorded.used)
      if (newerVersion) notes.push(`It used ${name} as ${used}; there is now ${newerVersion}.`);
    return { id: lineage.root, isIdentical: differences.length === 0, differences, notes };
  };
  return options.keep === undefined ? withScratchFolder(inFolder) : inFolder(emptyFolder(options.keep));
}

/** Fetches a published result's inputs into an empty folder, runs its study without the cache, and compares the bits. */
export const reproduce = async (id: string, options: ReproduceOptions = {}): Promise<Reproduction> =>
  reproduceWith(clientFor(options), id, options);
