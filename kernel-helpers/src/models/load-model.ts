import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { Model } from '../cellml/model';
import { readModel, validateModel, type CheckReport } from '../cellml/read-model';
import { PhysiobookError } from '../errors';
import { localFiles, relativeTo } from '../files/local-files';
import { isSynapseId } from '../synapse/limits';
import { isWebAddress } from '../repository/addresses';
import { Web, type WebOptions } from '../repository/web';
import type { ServiceOptions } from '../synapse/client';
import { RecordingFiles, keepFiles, type ModelFile, type ModelSource } from './model-files';
import { repositorySource } from './repository-source';
import { synapseSource } from './synapse-source';

export type LoadOptions = ServiceOptions & WebOptions;

const thisComputer: ModelSource = {
  handles: () => true,
  async fetch(location, importer) {
    if (importer !== undefined && isWebAddress(importer))
      throw new PhysiobookError('a model from the web cannot import a file of this computer. Tell its author.');
    return { root: '', segments: resolve(location).split(sep), bytes: await localFiles.read(location) };
  },
  resolve: localFiles.resolve,
};

/** A file that happens to be named as an id is still a file. */
const filesFor = (location: string, options: LoadOptions): RecordingFiles =>
  new RecordingFiles([
    repositorySource(new Web(options)),
    ...(existsSync(location) ? [] : [synapseSource(options)]),
    thisComputer,
  ]);

/**
 * Reads a CellML 1.0, 1.1 or 2.0 file and its imports: by a path, by a Synapse id, or by the address of an exposure, a
 * workspace or a file in a repository. Harmless faults are listed in the model's `warnings`; any other rejects with a
 * `ModelError`.
 */
export async function loadModel(location: string, options: LoadOptions = {}): Promise<Model> {
  const files = filesFor(location, options);
  const definition = await readModel(location, files);
  const [{ url, entity }] = files.files;
  const model = new Model(definition, url ?? entity?.id ?? location);
  keepFiles(model, files.files);
  return model;
}

/** A model's location as the file at `base` means it. */
export const modelLocation = (base: string, named: string): string =>
  isSynapseId(named) && !existsSync(relativeTo(base, named)) ? named : relativeTo(base, named);

/** Checks a CellML file against its specification. It reports every fault, and throws at none. */
export function checkModel(location: string, options: LoadOptions = {}): Promise<CheckReport> {
  return validateModel(location, filesFor(location, options));
}

/** A model's file and its imports, whether or not the model is sound. */
export async function fetchModelFiles(location: string, options: LoadOptions): Promise<readonly ModelFile[]> {
  const files = filesFor(location, options);
  const missing = (await validateModel(location, files)).issues.find(({ rule }) => rule === 'file');
  if (missing) throw new PhysiobookError(missing.message);
  return files.files;
}
