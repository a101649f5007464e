import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { Model } from '../cellml/model';
import { readModel, validateModel, type CheckReport } from '../cellml/read-model';
import { localFiles } from '../files/local-files';
import type { ServiceOptions } from '../synapse/client';
import { RecordingFiles, keepFiles, type ModelSource } from './model-files';
import { synapseSource } from './synapse-source';

const thisComputer: ModelSource = {
  handles: () => true,
  fetch: async (location) => ({
    root: '',
    segments: resolve(location).split(sep),
    bytes: await localFiles.read(location),
  }),
  resolve: localFiles.resolve,
};

/** A file that happens to be named as an id is still a file. */
const filesFor = (location: string, options: ServiceOptions): RecordingFiles =>
  new RecordingFiles(existsSync(location) ? [thisComputer] : [synapseSource(options), thisComputer]);

/**
 * Reads a CellML 1.0, 1.1 or 2.0 file and its imports, by a path or by a Synapse id. Harmless faults are listed in the
 * model's `warnings`; any other rejects with a `ModelError`.
 */
export async function loadModel(location: string, options: ServiceOptions = {}): Promise<Model> {
  const files = filesFor(location, options);
  const model = new Model(await readModel(location, files));
  keepFiles(model, files.files);
  return model;
}

/** Checks a CellML file against its specification. It reports every fault, and throws at none. */
export function checkModel(location: string, options: ServiceOptions = {}): Promise<CheckReport> {
  return validateModel(location, filesFor(location, options));
}
