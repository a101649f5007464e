// `physiobook/lab`: what another JupyterLab extension builds on. docs/plugins.md explains it.
import { Token } from '@lumino/coreutils';
import type { Widget } from '@lumino/widgets';

export interface Registry<Item> {
  /** Throws if the item's id is taken. Disposing of the result takes the item away again. */
  add(item: Item): { dispose(): void };
}

export interface Named {
  /** Begin it with your package's name. */
  id: string;
  label: string;
}

export interface ShownColumn {
  name: string;
  units: string;
  values: Float64Array;
}

export interface ShownModel {
  name: string;
  /** Runs it in a worker, as its file has it. The first column is the time, and the others are those of `log`. */
  simulate(options: { end: number; log: string[]; set?: Record<string, number> }): Promise<ShownColumn[]>;
}

export interface ShownResult {
  /** A `group` is `genotypes`, `parameters` or `phenotypes`. */
  columns: (ShownColumn & { group: string })[];
  failures: { individual: number; reason: string }[];
}

/** As far as the output holds it: a large solution is thinned. */
export interface ShownSolution {
  /** x, y and z of each node. */
  coordinates: readonly number[];
  times: readonly number[];
  /** A frame has a value for each node. A quantity that does not change has a single frame. */
  quantities: { name: string; units: string; frames: Float32Array[] }[];
}

export interface Shown {
  model: ShownModel;
  result: ShownResult;
  solution: ShownSolution;
}

/** A way to look at what `show` has put into a notebook. Its names and messages are users' text: never use them as markup. */
export type View = {
  [Subject in keyof Shown]: Named & { subject: Subject; create(shown: Shown[Subject]): Widget };
}[keyof Shown];

export interface SourceEntry {
  title: string;
  description?: string;
  citation?: string;
  /** They are saved together, each under its relative path, so a model can import the others. */
  files: { path: string; title?: string; read(): Promise<string | Uint8Array> }[];
}

/** A choice in the Models panel. */
export interface RepositorySource<Entry = SourceEntry> extends Named {
  /** All entries if `words` is empty. An `href` is any text that `open` knows. */
  find(
    query: { words: string; order: 'title' | 'date' },
    signal: AbortSignal,
  ): Promise<{ href: string; title: string; date?: string }[]>;
  open(href: string, signal: AbortSignal): Promise<Entry>;
}

export interface CheckedFolder {
  /** From the folder that JupyterLab shows. */
  path: string;
  /** The files that its manifest lists, from the folder itself. */
  files: string[];
  read(file: string): Promise<Uint8Array>;
}

export interface CheckOutcome {
  /** One of the folder's `files`. */
  path: string;
  findings: { hasPassed: boolean; text: string }[];
  /** Curation URNs to propose adding, and removing. The curator decides. */
  supported?: string[];
  contradicted?: string[];
}

/** A part of "Check" in the manifest editor. */
export interface CurationCheck extends Named {
  run(folder: CheckedFolder, signal: AbortSignal): Promise<CheckOutcome[]>;
}

/** Each extension bundles its own copy of this module, and JupyterLab tells tokens apart by identity. */
function sharedToken<Item>(name: string, description: string): Token<Registry<Item>> {
  const page = globalThis as Record<symbol, Token<Registry<Item>> | undefined>;
  return (page[Symbol.for(name)] ??= new Token(name, description));
}

export const IViews = sharedToken<View>('physiobook:IViews', 'The views of models, results and solutions.');
export const IRepositorySources = sharedToken<RepositorySource>(
  'physiobook:IRepositorySources',
  'The sources of the Models panel.',
);
export const ICurationChecks = sharedToken<CurationCheck>(
  'physiobook:ICurationChecks',
  'The checks of the manifest editor.',
);
