// A workspace's git repository. Everything is read from git's objects, never from the file system, so neither a path
// nor a symbolic link can lead out of it.
import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { devNull } from 'node:os';
import type { Readable } from 'node:stream';
import { LIMITS } from '../../cellml/limits';
import type { CuratedFolder } from '../../curation/manifest/folder';
import { PhysiobookError } from '../../errors';
import { git, gitText, orNothing, startGit, type GitOptions } from '../../files/git';
import { checksumsOf } from '../../files/hashes';

const MOST_PUSH_BYTES = 2 ** 30;

const OPTIONS: GitOptions = {
  // A replacement object would let a later push change what a pinned commit holds.
  env: {
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_NO_REPLACE_OBJECTS: '1',
    GIT_LITERAL_PATHSPECS: '1',
  },
  config: {
    'core.hooksPath': devNull,
    'core.fsync': 'all',
    'receive.fsckObjects': 'true',
    'receive.denyNonFastForwards': 'false',
    'receive.maxInputSize': String(MOST_PUSH_BYTES),
    'receive.hideRefs': 'refs/replace',
    'transfer.hideRefs': 'refs/exposures',
    'gc.autoDetach': 'false',
  },
};

export interface TreeEntry {
  /** A symbolic link counts as a file that holds its target's name. */
  kind: 'blob' | 'tree' | 'commit';
  id: string;
  size: number;
  path: string;
}

export class BareRepository {
  constructor(readonly path: string) {}

  async create(): Promise<void> {
    await git(
      ['init', '--quiet', '--bare', '--template=', '--shared=0600', '--initial-branch=main', '--', this.path],
      OPTIONS,
    );
  }

  run(args: string[], input?: string | Uint8Array): Promise<Buffer> {
    return git([`--git-dir=${this.path}`, ...args], { ...OPTIONS, input });
  }

  start(args: string[], env?: NodeJS.ProcessEnv): ChildProcessWithoutNullStreams {
    const child = startGit([`--git-dir=${this.path}`, ...args], { ...OPTIONS, env: { ...OPTIONS.env, ...env } });
    child.on('error', (error) => child.stdout.destroy(error)).stderr.resume();
    return child;
  }

  stream(args: string[]): Readable {
    return this.start(args).stdout;
  }

  /** Takes a commit or the name of a branch or a tag, and none of git's other ways to name things. */
  async commitOf(revision = 'HEAD'): Promise<string | undefined> {
    if (!/^\w[\w.-]{0,99}$/.test(revision) || revision.includes('..')) return undefined;
    return orNothing(
      gitText([`--git-dir=${this.path}`, 'rev-parse', '--quiet', '--verify', `${revision}^{commit}`], OPTIONS),
    );
  }

  /** Every file and submodule of a commit. */
  async entries(commit: string): Promise<TreeEntry[]> {
    const lines = (await this.run(['ls-tree', '-r', '-z', '--long', commit])).toString().split('\0').filter(Boolean);
    return lines.map((line) => {
      const [, kind, id, size] = line.slice(0, line.indexOf('\t')).split(/ +/);
      return { kind: kind as TreeEntry['kind'], id, size: Number(size), path: line.slice(line.indexOf('\t') + 1) };
    });
  }

  /** A workspace whose first branch has another name would otherwise look empty. */
  async pointHeadAtBranch(): Promise<void> {
    if (await this.commitOf()) return;
    const branches = (await this.run(['for-each-ref', '--format=%(refname)', 'refs/heads'])).toString().split('\n');
    const branch = branches.find((name) => name === 'refs/heads/master') ?? branches[0];
    if (branch) await this.run(['symbolic-ref', 'HEAD', branch]);
  }

  async copyTo(path: string): Promise<void> {
    await git(['clone', '--quiet', '--mirror', '--no-hardlinks', '--template=', '--', this.path, path], {
      env: OPTIONS.env,
    });
  }

  /** One folder of a commit; `''` for all of it. */
  async folderAt(commit: string, folder: string, name: string): Promise<CuratedFolder> {
    const prefix = folder && `${folder}/`;
    const blobs = (await this.entries(commit)).filter(({ kind, path }) => kind === 'blob' && path.startsWith(prefix));
    const byPath = new Map(blobs.map((blob) => [blob.path.slice(prefix.length), blob]));
    const blobAt = (path: string): TreeEntry => byPath.get(path) as TreeEntry;
    return {
      name,
      files: [...byPath.keys()],
      read: async (path) => {
        if (blobAt(path).size > LIMITS.fileBytes)
          throw new PhysiobookError(`${path} is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB. Split it.`);
        return this.run(['cat-file', 'blob', blobAt(path).id]);
      },
      checksums: (path) => checksumsOf(this.stream(['cat-file', 'blob', blobAt(path).id])),
    };
  }
}
