import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { existsSync } from 'node:fs';
import { SourceFile } from '../cellml/issues';
import { rateModel } from '../code/rate-model';
import { PhysiobookError } from '../errors';
import { loadModel, type LoadOptions } from '../models/load-model';
import { relativeTo } from '../files/local-files';
import { sigmoidNetwork } from '../genetics/sigmoid-network';
import { isSynapseId } from '../synapse/limits';
import { decodeText } from '../text';
import { keepStudyFile, namedBytes } from './inputs';
import * as schema from './schema';
import type { Study } from './study';
import { validate } from './validate';

function parseJson(path: string, text: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return value;
  const { line, column } = new SourceFile(path, text).locate(errors[0].offset);
  const fault = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new PhysiobookError(
    `${path}:${line}:${column}: this is not valid JSON (${fault}). Check the commas, the brackets and the straight double quotes.`,
  );
}

/** Reads a study file and its model. Paths in it are relative to the file. */
export async function loadStudy(path: string, options: LoadOptions = {}): Promise<Study> {
  const file = namedBytes(path);
  const study = await studyIn(path, parseJson(path, decodeText(file.bytes)), options);
  keepStudyFile(study, file);
  return study;
}

async function studyIn(path: string, json: unknown, options: LoadOptions): Promise<Study> {
  const { $schema: _schema, version: _version, model, ...study } = validate(schema.studyFile, json, path);
  const { genotypes, map, experiment, phenotypes, summary } = study;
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
  if (typeof model === 'string')
    return {
      model: await loadModel(
        isSynapseId(model) && !existsSync(relativeTo(path, model)) ? model : relativeTo(path, model),
        options,
      ),
      ...study,
    };
  return { model: model.kind === 'sigmoid' ? sigmoidNetwork(model) : rateModel(model), ...study };
}
