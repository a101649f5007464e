import { isModelPath } from '../../curation/manifest/folder';
import { rawAddress, withoutSlash } from '../../repository/addresses';
import { isoTime } from '../database';
import type { Hub } from '../hub';
import type { Outcome, Site, Visit } from '../pages/site';
import { link, type View, type ViewItem } from '../pages/view';
import { refuse } from '../refusal';
import { exposureUrl, listingOf, viewUrl, workspaceUrl } from './addresses';
import { isCurator, wasPublished, type ExposureRow, type FileRow } from './exposures';
import { rawFile } from './file-pages';
import { NOT_FOUND } from './workspaces';

const MOST_RELATED = 20;
const byTitle = new Intl.Collator('en', { numeric: true });

/** An exposure under its own address, or under a shared link, which then also leads to its files. */
interface Seen {
  exposure: ExposureRow;
  href: string;
  source: string;
}

const curationStatus = (exposure: ExposureRow): string => (wasPublished(exposure) ? 'confirmed' : 'claimed');

function fileItem(
  { exposure, href, source }: Seen,
  { path, title, description, method, flags, citation, keywords }: FileRow,
): ViewItem {
  const about = {
    path,
    description,
    citation,
    keywords,
    method,
    curation: flags,
    curation_status: curationStatus(exposure),
  };
  return {
    href: viewUrl(href, path),
    data: { file_type: isModelPath(path) ? 'CellML' : null, title, commit_id: exposure.commitId, ...about },
    links: [
      link('via', rawAddress(source, exposure.commitId, path), 'Source File'),
      link('via', source, 'Workspace URL'),
    ],
  };
}

export function exposurePages(site: Site, { exposures, workspaces }: Hub): void {
  function exposureView(seen: Seen, { caller: { account }, origin }: Visit, folder?: FileRow): View {
    const { exposure, href, source } = seen;
    const { commitId, state, createdOn, defaultPage, manifestSha1 } = exposure;
    const { title, description } = folder ?? exposure;
    const entries = exposures.files(exposure).filter(({ path }) => !folder || path.startsWith(`${folder.path}/`));
    const files = entries.filter(({ kind }) => kind === 'file');
    const related = listingOf(origin, exposures.related(account, exposure).slice(0, MOST_RELATED), 'related');
    const form = (name: string, prompt: string, isOffered: boolean): View['links'] =>
      isOffered && href !== source ? [link('edit-form', `${href}/@@${name}`, prompt, name)] : [];
    const data = {
      title,
      commit_id: commitId,
      description,
      state,
      created: isoTime(createdOn),
      default_page: defaultPage,
      curation_status: curationStatus(exposure),
      manifest_sha1: manifestSha1,
    };
    return {
      title,
      items: [{ href, data }, ...files.map((file) => fileItem(seen, file)), ...related.items],
      links: [
        ...files.map((file) => link('bookmark', viewUrl(href, file.path), file.title)),
        ...entries
          .filter(({ kind }) => kind === 'folder')
          .map((inner) => link('section', viewUrl(href, inner.path), inner.title)),
        link('via', source, 'Workspace URL'),
        ...related.links,
        form('workflow', 'Change state', exposures.transitions(account, exposure).length > 0),
        form('share', 'Share by link', !wasPublished(exposure) && exposures.authorship(account)(exposure)),
        form('curation', 'Set flags', isCurator(account)),
      ].flatMap((entry) => entry ?? []),
    };
  }

  function within(seen: Seen, visit: Visit): Outcome {
    const { exposure, href, source } = seen;
    const asked = withoutSlash(visit.params['*'] ?? '');
    if (['', 'view', 'exposure_info'].includes(asked)) return asked ? { redirect: href } : exposureView(seen, visit);
    const entries = exposures.files(exposure);
    const entry = entries.find(
      ({ kind, path }) => kind !== 'support' && (asked === `${path}/view` || (kind === 'folder' && asked === path)),
    );
    if (!entry) return { redirect: rawAddress(source, exposure.commitId, asked) };
    if (entry.kind === 'folder') return exposureView(seen, visit, entry);
    const pages = entries.filter(({ kind, path }) => kind === 'file' && /\.html?$/i.test(path));
    const documentation = pages.find(({ path }) => path === exposure.defaultPage) ?? pages.at(0);
    return {
      title: entry.title,
      items: [fileItem(seen, entry)],
      links: [
        link('up', href, exposure.title),
        ...(documentation
          ? [link('section', rawAddress(source, exposure.commitId, documentation.path), 'Documentation')]
          : []),
      ],
    };
  }

  site.page('/exposure', 'Exposure/listing', ({ caller, origin, query, version }) => {
    const isListed = ({ state }: ExposureRow): boolean =>
      query.state ? state === query.state : version === 2 ? state === 'published' : state !== 'expired';
    const rows = exposures.visible(caller.account).filter(isListed);
    const { items, links } = listingOf(
      origin,
      query.sort === 'date' ? rows : rows.sort((a, b) => byTitle.compare(a.title, b.title)),
    );
    return {
      title: 'Models',
      text: rows.length > 0 ? [] : ['There are none.'],
      items,
      links: version === 2 ? undefined : links,
    };
  });

  for (const tail of ['', '/*']) {
    for (const container of ['e', 'exposure']) {
      site.page(`/${container}/:name${tail}`, 'Exposure/view', (visit) => {
        const exposure = exposures.get(visit.caller.account, visit.params.name);
        return within(
          {
            exposure,
            href: exposureUrl(visit.origin, exposure.name),
            source: workspaceUrl(visit.origin, exposure.workspaceName),
          },
          visit,
        );
      });
    }
    site.route(['GET'], `/shared/:key${tail}`, 'open', 'view', (visit) => {
      const [exposure, href] = [exposures.sharedBy(visit.params.key), `${visit.origin}/shared/${visit.params.key}`];
      return within({ exposure, href, source: href }, visit);
    });
  }

  const exposedFile = async (exposure: ExposureRow, path: string, headers: object): Promise<Outcome> => {
    const repository = workspaces.repositoryOf(exposure);
    const isExposed = exposures.files(exposure).some((file) => file.path === path);
    const entry = isExposed
      ? (await repository.entries(exposure.commitId)).find((candidate) => candidate.path === path)
      : undefined;
    return rawFile(repository, entry ?? refuse(404, NOT_FOUND), headers);
  };

  site.route(['GET'], '/shared/:key/rawfile/:commit/*', 'open', 'download', ({ params, origin }) => {
    const [exposure, path] = [exposures.sharedBy(params.key), params['*']];
    if (params.commit !== exposure.commitId) refuse(404, NOT_FOUND);
    return exposedFile(exposure, path, {
      link: `<${rawAddress(workspaceUrl(origin, exposure.workspaceName), exposure.commitId, path)}>; rel="canonical"`,
    });
  });

  site.route(['GET'], '/verify/sha1/:hash', 'Site/verify', 'download', ({ caller, params, origin }) => {
    const made = exposures.visible(caller.account, 'manifestSha1 = ?', params.hash.toLowerCase());
    const exposure =
      made.find(({ state }) => state === 'published') ??
      made.at(0) ??
      refuse(404, 'No exposure that you can see was made from a manifest with this SHA-1.');
    return exposedFile(exposure, exposure.manifestPath as string, {
      link: `<${exposureUrl(origin, exposure.name)}>; rel="describes"`,
    });
  });
}
