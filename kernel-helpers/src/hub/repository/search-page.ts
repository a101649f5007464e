import { isModelPath } from '../../curation/manifest/folder';
import type { Hub } from '../hub';
import { postedIn, type Site, type Visit } from '../pages/site';
import { link, type ViewField } from '../pages/view';
import { exposureUrl, viewUrl, workspaceUrl } from './addresses';
import { matcherFor, searchable } from './words';

const MODEL_SUBJECT = 'CellML Model';
const TYPES = ['Exposure', 'ExposureFile', 'Workspace'] as const;
const MOST_QUERY_CHARACTERS = 1000;

interface Entry {
  type: (typeof TYPES)[number];
  href: string;
  title: string;
  description: string;
  subjects: string[];
  words: string;
}

/** All that the visitor can see, but for what has expired. An exposure has the words and the subjects of its files. */
function catalogue({ db, exposures, workspaces }: Hub, { caller: { account }, origin }: Visit): Entry[] {
  const files = new Map<
    number,
    { path: string; title: string; description: string; keywords: string; words: string }[]
  >();
  for (const row of db.all<{
    exposure: number;
    path: string;
    title: string;
    description: string;
    keywords: string;
    words: string;
  }>(
    "SELECT exposure, path, title, description, keywords, words FROM exposedFiles WHERE kind = 'file' ORDER BY exposure, position",
  ))
    if (!files.get(row.exposure)?.push(row)) files.set(row.exposure, [row]);

  const exposed = exposures
    .visible(account, "state != 'expired'")
    .flatMap(({ id, name, title, description }): Entry[] => {
      const href = exposureUrl(origin, name);
      const inner = (files.get(id) ?? []).map((file): Entry => {
        const subjects = [
          ...(isModelPath(file.path) ? [MODEL_SUBJECT] : []),
          ...(JSON.parse(file.keywords) as string[]),
        ];
        return { ...file, type: 'ExposureFile', href: viewUrl(href, file.path), subjects };
      });
      const words = searchable(title, description) + inner.map((file) => file.words).join('');
      return [
        { type: 'Exposure', href, title, description, subjects: inner.flatMap(({ subjects }) => subjects), words },
        ...inner,
      ];
    });
  const has = workspaces.rightsOf(account);
  const readable = workspaces.all().filter((row) => has(row, 'read'));
  return [
    ...exposed,
    ...readable.map(({ name, title, description }): Entry => ({
      type: 'Workspace',
      href: workspaceUrl(origin, name),
      title,
      description,
      subjects: [],
      words: searchable(name, title, description),
    })),
  ];
}

export function searchPage(site: Site, hub: Hub): void {
  site.route(['GET', 'POST'], '/search', 'Site/search', 'view', (visit) => {
    const posted = visit.request.method === 'POST' ? postedIn(visit.request) : undefined;
    const entries = catalogue(hub, visit);
    const valueOf = (name: string): string => posted?.get(name)?.trim().slice(0, MOST_QUERY_CHARACTERS) ?? '';
    const field = (name: string, prompt: string, choices?: readonly string[]): ViewField => ({
      name,
      prompt,
      type: choices ? 'Choice' : 'TextLine',
      value: valueOf(name),
      options: choices && [...(visit.version ? [] : ['']), ...choices].map((choice) => [choice, choice]),
    });
    const subjects = [...new Set(entries.flatMap((entry) => entry.subjects))].sort();
    const fields = [
      field('SearchableText', 'Words'),
      field('Title', 'Title'),
      field('Description', 'Description'),
      field('Subject', 'Subject', subjects),
      field('portal_type', 'Type', TYPES),
    ];
    if (!posted) return { title: 'Search', fields };

    const [inText, inTitle, inDescription] = ['SearchableText', 'Title', 'Description'].map((name) =>
      matcherFor(valueOf(name)),
    );
    const [wantedSubjects, types] = ['Subject', 'portal_type'].map((name) => valueOf(name).split('\n').filter(Boolean));
    const hits = entries.filter(
      (entry) =>
        inText(entry.words) &&
        (types.length === 0 || types.includes(entry.type)) &&
        (wantedSubjects.length === 0 || wantedSubjects.some((subject) => entry.subjects.includes(subject))) &&
        inTitle(searchable(entry.title)) &&
        inDescription(searchable(entry.description)),
    );
    // Those whose titles match come first.
    const [titled, others] = [true, false].map((wanted) =>
      hits
        .filter(({ title }) => inText(searchable(title)) === wanted)
        .sort((a, b) => a.title.localeCompare(b.title, 'en')),
    );
    return {
      title: 'Search',
      text: hits.length > 0 ? [] : ['Nothing matches.'],
      fields,
      links: [...titled, ...others].map(({ href, title }) => link('bookmark', href, title)),
    };
  });
}
