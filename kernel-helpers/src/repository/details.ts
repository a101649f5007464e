// Exposures and workspaces. A hub states all that is shown of them; for the real server it is gathered from several places.
import { describeModel, type ModelDescription } from '../curation/description';
import { isModelPath } from '../curation/manifest/folder';
import { baseOf } from '../curation/manifest/paths';
import { Graph } from '../curation/rdf/graph';
import { PhysiobookError } from '../errors';
import { percentDecoded } from '../text';
import { fileInExposure, fileInWorkspace, rawAddress, rootOfWorkspace, withoutSlash } from './addresses';
import { PMR_JSON, textOf, textsOf } from './collection';
import { commitOf, filesAt } from './commits';
import type { ExposedFile, Exposure, Link, Listed, Page, PageItem, Workspace } from './types';
import { RepositoryError, ifOffered, isHtml, shown, type Web } from './web';

export const linksOf = ({ links }: { links: Link[] }, rel: string): Link[] => links.filter((link) => link.rel === rel);
export const firstItem = ({ items }: Page): PageItem => items.at(0) ?? { data: {}, links: [] };

/** An exposed file's page names its source and then its workspace. */
export const sourceOf = (page: Page): string | undefined =>
  linksOf(firstItem(page), 'via').find(({ href }) => fileInWorkspace(href))?.href;
export const isWorkspace = (page: Page): boolean => 'storage' in firstItem(page).data;

const lastSegment = (href: string): string =>
  percentDecoded(withoutSlash(new URL(href).pathname).split('/').at(-1) ?? '');

/** The links of one kind, with what the page's items add to them. */
export function listedIn(page: Page, rel = 'bookmark'): Listed[] {
  const extras = new Map(page.items.map(({ href, data }) => [href, data]));
  return linksOf(page, rel).map(({ href, prompt }) => {
    const { created, state } = extras.get(href) ?? {};
    return {
      href,
      title: prompt || lastSegment(href.replace(/\/view$/, '')),
      date: textOf(created) || undefined,
      state: textOf(state) || undefined,
    };
  });
}

export function exposedFiles(page: Page): ExposedFile[] {
  return listedIn(page).map(({ href, title }) => {
    const { path, curation } = page.items.find((item) => item.href === href)?.data ?? {};
    return {
      href,
      title,
      path: typeof path === 'string' ? path : (fileInExposure(href)?.path ?? title),
      flags: textsOf(curation),
    };
  });
}

/** The metadata in a model's own file, if they can be read. */
async function ownDescription(web: Web, address: string): Promise<ModelDescription | undefined> {
  const reply = await ifOffered(web.fetch(address, { accept: '*/*' }));
  try {
    return reply && describeModel(Graph.read(address, reply.body, baseOf('model')));
  } catch (error) {
    if (error instanceof PhysiobookError) return undefined;
    throw error;
  }
}

/** The published exposures of a workspace. Only version 2 of the real server's listing tells which those are. */
async function exposuresOf(web: Web, workspace: string): Promise<Listed[]> {
  const listing = await ifOffered(
    web.page(`${rootOfWorkspace(workspace)}/exposure`, { accept: `${PMR_JSON}; version=2` }),
  );
  const own =
    listing?.items.filter((item) => linksOf(item, 'source').some(({ href }) => withoutSlash(href) === workspace)) ?? [];
  return newestFirst(
    own.flatMap(({ href, data }) => (href ? [{ href, title: textOf(data.title) || lastSegment(href) }] : [])),
  );
}

/** The real server tells no dates, but numbers its exposures in hexadecimal as they are made. Its oldest have no number. */
export function newestFirst(entries: readonly Listed[]): Listed[] {
  const serialOf = ({ href }: Listed): number => parseInt(/\/e\/([0-9a-f]{1,8})(\/|$)/.exec(href)?.[1] ?? '0', 16);
  return entries.toSorted((a, b) => Date.parse(b.date ?? '') - Date.parse(a.date ?? '') || serialOf(b) - serialOf(a));
}

async function exposureOf(web: Web, page: Page, asked?: string): Promise<Exposure> {
  const { data } = firstItem(page);
  const [href, files, commit] = [
    fileInExposure(page.href)?.exposure ?? page.href,
    exposedFiles(page),
    textOf(data.commit_id),
  ];
  const workspace = linksOf(page, 'via')
    .map((link) => withoutSlash(link.href))
    .at(0);
  const focus = asked ?? (typeof data.default_page === 'string' ? data.default_page : undefined);
  const main =
    files.find(({ path }) => path === focus && isModelPath(path)) ?? files.find(({ path }) => isModelPath(path));
  const isFromHub = 'state' in data;
  const stated = page.items.find((item) => main && item.href === main.href)?.data ?? {};
  const [own, related] = await Promise.all([
    !isFromHub && main && workspace && commit
      ? ownDescription(web, rawAddress(workspace, commit, main.path))
      : undefined,
    !isFromHub && workspace ? exposuresOf(web, workspace) : listedIn(page, 'related'),
  ]);
  return {
    kind: 'exposure',
    href,
    title: textOf(data.title) || own?.title || main?.title || lastSegment(href),
    description: textOf(data.description) || own?.description || '',
    citation: own?.citation ?? textOf(stated.citation),
    keywords: own?.keywords ?? textsOf(stated.keywords),
    date: textOf(data.created) || undefined,
    state: textOf(data.state) || undefined,
    isCurated: data.curation_status === 'confirmed',
    commit,
    workspace,
    files,
    focus,
    related: related.filter((other) => withoutSlash(other.href) !== href),
    forms: linksOf(page, 'edit-form'),
  };
}

/** The address that git and the raw files have. */
export const workspaceAddress = ({ href }: Page): string =>
  withoutSlash(href.replace(/[?#].*/, '')).replace(/(?<!\/workspace)\/(@@)?(view|page_view|workspace_view)$/, '');

export async function workspaceFiles(web: Web, page: Page): Promise<{ commit?: string; paths: string[] }> {
  const [href, { data }] = [workspaceAddress(page), firstItem(page)];
  if ('commit_id' in data)
    return {
      commit: textOf(data.commit_id) || undefined,
      paths: linksOf(page, 'item').flatMap((link) => fileInWorkspace(link.href)?.path ?? []),
    };
  const commit = await commitOf(web, href);
  return { commit, paths: commit ? await filesAt(web, href, commit) : [] };
}

async function workspaceOf(web: Web, page: Page): Promise<Workspace> {
  const [href, { data }] = [workspaceAddress(page), firstItem(page)];
  const [{ commit, paths }, exposures] = await Promise.all([
    workspaceFiles(web, page),
    'commit_id' in data ? listedIn(page, 'related') : exposuresOf(web, href),
  ]);
  return {
    kind: 'workspace',
    href,
    title: textOf(data.title) || lastSegment(href),
    description: textOf(data.description),
    owner: textOf(data.owner),
    state: textOf(data.visibility) || undefined,
    commit,
    files: paths.map((path) => ({ href: rawAddress(href, commit as string, path), title: path, path, flags: [] })),
    exposures,
    forms: linksOf(page, 'edit-form'),
  };
}

/** The exposure or the workspace that an address lies in. */
export async function detailsOf(web: Web, address: string): Promise<Exposure | Workspace> {
  const inExposure = URL.canParse(address) ? fileInExposure(address) : undefined;
  const page = await web.page(
    inExposure?.exposure ?? (URL.canParse(address) ? fileInWorkspace(address)?.workspace : undefined) ?? address,
  );
  if (isWorkspace(page)) return workspaceOf(web, page);
  if (inExposure || linksOf(page, 'via').length > 0) return exposureOf(web, page, inExposure?.path || undefined);
  throw new RepositoryError(
    `${shown(new URL(page.href))} is neither an exposure nor a workspace. Check the address.`,
    200,
  );
}

/** The HTML of an exposed file's documentation, as the server has it. It is not safe to show as it is. */
export async function documentationOf(web: Web, file: string): Promise<string | undefined> {
  const section = (await ifOffered(web.page(file)))?.links.find(
    ({ rel, prompt }) => rel === 'section' && /^documentation$/i.test(prompt),
  );
  const reply = section && (await ifOffered(web.fetch(section.href, { accept: 'text/html', mostBytes: 2 ** 22 })));
  return reply && (isHtml(reply) || /\.html?$/i.test(reply.url.pathname)) ? reply.body.toString() : undefined;
}
