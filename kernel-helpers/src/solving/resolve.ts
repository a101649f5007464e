// Replaces each model and file that a problem names by what it holds, so that the problem alone decides its solution.
import { basename } from 'node:path';
import { Model } from '../cellml/model';
import { PhysiobookError } from '../errors';
import { readEx } from '../fields/mesh/read-ex';
import type { Mesh } from '../fields/mesh/mesh';
import { mapModels, type FieldProblem, type MeshSpec } from '../fields/problem';
import { readUserFile, type NamedBytes } from '../files/local-files';
import { validate } from '../files/validate';
import { loadModel, type LoadOptions } from '../models/load-model';
import { decodeText } from '../text';
import type { TextFile } from './number-table';
import * as schema from './schema';
import { readInflow, readVesselTables } from './vessel-tables';

export interface ResolvedProblem {
  problem: FieldProblem;
  models: Model[];
  tables: NamedBytes[];
}

/** Loads each model that is given by its path, once. */
export async function withModelsLoaded(problem: FieldProblem, options: LoadOptions = {}): Promise<FieldProblem> {
  const loaded = new Map<unknown, Model | undefined>();
  mapModels(problem, (use) => (typeof use.model === 'string' && loaded.set(use.model, undefined), use));
  for (const location of loaded.keys()) loaded.set(location, await loadModel(location as string, options));
  return mapModels(problem, (use) => (loaded.has(use.model) ? { ...use, model: loaded.get(use.model) } : use));
}

/** The problem with every path of a mesh or a table changed. */
export function mapPaths(problem: FieldProblem, change: (path: string) => string): FieldProblem {
  let { mesh } = problem;
  if (typeof mesh === 'string') mesh = change(mesh);
  else if ('length' in mesh && !('kind' in mesh)) mesh = mesh.map(change);
  else if ('kind' in mesh && mesh.kind === 'tables')
    mesh = {
      ...mesh,
      nodes: change(mesh.nodes),
      elements: change(mesh.elements),
      materials: mesh.materials && change(mesh.materials),
    };
  const inflow = problem.kind === 'arteries' &&
    typeof problem.inflow === 'string' && { inflow: change(problem.inflow) };
  return { ...problem, mesh, ...inflow };
}

/** A generated mesh stays as its description. */
export function readMesh(mesh: MeshSpec, read: (path: string) => TextFile): MeshSpec | Mesh {
  if (typeof mesh === 'string' || Array.isArray(mesh)) return readEx([mesh].flat().map(read));
  if (!('kind' in mesh) || mesh.kind !== 'tables') return mesh;
  return readVesselTables(read(mesh.nodes), read(mesh.elements), mesh.materials ? read(mesh.materials) : undefined);
}

export function resolveProblem(given: FieldProblem, origin = 'problem', ...root: string[]): ResolvedProblem {
  const [models, tables] = [new Set<Model>(), [] as NamedBytes[]];
  const flattened = mapModels(Object(given) as FieldProblem, (use) => {
    if (typeof use.model === 'string')
      throw new PhysiobookError(
        `${origin}: a study cannot wait for ${use.model}. Give what \`await loadModel(path)\` returns.`,
      );
    if (!(use.model instanceof Model)) return use;
    models.add(use.model);
    // Warnings hold paths, and change no result.
    return { ...use, model: { definition: { ...use.model.definition, warnings: [] } } };
  });
  const problem: FieldProblem = validate(schema.problem, flattened, origin, ...root);
  const read = (path: string): TextFile => {
    const bytes = readUserFile(path);
    tables.push({ name: basename(path), bytes });
    return { name: path, text: decodeText(path, bytes) };
  };
  problem.mesh = readMesh(problem.mesh, read);
  if (problem.kind === 'arteries' && typeof problem.inflow === 'string')
    problem.inflow = readInflow(read(problem.inflow));
  return { problem, models: [...models], tables };
}
