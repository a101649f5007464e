import { call } from '../gateway';
import type { Exposure, RepositorySource, SourceEntry, Workspace } from '../library';
import { serverLabel } from '../parts/server-panel';

export const WORDS = 'SearchableText';

/** A repository that the gateway reaches. Besides its entries it has accounts, workspaces and a search form. */
export interface ServerSource extends RepositorySource<Exposure | Workspace> {
  isServer: true;
}

export type Source = RepositorySource<SourceEntry> | ServerSource;

export const serverSource = (repository: string): ServerSource => ({
  id: repository,
  label: serverLabel(repository),
  isServer: true,
  find: ({ words, order }, signal) =>
    words
      ? call('search', { repository, values: { [WORDS]: words } }, signal)
      : call('exposures', { repository, order }, signal),
  open: (address, signal) => call('open', { address }, signal),
});
