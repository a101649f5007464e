import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { newManifest } from '../curation/manifest/create';
import {
  addEntry,
  moveEntry,
  removeEntry,
  setChecksums,
  setDefaultPage,
  setEntryText,
  setFlag,
  type EntryText,
} from '../curation/manifest/edit';
import type { Checksums } from '../curation/manifest/folder';
import { MANIFEST_NAME, manifestGraph, readManifest } from '../curation/manifest/manifest';
import { outlineOf, type Outline } from '../curation/manifest/outline';
import { PhysiobookError } from '../errors';
import { OutputFile } from '../files/output-file';
import { folderOnDisk } from './disk-folder';
import { EditedFile } from './edited-file';

/** A curation manifest. Paths are from its folder, and `""` is the root. */
export class ManifestFile extends EditedFile {
  /** Each entry with its title, its flags in effect and the state of its checksums, as the folder now is. */
  outline(): Promise<Outline> {
    return outlineOf(readManifest(this.graph), folderOnDisk(dirname(this.path)));
  }

  set(path: string, field: EntryText, text: string): this {
    if (!['title', 'description', 'method'].includes(field))
      throw new PhysiobookError(`There is no field "${field}". Give title, description or method.`);
    return this.change(setEntryText(this.graph, path, field, text));
  }

  setDefaultPage(folder: string, page?: string): this {
    return this.change(setDefaultPage(this.graph, folder, page));
  }

  setFlag(path: string, urn: string, isOn = true): this {
    return this.change(setFlag(this.graph, path, urn, isOn));
  }

  /** Moves an entry to the place of another in the same folder. */
  move(path: string, other: string): this {
    return this.change(moveEntry(this.graph, path, other));
  }

  remove(path: string): this {
    return this.change(removeEntry(this.graph, path));
  }

  async add(path: string): Promise<void> {
    const checksums = await this.checksums(path);
    this.change(addEntry(this.graph, path, checksums));
  }

  /** Records the file's checksums as they now are, and so renews the claim of its flags. */
  async refresh(path: string): Promise<void> {
    const checksums = await this.checksums(path);
    this.change(setChecksums(this.graph, path, checksums));
  }

  private checksums(path: string): Promise<Checksums> {
    const folder = folderOnDisk(dirname(this.path));
    if (!folder.files.includes(path))
      throw new PhysiobookError(`There is no file "${path}" within the manifest's folder. Give its path from there.`);
    return folder.checksums(path);
  }
}

/** A manifest's path, from that or from its folder's. */
function manifestPath(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  if (existsSync(join(path, MANIFEST_NAME))) return join(path, MANIFEST_NAME);
  throw new PhysiobookError(
    `${path} has no ${MANIFEST_NAME}. Name the manifest's file, or make one with "physiobook manifest init".`,
  );
}

/** Takes the manifest's path, or its folder's. */
export function openManifest(given: string): ManifestFile {
  const path = manifestPath(given);
  return new ManifestFile(path, (bytes) => readManifest(manifestGraph(path, bytes)).graph);
}

/** Writes `manifest.rdf` into a folder that has none. It lists every file with its checksums, and claims no flag. */
export async function createManifest(folder: string): Promise<ManifestFile> {
  const path = join(folder, MANIFEST_NAME);
  if (existsSync(path)) throw new PhysiobookError(`${path} is there already. Edit it, or delete it first.`);
  const bytes = await newManifest(folderOnDisk(folder));
  const output = new OutputFile(path);
  try {
    output.write(bytes);
    output.finish();
  } finally {
    output.discard();
  }
  return openManifest(path);
}
