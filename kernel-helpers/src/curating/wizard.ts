// The public repository's exposure wizard, from where it speaks JSON.
import { posix } from 'node:path';
import { isModelPath } from '../curation/manifest/folder';
import type { OutlineEntry } from '../curation/manifest/outline';
import { folderOf } from '../curation/manifest/paths';
import { PhysiobookError } from '../errors';
import { withoutSlash } from '../repository/addresses';
import type { RepositoryClient } from '../repository/client';
import { textOf, textsOf } from '../repository/collection';
import { firstItem, linksOf } from '../repository/details';
import { ifOffered } from '../repository/web';
import type { Exposed } from './types';

type Structure = [path: string, settings: Record<string, unknown>][];

const PLAIN = { docview_gensource: null, docview_generator: null, Subject: [] };

/** Each site defines its own file types. `sitePath` is what the site's inner paths start with. */
async function modelSettings(client: RepositoryClient, sitePath: string): Promise<Record<string, unknown>> {
  const types = await ifOffered(client.search({ Title: 'CellML', portal_type: 'ExposureFileType' }));
  const type = types?.find(({ title }) => /^cellml/i.test(title));
  const page = type && (await ifOffered(client.page(type.href)));
  if (!type || !page || !('views' in firstItem(page).data)) return {};
  const { views, select_view: selected = null, tags } = firstItem(page).data;
  return {
    file_type: sitePath + new URL(type.href).pathname,
    views: textsOf(views).map((view) => [view, null]),
    selected_view: selected,
    Subject: textsOf(tags),
  };
}

/** `urn:pmr2:curation:opencell:0.7` is the value `0.7` of `opencell`. */
function curationOf({ flags }: OutlineEntry): Record<string, string[]> {
  const pairs = flags.map(({ urn }) => /^urn:pmr2:curation:([^:]+):(.+)$/.exec(urn)).filter((pair) => pair !== null);
  return Object.fromEntries(
    pairs.map(([, name]) => [name, pairs.filter((pair) => pair[1] === name).map((pair) => pair[2])]),
  );
}

/** `folder` is the manifest's, within the workspace. */
export async function runWizard(
  client: RepositoryClient,
  address: string,
  { workspace, commit }: Exposed,
  folder: string,
  [root, ...entries]: readonly OutlineEntry[],
): Promise<string> {
  const exposure = withoutSlash(address.trim().replace(/[?#].*/, '')).replace(/\/(@@)?(wizard|view)$/, '');
  const page = await client.page(exposure);
  if (
    textOf(firstItem(page).data.commit_id) !== commit ||
    !linksOf(page, 'via').some(({ href }) => withoutSlash(href) === workspace)
  )
    throw new PhysiobookError(
      `${exposure} is not an exposure of this folder's latest commit. Start one at ${workspace}/create_exposure/${commit}.`,
    );

  const wizard = `${exposure}/@@wizard`;
  const current = (await client.page(wizard)).fields.find(({ name }) => name === 'form.widgets.structure')?.value;
  const last = Object(Array.isArray(current) ? (current as Structure).at(-1)?.[1] : undefined) as Record<
    string,
    unknown
  >;
  const { pathname } = new URL(workspace);
  const inner = textOf(last.workspace) || pathname;
  const model = await modelSettings(client, inner.endsWith(pathname) ? inner.slice(0, -pathname.length) : '');

  const files = entries.filter(({ isFolder }) => !isFolder).map(({ path }) => posix.join(folder, path));
  const folders = new Set(
    files.flatMap((file) =>
      file
        .split('/')
        .slice(0, -1)
        .map((_, depth, names) => names.slice(0, depth + 1).join('/')),
    ),
  );
  const front = root.defaultPage && posix.join(folder, root.defaultPage);
  // The wizard wants a folder after all that it holds, and the exposure itself last.
  const structure: Structure = [
    ...files.map((file): Structure[number] => [
      file,
      { ...PLAIN, file_type: null, views: [], hidden_views: [], selected_view: null, ...(isModelPath(file) && model) },
    ]),
    ...[...folders]
      .sort((a, b) => folderOf(b).length - folderOf(a).length)
      .map((path): Structure[number] => [path, PLAIN]),
    [
      '',
      {
        ...PLAIN,
        ...last,
        commit_id: commit,
        title: root.title,
        curation: curationOf(root),
        workspace: inner,
        ...(front && /\.html?$/i.test(front) && { docview_gensource: front, docview_generator: 'safe_html' }),
      },
    ],
  ];
  await client.submit(wizard, { structure }, 'apply');
  await client.submit(wizard, { structure }, 'build');
  return exposure;
}
