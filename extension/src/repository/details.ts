import { fileIcon } from '@jupyterlab/ui-components';
import { modelIcon } from '../files/icon';
import { call } from '../gateway';
import {
  isModelPath,
  type ExposedFile,
  type Exposure,
  type Link,
  type Listed,
  type SourceEntry,
  type Workspace,
} from '../library';
import { reporting } from '../parts/dialog';
import { box, busyButton, element, note, section, type Child } from '../parts/dom';
import { chip, flagText } from '../parts/flags';
import { Pane, message } from '../parts/pane';
import { dateText, facts, link, rowList, subtitle, title, type Row } from '../parts/rows';
import type { Browser, ModelUse } from './browser';
import { cloneSection } from './clone-section';
import { formDialog } from './form-dialog';
import { sanitised } from './sanitise';

const MOST_FILES_AT_ONCE = 200;
const dayFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

const KINDS = [
  ['file', /\/view$/],
  ['workspace', /\/(workspace|w\/[^/]+)\/[^/]+$/],
  ['exposure', /\/(e|exposure)\/[^/]+$/],
] as const;

/** Beside each title stands its state, its date, or in a list of several kinds its kind. */
export function listedRows(browser: Browser, listed: readonly Listed[], withDates = false): Row[] {
  const kinds = listed.map(({ href }) => KINDS.find(([, pattern]) => pattern.test(href))?.[0]);
  const isMixed = new Set(kinds).size > 1;
  return listed.map(({ href, title: text, state, date }, i) => {
    const kind = isMixed || kinds[i] !== 'exposure' ? kinds[i] : undefined;
    const day = withDates && date && !Number.isNaN(Date.parse(date)) ? dayFormat.format(new Date(date)) : undefined;
    return { text, detail: state && state !== 'published' ? state : (day ?? kind), open: () => browser.show(href) };
  });
}

function fileCard(
  { path, title: name = path, flags = [] }: Partial<ExposedFile> & { path: string },
  perform: (use: ModelUse) => Promise<unknown>,
  isFocus = false,
): HTMLElement {
  const action = (use: ModelUse, text: string, label: string): HTMLElement =>
    busyButton(text, () => perform(use), label);
  return box(
    `pb-card${isFocus ? ' pb-card-focus' : ''}`,
    box(
      'pb-card-title',
      (isModelPath(path) ? modelIcon : fileIcon).element({ tag: 'span', className: 'pb-row-icon' }),
      name,
    ),
    name !== path && note(path),
    flags.length > 0 && box('pb-chips', ...flags.map((urn) => chip(flagText(urn), urn))),
    isModelPath(path) &&
      box(
        'pb-chips',
        action('run', 'Run', `Run ${path}`),
        action('copy', 'Copy', `Copy ${path} here, with its imports`),
        action('notebook', 'Notebook', `Start a notebook on ${path}`),
      ),
  );
}

function fileCards(browser: Browser, files: readonly ExposedFile[], focus?: string): HTMLElement {
  const list = box('');
  const addFrom = (start: number): void => {
    const end = start + MOST_FILES_AT_ONCE;
    list.append(
      ...files
        .slice(start, end)
        .map((file) =>
          fileCard(file, (use) => browser.perform(use, file.href), files.length > 1 && file.path === focus),
        ),
    );
    const more: HTMLElement = box(
      'pb-bar',
      link(`${files.length - end} more`, () => (more.remove(), addFrom(end))),
    );
    if (end < files.length) list.append(more);
  };
  addFrom(0);
  return list;
}

function actions(browser: Browser, { href, forms, state }: Exposure | Workspace, canClone: boolean): HTMLElement {
  const fill = async (form: Link): Promise<void> => {
    const advice = `It is ${state}. Once a curator has published it, anyone who can reach the repository can read its files.`;
    const page = await formDialog(form, form.name === 'workflow' ? advice : undefined);
    if (page && form.name === 'create_exposure') browser.show(page.href);
    else if (page) browser.refresh();
  };
  return box(
    'pb-bar pb-actions',
    canClone && busyButton('Clone', () => browser.perform('clone', href), 'Clone the workspace here'),
    ...forms.map((form) => busyButton(form.prompt, () => reporting(form.prompt, fill(form)))),
  );
}

const related = (browser: Browser, heading: string, listed: readonly Listed[]): Child[] =>
  listed.length > 0 ? [subtitle(heading), rowList(heading, listedRows(browser, listed, true))] : [];

function documentation(address: string): HTMLElement {
  return section('Documentation', false, (body) => {
    const pane = new Pane();
    body.append(pane.node);
    void pane.show(async (signal) => {
      const html = await call('documentation', { address }, signal);
      return [
        html === null
          ? message('It has none.')
          : element('div', { className: 'pb-remote tex2jax_ignore' }, sanitised(html, address)),
      ];
    });
  });
}

export function exposureView(browser: Browser, exposure: Exposure): Child[] {
  const { description, citation, keywords, files, focus, workspace, state, date, commit, isCurated } = exposure;
  const main = files.find(({ path }) => path === focus) ?? files.at(0);
  const areClaims = !isCurated && files.some(({ flags }) => flags.length > 0);
  return [
    title(exposure.title),
    description !== '' && message(description),
    actions(browser, exposure, workspace !== undefined),
    subtitle('Files'),
    areClaims &&
      element(
        'p',
        { className: 'pb-message pb-warning' },
        'The flags are claims until a curator has published this exposure.',
      ),
    files.length > 0 ? fileCards(browser, files, focus) : message('It lists none.'),
    citation !== '' && subtitle('Citation'),
    citation !== '' && message(citation),
    facts([
      ['Keywords', keywords.join(', ')],
      ['State', state],
      ['Exposed', date && dateText(date)],
      ['Commit', commit.slice(0, 10)],
      ['Workspace', workspace && link(workspace.replace(/.*\//, ''), () => browser.show(workspace))],
    ]),
    main && documentation(main.href),
    ...related(browser, 'Related models', exposure.related),
  ];
}

export function workspaceView(browser: Browser, workspace: Workspace): Child[] {
  const { href, description, owner, state, commit, files, exposures } = workspace;
  return [
    title(workspace.title),
    description !== '' && message(description),
    actions(browser, workspace, true),
    cloneSection(browser, href),
    subtitle('Files'),
    files.length > 0 ? fileCards(browser, files) : message('It is empty. Clone it, add files, and sync.'),
    facts([
      ['Owner', owner],
      ['Visibility', state],
      ['Commit', commit?.slice(0, 10)],
    ]),
    ...related(browser, 'Exposures', exposures),
  ];
}

export function entryView(browser: Browser, entry: SourceEntry): Child[] {
  const { description = '', citation = '', files } = entry;
  return [
    title(entry.title),
    description !== '' && message(description),
    subtitle('Files'),
    ...files.map((file) => fileCard(file, (use) => browser.performOn(use, entry, file.path))),
    citation !== '' && subtitle('Citation'),
    citation !== '' && message(citation),
  ];
}
