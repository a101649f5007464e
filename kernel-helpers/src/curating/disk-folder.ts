import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isHidden, type CuratedFolder } from '../curation/manifest/folder';
import { MANIFEST_NAME } from '../curation/manifest/manifest';
import { PhysiobookError } from '../errors';
import { checksumsOf, streamOf } from '../files/hashes';
import { readUserFile, reasonFor } from '../files/local-files';

const MOST_FILES = 20_000;

/** Symbolic links are not followed, since git stores the link and not what it leads to. Nor are hidden folders entered. */
export function folderOnDisk(root: string): CuratedFolder {
  const files: string[] = [];
  try {
    for (const folders = ['']; folders.length > 0;) {
      const folder = folders.pop() as string;
      for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
        if (entry.isFile()) files.push(folder + entry.name);
        else if (entry.isDirectory() && !isHidden(entry.name)) folders.push(`${folder}${entry.name}/`);
      }
      if (files.length > MOST_FILES && files.filter((file) => file !== MANIFEST_NAME).length > MOST_FILES)
        throw new Error(`it holds more than the limit of ${MOST_FILES} files. Choose a folder with just the models.`);
    }
  } catch (error) {
    throw new PhysiobookError(`Cannot read ${root}: ${reasonFor(error)}`);
  }
  return {
    name: basename(resolve(root)),
    files: files.sort(),
    read: async (path) => readUserFile(join(root, path)),
    checksums: (path) =>
      checksumsOf(streamOf({ file: join(root, path) })).catch((error: unknown) => {
        throw new PhysiobookError(`Cannot read ${join(root, path)}: ${reasonFor(error)}`);
      }),
  };
}
