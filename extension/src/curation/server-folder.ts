import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import { call } from '../gateway';
import { ServerFiles } from '../simulation/server-files';
import { FolderMetadata, type Checksums, type CuratedFolder } from './library';

export interface ServerFolder extends CuratedFolder {
  metadata: FolderMetadata;
  /** The workspace that it is a clone of. */
  workspace?: string;
}

/** A folder as it is now. Each file is read and hashed at most once, so looking again needs another. */
export async function serverFolder(contents: Contents.IManager, path: string): Promise<ServerFolder> {
  const [listing, files, known] = [
    await call('folder', { path }),
    new ServerFiles(contents),
    new Map<string, Promise<Checksums>>(),
  ];
  const folder: CuratedFolder = {
    ...listing,
    read: (file) => files.read(PathExt.join(path, file)),
    checksums: (file) =>
      known.get(file) ??
      (known.set(file, call('checksums', { path: PathExt.join(path, file) })).get(file) as Promise<Checksums>),
  };
  return { ...folder, workspace: listing.workspace, metadata: new FolderMetadata(folder) };
}
