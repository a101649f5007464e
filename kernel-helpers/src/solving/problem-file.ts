import { mapModels, type FieldProblem } from '../fields/problem';
import { parseJson } from '../files/json-file';
import { namedBytes, relativeTo, type NamedBytes } from '../files/local-files';
import { validate } from '../files/validate';
import { modelLocation, type LoadOptions } from '../models/load-model';
import { decodeText } from '../text';
import { mapPaths, withModelsLoaded } from './resolve';
import * as schema from './schema';

const problemFiles = new WeakMap<FieldProblem, NamedBytes>();

export const fileOfProblem = (problem: FieldProblem): NamedBytes | undefined => problemFiles.get(problem);

/** A problem as the file at `path` means it, with its models loaded. */
export function problemIn(path: string, problem: FieldProblem, options: LoadOptions): Promise<FieldProblem> {
  const placed = mapModels(
    mapPaths(problem, (named) => relativeTo(path, named)),
    (use) => (typeof use.model === 'string' ? { ...use, model: modelLocation(path, use.model) } : use),
  );
  return withModelsLoaded(placed, options);
}

/** Reads a problem file and its models. Paths in it are relative to the file. */
export async function loadProblem(path: string, options: LoadOptions = {}): Promise<FieldProblem> {
  const file = namedBytes(path);
  const {
    $schema: _schema,
    version: _version,
    ...written
  } = validate(schema.problemFile, parseJson(path, decodeText(path, file.bytes)), path);
  const problem = await problemIn(path, written, options);
  problemFiles.set(problem, file);
  return problem;
}
