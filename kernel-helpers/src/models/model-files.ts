// The bytes that a model was read from, kept so that its provenance names them even after the files have changed.
import type { FileAccess } from '../cellml/imports';
import type { Model } from '../cellml/model';

/** Where a file is kept for good, if not just on this computer. */
export interface Home {
  /** Its address in a repository, at its commit. */
  url?: string;
  entity?: { service: string; id: string };
}

export interface ModelFile extends Home {
  location: string;
  /** The folders down to it and its name, within `root`. */
  segments: string[];
  root: string;
  bytes: Uint8Array;
  /** The location that each import's `href` led to. */
  imports: Map<string, string>;
}

/** A kind of place that models come from. */
export interface ModelSource {
  handles(location: string): boolean;
  /** `importer` is the location of the file that asks for it, unless the user does. */
  fetch(location: string, importer?: string): Promise<Omit<ModelFile, 'location' | 'imports'>>;
  resolve(href: string, base: string): string;
}

/** Reads from whichever source handles a location, and remembers what it has read. */
export class RecordingFiles implements FileAccess {
  /** The model's own file comes first. */
  readonly files: ModelFile[] = [];

  constructor(private readonly sources: readonly ModelSource[]) {}

  async read(location: string): Promise<Uint8Array> {
    const importer = this.files.find(({ imports }) => [...imports.values()].includes(location));
    const file = await this.sourceOf(location).fetch(location, importer?.location);
    this.files.push({ ...file, location, imports: new Map() });
    return file.bytes;
  }

  resolve(href: string, base: string): string {
    const target = this.sourceOf(base).resolve(href, base);
    this.files.find(({ location }) => location === base)?.imports.set(href, target);
    return target;
  }

  private sourceOf(location: string): ModelSource {
    return this.sources.find((source) => source.handles(location)) as ModelSource;
  }
}

const filesByModel = new WeakMap<Model, readonly ModelFile[]>();

export const keepFiles = (model: Model, files: readonly ModelFile[]): void => void filesByModel.set(model, files);

/** Empty for a model that was not read from a file. */
export const filesOfModel = (model: Model): readonly ModelFile[] => filesByModel.get(model) ?? [];

/** Each file's path in a folder that holds just the model. No folder above the model's own files shows in it. */
export function layOut(files: readonly ModelFile[]): string[][] {
  const roots = [...new Set(files.map(({ root }) => root))];
  return files.map(({ root, segments }) => {
    const group = files.filter((other) => other.root === root);
    const isShared = (depth: number): boolean =>
      group.every((other) => depth < other.segments.length - 1 && other.segments[depth] === segments[depth]);
    const within = segments.slice(segments.findIndex((_, depth) => !isShared(depth)));
    return root === roots[0] ? within : [`imported-${roots.indexOf(root)}`, ...within];
  });
}
