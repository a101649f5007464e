import { downloadHeaders } from '../../net/download-headers';
import { nameIn } from '../../curation/manifest/paths';
import { encodePath, rawAddress, withoutSlash } from '../../repository/addresses';
import { orNothing } from '../../files/git';
import type { Hub } from '../hub';
import type { Outcome, Site, Visit } from '../pages/site';
import { link } from '../pages/view';
import { refuse } from '../refusal';
import { workspaceUrl } from './addresses';
import type { BareRepository, TreeEntry } from './bare';
import { NOT_FOUND } from './workspaces';

const ARCHIVES = new Map([
  ['zip', 'zip'],
  ['tgz', 'tar.gz'],
]);

export const rawFile = (repository: BareRepository, { id, size, path }: TreeEntry, headers = {}): Outcome => ({
  body: repository.stream(['cat-file', 'blob', id]),
  headers: { ...downloadHeaders(nameIn(path)), 'content-length': String(size), ...headers },
});

/** Only a submodule on this hub is followed, and its own workspace then decides who may read it. */
async function submoduleUrl(
  repository: BareRepository,
  commit: string,
  { path }: TreeEntry,
  own: string,
  origin: string,
): Promise<string> {
  const settings =
    (
      await orNothing(
        repository.run(['config', '--no-includes', '--null', '--blob', `${commit}:.gitmodules`, '--list']),
      )
    )?.toString() ?? '';
  const values = new Map(settings.split('\0').map((line) => line.split('\n') as [string, string]));
  const given =
    values.get(
      [...values].find(([key, value]) => key.endsWith('.path') && value === path)?.[0].replace(/path$/, 'url') ?? '',
    ) ?? '';
  const url = URL.canParse(given, `${own}/`) ? withoutSlash(new URL(given, `${own}/`).href).replace(/\.git$/, '') : '';
  return given && /^[\w-]+$/.test(url.replace(workspaceUrl(origin, ''), ''))
    ? url
    : refuse(404, `${path} is a submodule on another server. Fetch it from there.`);
}

/** A workspace's files and archives, by commit. */
export function filePages(site: Site, { workspaces, exposures }: Hub): void {
  /** An exposure opens its own files, even in a workspace that is private. */
  async function serve({ caller: { account }, params, origin }: Visit, isRaw: boolean): Promise<Outcome> {
    const [workspace, path] = [
      workspaces.named(params.name) ?? refuse(404, NOT_FOUND),
      withoutSlash(params['*'] ?? ''),
    ];
    const [repository, href] = [workspaces.repositoryOf(workspace), workspaceUrl(origin, workspace.name)];
    const isReadable = workspaces.rightsOf(account)(workspace, 'read');
    const commit = isReadable ? await repository.commitOf(params.commit) : params.commit;
    if (!commit || !(isReadable || exposures.exposes(account, workspace.id, commit, path))) refuse(404, NOT_FOUND);
    const address = (view: string, inner: string): string => `${href}/${view}/${commit}/${encodePath(inner)}`;
    if (commit !== params.commit) return { redirect: address(isRaw ? 'rawfile' : 'file', path) };

    const entries = await repository.entries(commit);
    const file = entries.find((entry) => entry.path === path && entry.kind === 'blob');
    if (file && isRaw) return rawFile(repository, file);
    if (file)
      return {
        title: path,
        items: [
          {
            href: address('file', path),
            data: { commit_id: commit, size: file.size },
            links: [link('via', address('rawfile', path), 'Source File')],
          },
        ],
      };
    if (!isReadable) refuse(404, NOT_FOUND);
    const submodule = entries.find((entry) => entry.kind === 'commit' && `${path}/`.startsWith(`${entry.path}/`));
    if (submodule)
      return {
        redirect: rawAddress(
          await submoduleUrl(repository, commit, submodule, href, origin),
          submodule.id,
          path.slice(submodule.path.length + 1),
        ),
      };
    const within = entries.filter((entry) => path === '' || entry.path.startsWith(`${path}/`));
    if (within.length === 0) refuse(404, `This commit has no ${path}. Check the address.`);
    return isRaw
      ? { redirect: address('file', path) }
      : {
          title: path || workspace.title,
          links: within.map((entry) => link('item', address('file', entry.path), entry.path)),
        };
  }

  for (const view of ['rawfile', '@@rawfile', 'file', '@@file'])
    for (const tail of ['', '/*'])
      site.route(['GET'], `/workspace/:name/${view}/:commit${tail}`, 'Workspace/files', 'download', (visit) =>
        serve(visit, view.includes('raw')),
      );

  site.route(
    ['GET'],
    '/workspace/:name/archive/:commit/:format',
    'Workspace/files',
    'download',
    async ({ caller, params }) => {
      const workspace = workspaces.get(caller.account, params.name);
      const repository = workspaces.repositoryOf(workspace);
      const format = ARCHIVES.get(params.format) ?? refuse(404, 'Archives are zip or tgz.');
      const commit = (await repository.commitOf(params.commit)) ?? refuse(404, 'This workspace has no such commit.');
      const name = `${workspace.name}-${commit.slice(0, 12)}`;
      return {
        body: repository.stream(['archive', `--format=${format}`, `--prefix=${name}/`, commit]),
        headers: downloadHeaders(`${name}.${format}`),
      };
    },
  );
}
