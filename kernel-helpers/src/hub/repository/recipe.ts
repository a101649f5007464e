// What an exposure of a commit holds: as its curation manifest says, or else its models and their documentation.
import { posix } from 'node:path';
import { withImports } from '../../curation/imports';
import { isHidden, type CuratedFolder } from '../../curation/manifest/folder';
import { MANIFEST_NAME, manifestGraph, readManifest } from '../../curation/manifest/manifest';
import { FolderMetadata, faultsOf, outlineOf, type OutlineEntry } from '../../curation/manifest/outline';
import { folderOf, nameIn } from '../../curation/manifest/paths';
import { PhysiobookError } from '../../errors';
import { hashOf } from '../../files/hashes';
import type { BareRepository } from './bare';

const MOST_ENTRIES = 2000;
const MOST_WORDS_CHARACTERS = 100_000;

export interface RecipeEntry {
  path: string;
  /** A `support` file is not listed, but can be fetched: an import, or the manifest. */
  kind: 'file' | 'folder' | 'support';
  title: string;
  description: string;
  method: string;
  flags: string[];
  citation: string;
  keywords: string[];
  /** The text of its own metadata. */
  metadata: string;
}

export interface Recipe {
  title: string;
  description: string;
  defaultPage?: string;
  manifest?: { path: string; sha1: string };
  entries: RecipeEntry[];
}

type Plan = Omit<Recipe, 'entries'> & { listed: (Pick<OutlineEntry, 'path'> & Partial<OutlineEntry>)[] };

async function planFromManifest(folder: CuratedFolder, path: string): Promise<Plan> {
  const bytes = await folder.read(nameIn(path));
  const outline = await outlineOf(readManifest(manifestGraph(path, bytes)), folder);
  const faults = faultsOf(outline);
  if (faults.length > 0) throw new PhysiobookError([...faults, 'Mend the manifest, and push it.'].join('\n'));
  const [{ title, description, defaultPage }, ...listed] = outline.entries.filter(({ state }) => state !== 'unlisted');
  const placed = (inner: string): string => posix.join(folderOf(path), inner);
  return {
    title,
    description,
    defaultPage: defaultPage && placed(defaultPage),
    manifest: { path, sha1: hashOf('sha1', bytes) },
    listed: listed.map((entry) => ({ ...entry, path: placed(entry.path) })),
  };
}

/** `manifestPath` is empty for the one at the top, if there is one. */
export async function recipeFor(
  repository: BareRepository,
  commit: string,
  workspaceTitle: string,
  manifestPath = '',
): Promise<Recipe> {
  const whole = await repository.folderAt(commit, '', workspaceTitle);
  const [metadata, manifest] = [new FolderMetadata(whole), manifestPath || MANIFEST_NAME];
  if (manifestPath && !whole.files.includes(manifestPath))
    throw new PhysiobookError(`That commit has no ${manifestPath}. Commit and push it.`);
  const { listed, ...plan }: Plan = whole.files.includes(manifest)
    ? await planFromManifest(
        await repository.folderAt(commit, folderOf(manifest), nameIn(folderOf(manifest)) || workspaceTitle),
        manifest,
      )
    : {
        title: workspaceTitle,
        description: '',
        listed: whole.files
          .filter((path) => !isHidden(path) && /\.(cellml|sedml|html?|md)$/i.test(path))
          .map((path) => ({ path })),
      };
  if (listed.length === 0)
    throw new PhysiobookError(
      'That commit holds nothing to expose. Push a .cellml file, or a manifest that lists files.',
    );
  if (listed.length > MOST_ENTRIES)
    throw new PhysiobookError(
      `An exposure may list ${MOST_ENTRIES} files, and this would list ${listed.length}. List fewer in a manifest.`,
    );

  const entries = new Map<string, RecipeEntry>();
  const bare = (path: string): RecipeEntry => ({
    path,
    kind: 'support',
    title: nameIn(path),
    description: '',
    method: '',
    flags: [],
    citation: '',
    keywords: [],
    metadata: '',
  });
  for (const { path, isFolder, title, description, method = '', flags = [] } of listed) {
    const own = isFolder ? undefined : await metadata.describe(path);
    const literals = (own && (await metadata.graphOf(path)))?.statements.flatMap(({ object }) =>
      object.kind === 'literal' ? object.value : object.kind === 'iri' ? (object.value.split('#')[1] ?? []) : [],
    );
    entries.set(path, {
      path,
      kind: isFolder ? 'folder' : 'file',
      title: title ?? (own?.title || nameIn(path)),
      description: description ?? own?.description ?? '',
      method,
      flags: flags.map(({ urn }) => urn),
      citation: own?.citation ?? '',
      keywords: own?.keywords ?? [],
      metadata: [own?.name, ...new Set(literals)].join(' ').slice(0, MOST_WORDS_CHARACTERS),
    });
  }
  const { found } = await withImports([...entries.keys()], whole.files, metadata);
  for (const path of [...found, ...(plan.manifest ? [manifest] : [])])
    if (!entries.has(path)) entries.set(path, bare(path));
  return { ...plan, entries: [...entries.values()] };
}
