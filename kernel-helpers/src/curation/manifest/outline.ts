// A manifest held against its folder: each entry's words, and the state of its checksums.
import { attribute } from '../../cellml/xml/element';
import { PhysiobookError } from '../../errors';
import { collapsed, describeModel, type ModelDescription } from '../description';
import { idOf, subjectWithId } from '../ids';
import { Graph } from '../rdf/graph';
import { isHidden, type CuratedFolder } from './folder';
import type { Entry, Flag, Manifest, Wording } from './manifest';
import { baseOf, nameIn } from './paths';

/** `unchecked` is a listed file for which no checksum is recorded. */
export type ChecksumState = 'matching' | 'changed' | 'missing' | 'unlisted' | 'unchecked';

export const STATE_WORDS: Readonly<Record<ChecksumState, string>> = {
  matching: 'matching',
  changed: 'changed since curation',
  missing: 'missing',
  unlisted: 'unlisted',
  unchecked: 'no checksum',
};

export const isMismatch = ({ state }: OutlineEntry): boolean => state === 'changed' || state === 'missing';

export interface OutlineEntry {
  path: string;
  isFolder: boolean;
  title: string;
  description: string;
  isTitleGenerated: boolean;
  method: string;
  flags: Flag[];
  defaultPage?: string;
  /** Only files have one. */
  state?: ChecksumState;
}

export interface Outline {
  /** In the order of the tree, with the root first and the unlisted files last. */
  entries: OutlineEntry[];
  problems: string[];
}

/** Why a folder cannot be exposed. The flags of a file that has changed were given to other bytes. */
export const faultsOf = ({ problems, entries }: Outline): string[] => [
  ...problems,
  ...entries.filter(isMismatch).map(({ path, state }) => `${path} is ${state} since it was curated.`),
];

/** Reads the metadata of each of a folder's files at most once. A file that is no XML has none. */
export class FolderMetadata {
  private readonly graphs = new Map<string, Promise<Graph | undefined>>();

  constructor(private readonly folder: CuratedFolder) {}

  graphOf(path: string): Promise<Graph | undefined> {
    const read = async (): Promise<Graph | undefined> => {
      try {
        return this.folder.files.includes(path)
          ? Graph.read(path, await this.folder.read(path), baseOf(path))
          : undefined;
      } catch (error) {
        if (error instanceof PhysiobookError) return undefined;
        throw error;
      }
    };
    if (!this.graphs.has(path)) this.graphs.set(path, read());
    return this.graphs.get(path) as Promise<Graph | undefined>;
  }

  async describe(path: string): Promise<(ModelDescription & { name?: string }) | undefined> {
    const graph = /\.(cellml|xml|rdf|sedml|sbml|fieldml)$/i.test(path) ? await this.graphOf(path) : undefined;
    return graph && { ...describeModel(graph), name: attribute(graph.file.root, 'name') };
  }

  /** The literal with an id: one whose statement has it, the value or title of a node that has it, or an element's text. */
  async literalWithId(path: string, id: string): Promise<string | undefined> {
    const graph = await this.graphOf(path);
    const stated = graph
      ?.about(subjectWithId(graph, id), 'rdf:object', 'rdf:value', 'dc:title', 'dcterms:title', 'rdfs:label')
      .find(({ object }) => object.kind === 'literal');
    return (
      collapsed(
        stated?.object.value ??
          (graph && [...graph.file.elements()].find((element) => idOf(element) === id)?.text) ??
          '',
      ) || undefined
    );
  }
}

async function stateOf(
  { path, md5, sha1 }: Entry,
  folder: CuratedFolder,
  present: ReadonlySet<string>,
): Promise<ChecksumState> {
  if (!present.has(path)) return 'missing';
  if (md5 === undefined && sha1 === undefined) return 'unchecked';
  const actual = await folder.checksums(path);
  return (md5 ?? actual.md5) === actual.md5 && (sha1 ?? actual.sha1) === actual.sha1 ? 'matching' : 'changed';
}

export async function outlineOf(
  manifest: Manifest,
  folder: CuratedFolder,
  metadata = new FolderMetadata(folder),
): Promise<Outline> {
  const [problems, present] = [[...manifest.problems], new Set(folder.files)];
  const resolve = async ({ text, reference }: Wording): Promise<string | undefined> => {
    if (!reference) return text;
    const found = await metadata.literalWithId(reference.path, reference.id);
    if (found === undefined)
      problems.push(
        `${manifest.graph.file.name}: no text has the id "${reference.id}" in ${reference.path}. Add it there, or write the text here.`,
      );
    return found;
  };
  const entries: OutlineEntry[] = [];
  for (const entry of manifest.entries) {
    const { path, method, flags, defaultPage } = entry;
    // A folder may be listed with nothing said of it.
    const isFolder = entry.isFolder || (!present.has(path) && folder.files.some((file) => file.startsWith(`${path}/`)));
    const [title, description] = [await resolve(entry.title), await resolve(entry.description)];
    const own = isFolder || (title && description) ? undefined : await metadata.describe(path);
    entries.push({
      path,
      isFolder,
      title: title ?? (own?.title || nameIn(path) || folder.name),
      description: description ?? (own?.description || own?.citation || ''),
      isTitleGenerated: title === undefined,
      method,
      flags,
      defaultPage,
      state: isFolder ? undefined : await stateOf(entry, folder, present),
    });
  }
  const listed = new Set(entries.map(({ path }) => path));
  for (const path of folder.files.filter(
    (file) => !listed.has(file) && !isHidden(file) && baseOf(file) !== manifest.graph.base,
  ))
    entries.push({
      path,
      isFolder: false,
      title: nameIn(path),
      description: '',
      isTitleGenerated: true,
      method: '',
      flags: [],
      state: 'unlisted',
    });
  return { entries, problems };
}
