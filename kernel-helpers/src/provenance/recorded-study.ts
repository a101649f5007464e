// A published study, fetched again.
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ModelDefinition } from '../cellml/definition';
import { LIMITS } from '../cellml/limits';
import { Model } from '../cellml/model';
import { readModel } from '../cellml/read-model';
import { PhysiobookError } from '../errors';
import { fromExactJson } from '../exact-json';
import { mapModels, type FieldProblem } from '../fields/problem';
import { mapPaths } from '../solving/resolve';
import type { StudySteps } from '../study/spec';
import type { Study } from '../study/study';
import type { SynapseClient } from '../synapse/client';
import { RECORD_NAME, mapFunctions, parseRecord, type StudyRecord } from './record';
import type { Lineage, LineageFile } from './types';

const NEEDED = ['model', 'flattened-model', 'table', 'function', 'problem'];

/** Its files are found by their hashes, among those that the result's activity used. */
export class RecordedStudy {
  private constructor(
    private readonly client: SynapseClient,
    readonly record: StudyRecord,
    readonly used: LineageFile[],
  ) {}

  static async of(client: SynapseClient, { root, files, activities }: Lineage): Promise<RecordedStudy> {
    const { generatedBy, name } = files.find(({ id }) => id === root) as LineageFile;
    const entries = activities.find(({ id }) => id === generatedBy)?.used ?? [];
    const used = files.filter(({ id }) => entries.some((entry) => 'file' in entry && entry.file === id));
    const recordFile = used.find((file) => file.name === RECORD_NAME);
    if (recordFile)
      return new RecordedStudy(
        client,
        parseRecord(await client.read(recordFile.id, LIMITS.fileBytes), recordFile.id),
        used,
      );
    throw new PhysiobookError(
      `${name} (${root}) has no ${RECORD_NAME} in its provenance. ${unreadable(used) || 'Give the id of a result that Physiobook has published.'}`,
    );
  }

  /** Where the result is a field problem's solution. */
  get problemPath(): string | undefined {
    return this.record.inputs.find(({ role }) => role === 'problem')?.path;
  }

  loadProblem(folder: string): FieldProblem {
    return this.checked(() => {
      const problem = fromExactJson(readFileSync(join(folder, this.input(this.problemPath)), 'utf8')) as FieldProblem;
      return holdingItsFiles(problem);
    });
  }

  /** The steps' functions, by their paths. */
  functions(): string[] {
    const paths: string[] = [];
    if (this.problemPath) return paths;
    this.checked(() =>
      mapFunctions(this.record.steps as unknown as StudySteps, (run) => (paths.push(this.input(run.file)), run)),
    );
    return paths;
  }

  fileAt(path: string): LineageFile | undefined {
    const md5 = this.record.inputs.find((input) => input.path === path)?.md5;
    return this.used.find((file) => md5 !== undefined && file.md5 === md5);
  }

  needed(path: string): LineageFile {
    const file = this.fileAt(path);
    if (file) return file;
    throw new PhysiobookError(
      `The study needs ${path}, which is not among its activity's inputs. ${unreadable(this.used) || 'Publish it again.'}`,
    );
  }

  async fetchInputs(folder: string): Promise<void> {
    for (const { role, path, sha256 } of this.record.inputs) {
      const file = NEEDED.includes(role) ? this.needed(path) : this.fileAt(path);
      if (!file) continue;
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      if ((await this.client.download(file.id, join(folder, path))).sha256 !== sha256)
        throw new PhysiobookError(
          `${path} (${file.id}) is not the file that the study used: its SHA-256 differs. Tell its owner.`,
        );
    }
  }

  /** The study, from the fetched files and no others. */
  async load(folder: string): Promise<Study> {
    const { inputs, steps: recorded } = this.record;
    const read = (path: unknown): Buffer => readFileSync(join(folder, this.input(path)));
    const importOf = (href: string, base: string): string =>
      inputs.find(({ path }) => path === base)?.imports?.find((entry) => entry.href === href)?.path ?? href;
    const [{ role, path }] = inputs;
    const model =
      role === 'model'
        ? new Model(await readModel(path, { read: async (location) => read(location), resolve: importOf }))
        : this.checked(() => new Model(fromExactJson(read(path).toString()) as ModelDefinition));
    return this.checked(() => {
      const { genotypes, map, experiment, phenotypes, set, plugins } = mapFunctions(
        recorded as unknown as StudySteps,
        ({ file }) => ({ source: read(file).toString() }),
      );
      const table = 'file' in genotypes && { file: join(folder, this.input(genotypes.file)) };
      if (experiment.kind === 'field') holdingItsFiles(experiment.problem);
      return { model, genotypes: { ...genotypes, ...table }, map, experiment, phenotypes, set, plugins };
    });
  }

  private input(path: unknown): string {
    if (this.record.inputs.some((input) => input.path === path)) return path as string;
    throw new PhysiobookError(
      `${RECORD_NAME} names a file that is not among its inputs. Ask its owner to publish the study again.`,
    );
  }

  private checked<T>(use: () => T): T {
    try {
      return use();
    } catch (error) {
      if (error instanceof PhysiobookError) throw error;
      throw new PhysiobookError(`${RECORD_NAME} or its model is damaged. Ask its owner to publish the study again.`);
    }
  }
}

/** A record may come from anyone, so its problem cannot name a file or an address to read. */
function holdingItsFiles(problem: FieldProblem): FieldProblem {
  const refuse = (): never => {
    throw new Error('it names a file');
  };
  return mapModels(mapPaths(problem, refuse), (use) => (typeof use.model === 'string' ? refuse() : use));
}

function unreadable(files: readonly LineageFile[]): string {
  const ids = files.filter(({ isReadable }) => !isReadable).map(({ id }) => id);
  return ids.length > 0 ? `You cannot read ${ids.join(', ')}. Ask the owner to share the whole project.` : '';
}
