import { CONCRETE, type FileHandle } from '../../synapse/protocol';
import type { DataFolder } from '../data-folder';
import { isoTime } from '../database';
import { refuse } from '../refusal';

export const STORAGE_LOCATION = 1;

/** Uploaded content, under the name that it came with. */
export interface Handle {
  id: number;
  createdBy: number;
  createdOn: number;
  fileName: string;
  contentType: string;
  size: number;
  md5: string;
  sha256: string;
}

/** Contents are kept by their SHA-256, so equal files take room once. */
export const contentPath = (data: DataFolder, sha256: string): string => data.path('files', sha256.slice(0, 2), sha256);

export const findHandle = ({ db }: DataFolder, id: number): Handle =>
  db.get('SELECT * FROM handles WHERE id = ?', id) ?? refuse(404, `There is no file handle ${id}.`);

/** Whoever did not upload a file reaches it only through an entity. */
export function ownHandle(data: DataFolder, id: number, account: number): Handle {
  const handle = findHandle(data, id);
  return handle.createdBy === account ? handle : refuse(403, `Only its creator may use the file handle ${id}.`);
}

export const describeHandle = ({
  id,
  createdBy,
  createdOn,
  fileName,
  contentType,
  size,
  md5,
  sha256,
}: Handle): FileHandle => ({
  id: String(id),
  etag: sha256.slice(0, 32),
  concreteType: CONCRETE.fileHandle,
  createdBy: String(createdBy),
  createdOn: isoTime(createdOn),
  fileName,
  contentType,
  contentMd5: md5,
  contentSize: size,
  storageLocationId: STORAGE_LOCATION,
});
