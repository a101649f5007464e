import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix, relative, resolve, sep } from 'node:path';
import { withImports } from '../curation/imports';
import { FolderMetadata, faultsOf, isMismatch, type OutlineEntry } from '../curation/manifest/outline';
import { PhysiobookError } from '../errors';
import { gitText } from '../files/git';
import { hashOf } from '../files/hashes';
import { readUserFile } from '../files/local-files';
import { headerOf } from '../net/http';
import { repositoryName, rootOfWorkspace } from '../repository/addresses';
import { RepositoryClient, type RepositoryOptions } from '../repository/client';
import { adoptFolder, commitAll, statusOf } from '../repository/clones';
import { firstItem } from '../repository/details';
import type { CloneStatus } from '../repository/types';
import { RepositoryError } from '../repository/web';
import { folderOnDisk } from './disk-folder';
import { openManifest } from './manifest-file';
import type { CuratedCopy, Exposed } from './types';
import { runWizard } from './wizard';

export interface ExposeOptions extends RepositoryOptions {
  /** On the public repository: the exposure that you have started at `manualStep`. */
  exposure?: string;
}

export const cloneAt = (folder: string): Promise<CloneStatus | undefined> =>
  statusOf(folder).catch((error: unknown) =>
    error instanceof PhysiobookError ? undefined : Promise.reject(error as Error),
  );

/** A clone's own repository, unless another is named. */
const clientFor = (clone: CloneStatus | undefined, options: RepositoryOptions): RepositoryClient =>
  new RepositoryClient({ ...options, address: options.address ?? (clone && rootOfWorkspace(clone.workspace)) });

/** The manifest, what it lists, and what that imports, by their paths from the top of the clone. */
async function filesToCommit(top: string, manifest: string, entries: readonly OutlineEntry[]): Promise<string[]> {
  const whole = folderOnDisk(top);
  const listed = entries
    .filter(({ isFolder }) => !isFolder)
    .map(({ path }) => posix.join(posix.dirname(manifest), path));
  const { found, missing } = await withImports(listed, whole.files, new FolderMetadata(whole));
  if (missing.length > 0)
    throw new PhysiobookError(
      `${missing[0].importer} imports ${missing[0].href}, which is not within ${top}. Copy it there, so that the exposure can run.`,
    );
  return [manifest, ...found];
}

/**
 * Commits a manifest with its files, pushes them, and makes a private exposure of that commit. A folder that is not in
 * a clone becomes the clone of a new workspace.
 */
export async function expose(path: string, { exposure, ...options }: ExposeOptions = {}): Promise<Exposed> {
  const manifest = openManifest(path);
  const outline = await manifest.outline();
  const faults = faultsOf(outline);
  if (faults.length > 0)
    throw new PhysiobookError([...faults, 'Nothing was exposed. Restore the files, or mend the manifest.'].join('\n'));
  const entries = outline.entries.filter(({ state }) => state !== 'unlisted');
  const folder = realpathSync(dirname(resolve(manifest.path)));

  const clone = await cloneAt(folder);
  const client = clientFor(clone, options);
  if (clone && rootOfWorkspace(clone.workspace) !== client.address)
    throw new PhysiobookError(
      `This folder is a clone of ${clone.workspace}, so it is exposed there. Name no other repository.`,
    );
  if (!clone && existsSync(join(folder, '.git')))
    throw new PhysiobookError(
      `${folder} is a git repository of something else. Clone a workspace, and copy the files into that.`,
    );
  const top = clone ? await gitText(['rev-parse', '--show-toplevel'], { cwd: folder }) : folder;
  const inner = relative(top, join(folder, basename(manifest.path)))
    .split(sep)
    .join('/');
  const files = await filesToCommit(top, inner, entries);
  const [{ title, description }] = entries;
  if (!clone) await adoptFolder(await client.createWorkspace({ title, description }), folder);

  await commitAll(top, `Curate ${title}`, files);
  const { workspace, commit } = await client.sync(top);
  const exposed = { workspace, commit: commit as string };
  const form = `${workspace}/create_exposure/${commit}`;
  // Only a hub states a workspace's commit, and only its form speaks JSON.
  if ('commit_id' in firstItem(await client.page(workspace)).data)
    return { ...exposed, exposure: (await client.submit(form, { manifest: inner }, 'add')).href };
  return exposure === undefined
    ? { ...exposed, manualStep: form }
    : { ...exposed, exposure: await runWizard(client, exposure, exposed, posix.dirname(inner), entries) };
}

/** Asks a hub whether this very manifest has made an exposure, and holds the files here against it. */
export async function findCurated(path: string, options: RepositoryOptions = {}): Promise<CuratedCopy> {
  const manifest = openManifest(path);
  const [client, bytes] = [clientFor(await cloneAt(dirname(manifest.path)), options), readUserFile(manifest.path)];
  const unknown = { repository: repositoryName(client.address), isCurated: false };
  const reply = await client.web
    .fetch(`${client.address}/verify/sha1/${hashOf('sha1', bytes)}`, { accept: '*/*' })
    .catch((error: unknown) => {
      if (!(error instanceof RepositoryError && error.status === 404)) throw error;
    });
  const address = reply && /^<([^>]+)>; rel="describes"$/.exec(headerOf(reply.response, 'link'))?.[1];
  if (!reply || !address || !reply.body.equals(bytes)) return unknown;
  const [{ href, title, state }, { entries, problems }] = [await client.open(address), await manifest.outline()];
  const isIntact = problems.length === 0 && entries.every((entry) => !isMismatch(entry) && entry.state !== 'unchecked');
  return { ...unknown, exposure: { href, title, state }, isCurated: isIntact && state === 'published' };
}
