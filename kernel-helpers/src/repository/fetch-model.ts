// From any address of a model to its file at a commit.
import { LIMITS } from '../cellml/limits';
import { importsOf } from '../curation/imports';
import { isModelPath } from '../curation/manifest/folder';
import { baseOf } from '../curation/manifest/paths';
import { Graph } from '../curation/rdf/graph';
import { PhysiobookError } from '../errors';
import { NetworkError, headerOf } from '../net/http';
import { encodePath, fileInExposure, fileInWorkspace, isCommit, rawAddress } from './addresses';
import { readCached, writeCached, type Fetched } from './cache';
import { readCollection } from './collection';
import { commitOf, filesAt } from './commits';
import { exposedFiles, firstItem, isWorkspace, sourceOf, workspaceAddress, workspaceFiles } from './details';
import type { Page } from './types';
import { RepositoryError, Web, ifOffered, isHtml, jsonIn, pageIn, shown, type Reply } from './web';

const MOST_COMPARED = 40;
const MOST_SUGGESTED = 12;
/** With a copy at hand, a silent server is not waited for long. */
const PATIENCE_MS = 5000;

/** Asks the server, and falls back on what it said last time if it cannot be reached. */
async function freshOrCached(
  web: Web,
  key: string,
  fetch: (web: Web) => Promise<Fetched>,
  isFixed: boolean,
): Promise<Fetched> {
  const cached = readCached(key);
  try {
    const fetched = await fetch(cached ? new Web({ timeout: PATIENCE_MS, ...web.options }) : web);
    writeCached(key, fetched);
    return fetched;
  } catch (error) {
    // A network's own login page stands in for a server too.
    const isAway =
      error instanceof NetworkError ||
      (error instanceof RepositoryError && (error.status >= 500 || error.status === 200));
    if (!cached || !isAway) throw error;
    if (!isFixed)
      console.error(`${(error as Error).message}\nThe copy from last time is used: ${shown(new URL(cached.url))}`);
    return cached;
  }
}

async function download(web: Web, address: string): Promise<Fetched> {
  const reply = await web.fetch(address, { accept: '*/*', mostBytes: LIMITS.fileBytes });
  if (isHtml(reply))
    throw new RepositoryError(
      `${shown(reply.url)} answered with a web page, and not with a model. Check the address, and that the network needs no login of its own.`,
      200,
    );
  // Behind a shared link, a hub names the address that does not hold the link's key.
  const canonical = /^<([^>]+)>; rel="canonical"$/.exec(headerOf(reply.response, 'link'))?.[1];
  return { url: canonical ?? reply.url.href, bytes: reply.body };
}

/** A file at a commit never changes, so it is fetched only once. */
export async function fetchFile(web: Web, address: string): Promise<Fetched> {
  web.checkAllowed(new URL(address));
  const file = fileInWorkspace(address);
  if (!file || !isCommit(file.revision)) return freshOrCached(web, address, (hasty) => download(hasty, address), false);
  const raw = rawAddress(file.workspace, file.revision, file.path);
  return readCached(raw) ?? freshOrCached(web, raw, () => download(web, raw), true);
}

/** The one model that none of the others imports. */
async function mainModel(web: Web, asked: string, candidates: string[]): Promise<string> {
  if (candidates.length === 0)
    throw new PhysiobookError(`${shown(new URL(asked))} holds no .cellml file. Give the address of a model's file.`);
  const models = await Promise.all(candidates.slice(0, MOST_COMPARED).map((candidate) => locate(web, candidate)));
  const imported = new Set<string>();
  for (const model of candidates.length > 1 && candidates.length <= MOST_COMPARED ? models : []) {
    const { bytes } = await fetchFile(web, model);
    try {
      for (const href of importsOf(Graph.read(model, bytes, baseOf('model'))))
        if (URL.canParse(href, model)) imported.add(new URL(href, model).href);
    } catch (error) {
      if (!(error instanceof PhysiobookError)) throw error;
    }
  }
  const tops = candidates.filter((_, i) => !imported.has(models[i]));
  if (tops.length === 1) return models[candidates.indexOf(tops[0])];
  const choices = (tops.length > 0 ? tops : candidates).map((top) => `  ${shown(new URL(top))}`);
  throw new PhysiobookError(
    [
      `${shown(new URL(asked))} holds ${choices.length} models. Give the address of one, such as:`,
      ...choices.slice(0, MOST_SUGGESTED),
    ].join('\n'),
  );
}

async function fromPage(web: Web, page: Page): Promise<string> {
  const source = sourceOf(page);
  if (source) return locate(web, source);
  if (isWorkspace(page)) {
    const { commit = '', paths } = await workspaceFiles(web, page);
    return mainModel(
      web,
      page.href,
      paths.filter(isModelPath).map((path) => rawAddress(workspaceAddress(page), commit, path)),
    );
  }
  const models = exposedFiles(page).filter(({ path }) => isModelPath(path));
  const chosen = models.filter(({ path }) => path === firstItem(page).data.default_page);
  return mainModel(
    web,
    page.href,
    (chosen.length > 0 ? chosen : models).map(({ href }) => href),
  );
}

async function locate(web: Web, address: string): Promise<string> {
  const file = fileInWorkspace(address);
  if (file) {
    const { workspace, path } = file;
    const commit = await commitOf(web, workspace, file.revision);
    if (!commit) throw new PhysiobookError(`${workspace} is empty. Push a model to it.`);
    if (/\.[^/]+$/.test(path)) return rawAddress(workspace, commit, path);
    const within = (await filesAt(web, workspace, commit)).filter(
      (inner) => inner === path || (isModelPath(inner) && inner.startsWith(path && path.replace(/\/?$/, '/'))),
    );
    return mainModel(
      web,
      address,
      within.map((inner) => rawAddress(workspace, commit, inner)),
    );
  }
  const exposed = fileInExposure(address);
  const bare = exposed ? [exposed.exposure, encodePath(exposed.path)].filter(Boolean).join('/') : address;
  // A file that has no page of its own redirects to its workspace.
  const view = exposed?.path ? await ifOffered(web.page(`${bare}/view`)) : undefined;
  if (view) return fromPage(web, view);
  const reply: Reply = await web.fetch(bare);
  if (fileInWorkspace(reply.url.href)) return locate(web, reply.url.href);
  return isHtml(reply) || readCollection(jsonIn(reply), bare) ? fromPage(web, pageIn(reply)) : reply.url.href;
}

/** The address, at a commit, of the model that an exposure, a workspace, a file or a file's web page stands for. */
export async function pinnedAddress(web: Web, address: string): Promise<string> {
  const file = fileInWorkspace(address);
  if (file && isCommit(file.revision) && /\.[^/]+$/.test(file.path))
    return rawAddress(file.workspace, file.revision, file.path);
  const find = async (hasty: Web): Promise<Fetched> => ({ url: await locate(hasty, address), bytes: new Uint8Array() });
  // An exposure is pinned itself, so its old answer is as good as a new one.
  return (await freshOrCached(web, `where ${address}`, find, fileInExposure(address) !== undefined)).url;
}
