// A workspace's clone on this computer, through real git. Nothing here ever drops a commit.
import { appendFileSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PhysiobookError, messageOf } from '../errors';
import { GitError, git, gitText, orNothing } from '../files/git';
import { isWebAddress, withoutSlash } from './addresses';
import { isWorkspace, linksOf, workspaceAddress } from './details';
import { gitWith } from './git-remote';
import type { CloneStatus } from './types';
import type { Web } from './web';

/** The real server shows only these. */
const BRANCHES = ['main', 'master'];

/** The workspace of an exposure, or the workspace itself under the address that it gives. */
async function workspaceAt(web: Web, address: string): Promise<string> {
  const page = await web.page(withoutSlash(address).replace(/\.git$/, ''));
  const via = [...linksOf(page, 'via'), ...page.items.flatMap((item) => linksOf(item, 'via'))].at(-1);
  if (isWorkspace(page)) return workspaceAddress(page);
  if (via) return withoutSlash(via.href);
  throw new PhysiobookError(`${address} is neither a workspace nor an exposure. Check the address.`);
}

/** What to call a workspace's clone. */
export async function folderNameFor(web: Web, address: string): Promise<string> {
  return (await workspaceAt(web, address)).replace(/.*\//, '').replace(/[^\w-]/g, '_');
}

export async function cloneWorkspace(web: Web, address: string, folder: string): Promise<CloneStatus> {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0))
    throw new PhysiobookError(`${folder} is not an empty folder. Name a new one.`);
  const [workspace, cwd] = [await workspaceAt(web, address), resolve(folder)];
  // Changed line ends would change every checksum.
  await gitWith(
    web,
    workspace,
    ['clone', '--quiet', '--origin=origin', '--config=core.autocrlf=false', '--', workspace, cwd],
    {},
  ).catch((error: unknown) => {
    throw error instanceof GitError
      ? new PhysiobookError(`Cannot clone ${workspace}. If it is private, sign in. Git says:\n${error.message}`)
      : error;
  });
  return readyForWork(cwd);
}

/** Makes a folder the clone of an empty workspace, and keeps its files. */
export async function adoptFolder(workspace: string, cwd: string): Promise<CloneStatus> {
  for (const args of [
    ['init', '--quiet'],
    ['config', 'core.autocrlf', 'false'],
    ['remote', 'add', 'origin', workspace],
  ])
    await git(args, { cwd });
  return readyForWork(cwd);
}

async function readyForWork(cwd: string): Promise<CloneStatus> {
  mkdirSync(join(cwd, '.git', 'info'), { recursive: true });
  appendFileSync(join(cwd, '.git', 'info', 'exclude'), '.ipynb_checkpoints/\n');
  const { commit, branch } = await statusOf(cwd);
  if (!commit && !BRANCHES.includes(branch)) await git(['symbolic-ref', 'HEAD', `refs/heads/${BRANCHES[0]}`], { cwd });
  return statusOf(cwd);
}

export async function statusOf(cwd: string): Promise<CloneStatus> {
  const ask = (...args: string[]): Promise<string | undefined> => orNothing(gitText(args, { cwd }));
  const origin = existsSync(cwd) ? await ask('config', '--get', 'remote.origin.url') : undefined;
  // Any other repository must not be committed to by mistake.
  if (!origin || !isWebAddress(origin) || !/\/(workspace|w\/[^/]+)\/[^/]+\/?$/.test(origin))
    throw new PhysiobookError(`${cwd} is not in a clone of a workspace. Clone one, and work in its folder.`);
  const [branch = '', commit] = [
    await ask('symbolic-ref', '--quiet', '--short', 'HEAD'),
    await ask('rev-parse', '--quiet', '--verify', 'HEAD'),
  ];
  const log = commit
    ? await gitText(['log', '--format=%H %s', 'HEAD', '--not', '--remotes=origin', '--'], { cwd })
    : '';
  const changes = (
    await git(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all'], { cwd })
  ).toString();
  const { origin: server, pathname } = new URL(origin);
  return {
    workspace: withoutSlash(server + pathname).replace(/\.git$/, ''),
    branch,
    commit,
    changed: changes
      .split('\0')
      .filter(Boolean)
      .map((line) => line.slice(3)),
    unpushed: log
      .split('\n')
      .filter(Boolean)
      .map((line) => ({ commit: line.split(' ')[0], subject: line.slice(line.indexOf(' ') + 1) })),
  };
}

/** A user who has never set up git still gets commits, under their login name. */
async function identityIn(cwd: string): Promise<Record<string, string>> {
  const name = process.env.USER || process.env.USERNAME || 'physiobook';
  const has = async (key: string): Promise<boolean> =>
    Boolean(await orNothing(gitText(['config', '--get', key], { cwd })));
  return {
    ...(!(await has('user.name')) && { 'user.name': name }),
    ...(!(await has('user.email')) && { 'user.email': `${name}@localhost` }),
  };
}

async function onBranch(cwd: string): Promise<CloneStatus> {
  const status = await statusOf(cwd);
  if (!status.branch)
    throw new PhysiobookError(`${cwd} is on no branch. Run "git switch main" there, or "git switch master".`);
  if (await orNothing(gitText(['ls-files', '--unmerged', ':/'], { cwd })))
    throw new PhysiobookError(`${cwd} has an unfinished merge. Finish it with git, or run "git merge --abort".`);
  return status;
}

/** Commits every change, if there is any; or just those to some paths. */
export async function commitAll(cwd: string, message: string, paths?: readonly string[]): Promise<CloneStatus> {
  const status = await onBranch(cwd);
  if (!paths && status.changed.length === 0) return status;
  if (!message.trim()) throw new PhysiobookError('A commit needs a message. Say what has changed.');
  const options = { cwd, env: { GIT_LITERAL_PATHSPECS: '1' }, config: await identityIn(cwd) };
  const only = paths ? ['--', ...paths] : [];
  await git(['add', paths ? '--force' : '--all', ...only], options);
  if (await gitText(['diff', '--cached', '--name-only', ...only], options))
    await git(['commit', '--quiet', '--file=-', ...only], { ...options, input: message });
  return statusOf(cwd);
}

/** Adds the commits that are waiting to the reason why they could not go. */
async function keeping(cwd: string, what: string, action: Promise<unknown>): Promise<CloneStatus> {
  try {
    await action;
    return await statusOf(cwd);
  } catch (error) {
    if (!(error instanceof PhysiobookError)) throw error;
    const waiting = (await statusOf(cwd)).unpushed.map(({ commit, subject }) => `  ${commit.slice(0, 8)} ${subject}`);
    error.message = [
      `${what} failed. ${messageOf(error)}`,
      ...(waiting.length > 0 ? ['These commits are kept, and go with the next push:', ...waiting] : []),
    ].join('\n');
    throw error;
  }
}

async function merge(cwd: string, branch: string): Promise<void> {
  const theirs = `refs/remotes/origin/${branch}`;
  if (!(await orNothing(gitText(['rev-parse', '--quiet', '--verify', theirs], { cwd })))) return;
  try {
    await git(['merge', '--quiet', '--ff', '--no-edit', '--allow-unrelated-histories', theirs], {
      cwd,
      config: await identityIn(cwd),
    });
  } catch (error) {
    const conflicts = (await gitText(['diff', '--name-only', '--diff-filter=U'], { cwd })).replaceAll('\n', ', ');
    if (!conflicts) throw error;
    await git(['merge', '--abort'], { cwd });
    throw new PhysiobookError(
      `Both you and others have changed ${conflicts}. Nothing was merged. Run "git merge origin/${branch}" in the folder, and settle it.`,
    );
  }
}

export async function pull(web: Web, cwd: string): Promise<CloneStatus> {
  const { workspace, branch } = await onBranch(cwd);
  const fetched = gitWith(
    web,
    workspace,
    ['fetch', '--quiet', '--no-recurse-submodules', '--', workspace, '+refs/heads/*:refs/remotes/origin/*'],
    { cwd },
  );
  return keeping(
    cwd,
    'The pull',
    fetched.then(() => merge(cwd, branch)),
  );
}

export async function push(web: Web, cwd: string): Promise<CloneStatus> {
  const status = await onBranch(cwd);
  const { workspace, branch, commit, unpushed } = status;
  if (!commit || unpushed.length === 0) return status;
  const pushed = gitWith(web, workspace, ['push', '--quiet', '--', workspace, `${commit}:refs/heads/${branch}`], {
    cwd,
    writes: true,
  }).catch((error: unknown) => {
    throw error instanceof GitError && /fetch first|non-fast-forward/.test(error.message)
      ? new PhysiobookError('The workspace has newer commits. Pull them first.')
      : error;
  });
  return keeping(
    cwd,
    'The push',
    pushed.then(() => git(['update-ref', `refs/remotes/origin/${branch}`, commit], { cwd })),
  );
}
