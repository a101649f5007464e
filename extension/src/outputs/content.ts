// Turns a widget output into what its views are given.
import { PathExt } from '@jupyterlab/coreutils';
import type { IRenderMime } from '@jupyterlab/rendermime';
import { ServerConnection } from '@jupyterlab/services';
import { Computer } from '../compute/computer';
import { FIELD_FORMAT, layersOf } from '../library';
import type {
  FieldOutline,
  FieldPayload,
  Layer,
  ModelDefinition,
  ModelPayload,
  ResultPayload,
  ShownModel,
  ShownResult,
  ShownSolution,
  StudyOutline,
  WidgetPayload,
} from '../library';
import type { ModelPlace } from '../simulation/host';
import { readRows, type Rows } from './result-file';
import { unpack, unpackJson } from './unpack';

// Besides what every view may rely on, each has what only the built-in view reads.
export type ModelContent = ShownModel & { definition: ModelDefinition; place?: ModelPlace };
export type ResultContent = ShownResult & { study: StudyOutline };
export type SolutionContent = ShownSolution & { outline: FieldOutline; layers: Layer[] };

export type Content =
  | { subject: 'model'; shown: ModelContent }
  | { subject: 'result'; shown: ResultContent }
  | { subject: 'solution'; shown: SolutionContent };

type Resolver = IRenderMime.IResolver | null;

const whole = <T>(unpacking: Promise<T>): Promise<T> =>
  unpacking.catch(() => Promise.reject(new Error('Its data are damaged. Run the cell again.')));

async function modelIn({ model, path }: ModelPayload, resolver: Resolver): Promise<ModelContent> {
  const definition = await whole(unpackJson<ModelDefinition>(model));
  const beside = await resolver?.resolveUrl('beside');
  return {
    name: definition.name,
    definition,
    place: path && beside ? { folder: PathExt.dirname(decodeURIComponent(beside)), path } : undefined,
    async simulate({ end, log, set = {} }) {
      const computer = new Computer();
      try {
        const run = await computer.run(definition, {
          experiment: { kind: 'oscillate', end },
          set,
          log,
          phenotypes: [],
        });
        return run?.columns ?? [];
      } finally {
        computer.dispose();
      }
    },
  };
}

async function solutionIn(payload: FieldPayload): Promise<SolutionContent> {
  const outline = await whole(unpackJson<FieldOutline>(payload.outline));
  const layers = layersOf({ outline, values: new Float32Array(await whole(unpack(payload.values))) });
  return { outline, layers, coordinates: outline.mesh.coordinates, times: outline.times, quantities: [...layers] };
}

async function rowsInFile(file: string, study: StudyOutline, resolver: Resolver): Promise<Rows> {
  try {
    // A path from a notebook is never followed to another host.
    if (!resolver || !/^[\w-]+(\/[\w-]+)*\.h5$/.test(file)) throw new Error('not a result file');
    const url = await resolver.getDownloadUrl(await resolver.resolveUrl(file));
    const response = await ServerConnection.makeRequest(url, {}, ServerConnection.makeSettings());
    if (!response.ok) throw new Error(response.statusText);
    return await readRows(new Uint8Array(await response.arrayBuffer()), study);
  } catch {
    throw new Error(`Its rows are in ${file}, which is missing or damaged. Put it back, or run the cell again.`);
  }
}

async function rowsInline(rows: string, { columns, length, failures }: StudyOutline): Promise<Rows> {
  const all = new Float64Array(await whole(unpack(rows)));
  return { values: columns.map((_, i) => all.subarray(i * length, (i + 1) * length)), failures };
}

async function resultIn(payload: ResultPayload, resolver: Resolver): Promise<ResultContent> {
  const { rows = '', file } = payload;
  const study = await whole(unpackJson<StudyOutline>(payload.study));
  const { values, failures } = await (file === undefined ? rowsInline(rows, study) : rowsInFile(file, study, resolver));
  return { study, failures, columns: study.columns.map((column, i) => ({ ...column, values: values[i] })) };
}

export async function contentOf(payload: WidgetPayload, resolver: Resolver): Promise<Content> {
  if (payload.version > FIELD_FORMAT) throw new Error('A later release of Physiobook made it. Upgrade to that one.');
  if (payload.kind === 'field') return { subject: 'solution', shown: await solutionIn(payload) };
  if (payload.kind === 'model') return { subject: 'model', shown: await modelIn(payload, resolver) };
  return { subject: 'result', shown: await resultIn(payload, resolver) };
}
