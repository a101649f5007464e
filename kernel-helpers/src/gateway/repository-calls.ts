import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { PhysiobookError } from '../errors';
import { fetchModelFiles } from '../models/load-model';
import { saveModel } from '../models/save-model';
import { fileInWorkspace } from '../repository/addresses';
import { folderNameFor, statusOf } from '../repository/clones';
import { textOf } from '../repository/collection';
import { documentationOf, firstItem } from '../repository/details';
import { askConsent, forgetToken, type Consent } from '../repository/sign-in';
import { ifOffered } from '../repository/web';
import { allowedName } from '../synapse/limits';
import { signIn, signOut } from '../synapse/sign-in';
import { FETCHED_FOLDER, type Handlers, type RepositoryCalls } from './api';
import { clientFor, repositories } from './repositories';
import type { WorkingFolder } from './working-folder';

const CLONE_DEPTH = 3;

function repositoriesBelow(working: WorkingFolder, path: string, depth: number): string[] {
  const own = existsSync(join(working.onDisk(path), '.git')) ? [path] : [];
  try {
    const folders =
      depth === 0
        ? []
        : readdirSync(working.onDisk(path), { withFileTypes: true }).filter(
            (entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name),
          );
    return [...own, ...folders.flatMap(({ name }) => repositoriesBelow(working, posix.join(path, name), depth - 1))];
  } catch {
    return own;
  }
}

export function repositoryCalls(working: WorkingFolder): Handlers<RepositoryCalls> {
  const consents = new Map<string, Consent>();
  return {
    repositories,
    exposures: ({ repository, order }, signal) => clientFor(signal, repository).exposures(order),
    searchFields: ({ repository }, signal) => clientFor(signal, repository).searchFields(),
    search: ({ repository, values }, signal) => clientFor(signal, repository).search(values),
    myWorkspaces: ({ repository }, signal) => clientFor(signal, repository).myWorkspaces(),
    createWorkspace: ({ repository, ...fields }, signal) => clientFor(signal, repository).createWorkspace(fields),
    open: ({ address }, signal) => clientFor(signal).open(address),
    pin: ({ address }, signal) => clientFor(signal).pin(address),
    page: ({ address }, signal) => clientFor(signal).page(address),
    submit: ({ address, values, button }, signal) => clientFor(signal).submit(address, values, button),
    documentation: async ({ address }, signal) => (await documentationOf(clientFor(signal).web, address)) ?? null,
    sync: ({ path, message }, signal) => clientFor(signal).sync(working.onDisk(path), message),

    async repositoryUser({ repository }, signal) {
      const client = clientFor(signal, repository);
      if (!(await ifOffered(client.myWorkspaces()))) return null;
      const dashboard = await ifOffered(client.page('pmr2-dashboard'));
      return (dashboard && textOf(firstItem(dashboard).data.user)) || 'yourself';
    },

    async askConsent({ repository, key, secret }) {
      // The second step comes in a later call, when this one's signal is spent.
      const { web, address } = clientFor(new AbortController().signal, repository);
      const consent = await askConsent(web, address, { key: key.trim(), secret: secret.trim() });
      consents.set(repository, consent);
      return consent.address;
    },

    async finishConsent({ repository, verifier }) {
      const consent = consents.get(repository);
      if (!consent) throw new PhysiobookError('This sign-in has been interrupted. Start it again.');
      await consent.finish(verifier);
      consents.delete(repository);
    },

    useToken: ({ repository, token }, signal) => signIn(clientFor(signal, repository).address, token),

    leave({ repository }, signal) {
      const { address } = clientFor(signal, repository);
      forgetToken(address);
      signOut(address);
    },

    async fetchModel({ address, folder }, signal) {
      const client = clientFor(signal);
      const pinned = await client.pin(address);
      const files = await fetchModelFiles(pinned, client.web.options);
      const name = allowedName(files[0].segments.at(-1)?.replace(/\.\w+$/, '') ?? '').replace(/^\./, '_');
      const place =
        folder === undefined
          ? `${FETCHED_FOLDER}/${name} ${allowedName(fileInWorkspace(pinned)?.revision.slice(0, 8) ?? '')}`
          : posix.join(folder, name);
      let model = '';
      return `${await working.add(place, async (into) => void (model = saveModel(files, into)))}/${model}`;
    },

    async clone({ address, folder }, signal) {
      const client = clientFor(signal);
      const path = working.unused(posix.join(folder, await folderNameFor(client.web, address)));
      await client.clone(address, working.onDisk(path));
      return path;
    },

    async clonesOf({ address, folder }) {
      const paths = new Set([...repositoriesBelow(working, '', CLONE_DEPTH), ...repositoriesBelow(working, folder, 1)]);
      const clones = await Promise.all(
        [...paths].map((path) =>
          statusOf(working.onDisk(path)).then(
            (status) => ({ ...status, path }),
            () => undefined,
          ),
        ),
      );
      return clones.flatMap((clone) => (clone?.workspace === address ? [clone] : []));
    },
  };
}
