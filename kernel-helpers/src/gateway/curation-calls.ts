import { posix } from 'node:path';
import { folderOnDisk } from '../curating/disk-folder';
import { cloneAt, expose, findCurated } from '../curating/expose';
import { createManifest } from '../curating/manifest-file';
import { MANIFEST_NAME } from '../curation/manifest/manifest';
import { checksumsOf, streamOf } from '../files/hashes';
import type { RepositoryOptions } from '../repository/client';
import type { CurationCalls, Handlers } from './api';
import { runApart } from './apart';
import { clientFor } from './repositories';
import type { WorkingFolder } from './working-folder';

/** With no repository, a clone's own is meant. Whichever it is, it must be one that the settings name. */
const optionsFor = (signal: AbortSignal, repository?: string): RepositoryOptions => ({
  ...clientFor(signal, repository).web.options,
  address: repository,
});

export const curationCalls = (working: WorkingFolder): Handlers<CurationCalls> => ({
  async folder({ path }) {
    const { name, files } = folderOnDisk(working.onDisk(path));
    return { name, files, workspace: (await cloneAt(working.onDisk(path)))?.workspace };
  },
  checksums: ({ path }) => checksumsOf(streamOf({ file: working.onDisk(path) })),
  createManifest: ({ path }) => createManifest(working.onDisk(path)).then(() => posix.join(path, MANIFEST_NAME)),
  checkFolder: ({ path }, signal) => runApart(['manifest', 'check', '--json', working.onDisk(path)], signal),
  expose: ({ path, repository, exposure }, signal) =>
    expose(working.onDisk(path), { ...optionsFor(signal, repository), exposure }),
  findCurated: ({ path, repository }, signal) => findCurated(working.onDisk(path), optionsFor(signal, repository)),
});
