import { PhysiobookError } from '../errors';
import { EMBEDDED } from '../net/address';
import {
  PUBLIC_REPOSITORY,
  isPublicRepository,
  isUnder,
  repositoryName,
  repositoryRoot,
  signedInRoots,
} from '../repository/addresses';
import { RepositoryClient } from '../repository/client';
import { listInSettings } from './settings';

/** Those that the page may use. A hub that is in the settings as a store is a repository too. */
export function repositories(): string[] {
  const names = [
    EMBEDDED,
    ...listInSettings('repository', 'repositories'),
    ...listInSettings('provenance', 'hubs'),
    ...signedInRoots(),
    PUBLIC_REPOSITORY,
  ];
  return [...new Set(names.map((name) => repositoryName(repositoryRoot(name))))];
}

/** It reaches no other server, not even by a redirect or an import. */
export function clientFor(signal: AbortSignal, address = EMBEDDED): RepositoryClient {
  const known = repositories();
  if (!known.includes(address))
    throw new PhysiobookError(
      `${address} is not among the repositories in the settings. Add it under Settings, Physiobook Models.`,
    );
  return new RepositoryClient({
    address,
    signal,
    allows: (url) => isPublicRepository(url.href) || known.some((name) => isUnder(url, repositoryRoot(name))),
  });
}
