// What a workspace holds. The real server's JSON tells neither its commits nor its files, so git's own routes are asked.
import { unzipSync } from 'fflate';
import { PhysiobookError } from '../errors';
import { isCommit, withoutSlash } from './addresses';
import { PMR_JSON_0 } from './collection';
import { RepositoryError, jsonIn, type Web, type WebRequest } from './web';

const MOST_ARCHIVE_BYTES = 256 * 2 ** 20;

/** The `Authorization` header for git, from the workspace's temporary password. */
export async function temporaryPassword(web: Web, workspace: string): Promise<string> {
  const request = { method: 'POST', body: '', contentType: PMR_JSON_0, accept: PMR_JSON_0 } as const;
  const { user, key, target } = Object(
    jsonIn(await web.fetch(`${workspace}/request_temporary_password`, request)),
  ) as Record<string, unknown>;
  if (typeof user !== 'string' || typeof key !== 'string')
    throw new RepositoryError(`${workspace} gave no temporary password. Sign in again.`, 403);
  if (withoutSlash(String(target)) !== workspace)
    throw new PhysiobookError(
      `${workspace} gave a password for another address, so it is not used. Use the address that the repository itself shows.`,
    );
  return `Basic ${Buffer.from(`${user}:${key}`).toString('base64')}`;
}

async function fetchFrom(web: Web, workspace: string, path: string, request: WebRequest): Promise<Buffer> {
  try {
    return (await web.fetch(`${workspace}/${path}`, request)).body;
  } catch (error) {
    if (!(error instanceof RepositoryError) || ![401, 403].includes(error.status)) throw error;
    const password = await temporaryPassword(web, workspace).catch(() => Promise.reject(error));
    return (await web.fetch(`${workspace}/${path}`, { ...request, authorize: () => password })).body;
  }
}

/** The commit that a branch, a tag or `HEAD` now stands for. An empty workspace has none for `HEAD`. */
export async function commitOf(web: Web, workspace: string, revision = 'HEAD'): Promise<string | undefined> {
  if (isCommit(revision)) return revision;
  const listing = (await fetchFrom(web, workspace, 'info/refs?service=git-upload-pack', { accept: '*/*' })).toString();
  if (/^\s*</.test(listing))
    throw new RepositoryError(
      `${workspace} answered with a web page, and not as a git repository. Check the address.`,
      200,
    );
  const commits = new Map(
    Array.from(listing.matchAll(/([0-9a-f]{40})\s(HEAD|refs\/[^\s\0]+)/g), ([, commit, name]) => [name, commit]),
  );
  const isHead = revision === 'HEAD' || revision === 'tip';
  const names = isHead
    ? ['HEAD', 'refs/heads/master', 'refs/heads/main']
    : [`refs/heads/${revision}`, `refs/tags/${revision}^{}`, `refs/tags/${revision}`];
  const commit = names.map((name) => commits.get(name)).find(Boolean);
  if (commit || isHead) return commit;
  throw new RepositoryError(`${workspace} has no branch or tag "${revision}". Check the address.`, 404);
}

export async function filesAt(web: Web, workspace: string, commit: string): Promise<string[]> {
  const archive = await fetchFrom(web, workspace, `archive/${commit}/zip`, {
    accept: '*/*',
    mostBytes: MOST_ARCHIVE_BYTES,
  });
  const names: string[] = [];
  try {
    // Nothing is unpacked.
    unzipSync(archive, { filter: ({ name }) => !names.push(name) });
  } catch {
    throw new RepositoryError(
      `${workspace} gave no readable archive of ${commit}. Give the address of the model's file.`,
      200,
    );
  }
  return names.filter((name) => !name.endsWith('/')).map((name) => name.slice(name.indexOf('/') + 1));
}
