import { dirname } from 'node:path';
import { rateModel } from '../code/rate-model';
import { parseJson } from '../files/json-file';
import { namedBytes, relativeTo } from '../files/local-files';
import { validate } from '../files/validate';
import { sigmoidNetwork } from '../genetics/sigmoid-network';
import { loadModel, modelLocation, type LoadOptions } from '../models/load-model';
import { problemIn } from '../solving/problem-file';
import { decodeText } from '../text';
import { keepStudyFile } from './inputs';
import { loadPlugin } from './plugins/load';
import { Registry } from './plugins/registry';
import * as schema from './schema';
import type { Study } from './study';

/** Reads a study file and its model. Paths in it are relative to the file. */
export async function loadStudy(path: string, options: LoadOptions = {}): Promise<Study> {
  const file = namedBytes(path);
  const study = await studyIn(path, parseJson(path, decodeText(path, file.bytes)), options);
  keepStudyFile(study, file);
  return study;
}

async function studyIn(path: string, json: unknown, options: LoadOptions): Promise<Study> {
  const names = validate(schema.pluginNames, (Object(json) as { plugins?: unknown }).plugins, path, 'plugins');
  const plugins = names?.map((name) => loadPlugin(name, dirname(path)));
  const claimed = new Registry(plugins).claim(json, path);
  const {
    $schema: _schema,
    version: _version,
    plugins: _names,
    model,
    ...written
  } = validate(schema.studyFile, claimed, path);
  const study = { ...written, ...(plugins && { plugins }) };
  const { genotypes, map, experiment, phenotypes, summary, cluster } = study;
  if (typeof cluster === 'object' && cluster.folder) cluster.folder = relativeTo(path, cluster.folder);
  if (genotypes.design === 'table' && genotypes.file) genotypes.file = relativeTo(path, genotypes.file);
  const steps = [genotypes, map, experiment, ...phenotypes].map((step) =>
    typeof step === 'object' && 'run' in step ? step.run : undefined,
  );
  for (const code of [
    ...steps,
    summary,
    typeof model === 'object' && model.kind === 'rates' ? model.rates : undefined,
  ]) {
    if (code && 'module' in code) code.module = relativeTo(path, code.module);
  }
  if (experiment.kind === 'field')
    Object.assign(experiment, { problem: await problemIn(path, experiment.problem, options) });
  if (typeof model === 'string') return { model: await loadModel(modelLocation(path, model), options), ...study };
  return { model: model.kind === 'sigmoid' ? sigmoidNetwork(model) : rateModel(model), ...study };
}
