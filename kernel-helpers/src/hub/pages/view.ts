// A page of the repository as plain data, and its two forms: Collection+JSON for programs, and HTML for people.
import { escapeHtml } from '../../views/table';

export interface ViewLink {
  href: string;
  rel: string;
  prompt: string;
  name?: string;
}

export interface ViewItem {
  href: string;
  data: Record<string, unknown>;
  links?: ViewLink[];
}

export interface ViewField {
  /** With its `form.widgets.` or `form.buttons.`. */
  name: string;
  prompt: string;
  type: 'TextLine' | 'Text' | 'Password' | 'Choice' | 'Button';
  description?: string;
  required?: boolean;
  value?: string;
  options?: readonly (readonly [value: string, prompt: string])[];
}

export interface View {
  title: string;
  /** Paragraphs and lists. */
  text?: readonly (string | readonly string[])[];
  /** The first describes the page's own subject, if its address is the page's. */
  items?: ViewItem[];
  links?: ViewLink[];
  fields?: ViewField[];
  error?: { message: string; errors?: { name: string; message: string }[] };
}

export const link = (rel: string, href: string, prompt: string, name?: string): ViewLink => ({
  href,
  rel,
  prompt,
  name,
});

const wordsOf = (name: string): string => name.replace(/_/g, ' ').replace(/^./, (first) => first.toUpperCase());

export function collectionOf({ items, links, fields, error }: View, href: string): object {
  const data = fields?.map(({ options, value = '', required = false, ...field }) => ({
    ...field,
    value,
    required,
    options: options?.map(([option, prompt]) => ({ value: option, prompt })),
  }));
  return {
    collection: {
      version: '1.0',
      href,
      links,
      items: items?.map((item) => ({
        ...item,
        data: Object.entries(item.data).map(([name, value]) => ({ name, value: value ?? null, prompt: wordsOf(name) })),
      })),
      // The real server gives the one form without buttons, its search, as a bare list.
      template: data && (data.some(({ type }) => type === 'Button') ? { data } : data),
      error: error && { title: 'Error', code: 'error', errors: [], ...error },
    },
  };
}

/** Markup in which every value is escaped, unless it is markup itself. */
class Html {
  constructor(readonly text: string) {}
}

type Part = Html | string | false | undefined | readonly Part[];

const textOf = (part: Part): string =>
  part instanceof Html ? part.text : typeof part === 'object' ? part.map(textOf).join('') : escapeHtml(part || '');
const markup = (strings: TemplateStringsArray, ...parts: Part[]): Html =>
  new Html(strings.map((text, i) => text + textOf(parts[i])).join(''));

export const STYLE = `:root{color-scheme:light dark;font:15px/1.5 system-ui,sans-serif}body{max-width:46rem;margin:0 auto;padding:0 1rem 3rem;overflow-wrap:anywhere}
nav{display:flex;flex-wrap:wrap;gap:0 1.2rem;padding:.8rem 0;border-bottom:1px solid #8886}nav b{flex:1}a{color:light-dark(#1565c0,#7ab8f5)}h1{font-size:1.5rem}h2{font-size:1.1rem}
dl{display:grid;grid-template-columns:9rem 1fr;gap:.2rem 1rem}dt,small{opacity:.7}dd{margin:0}label{display:block;margin:.8rem 0}
input,select,textarea{display:block;box-sizing:border-box;width:100%;padding:.4rem;font:inherit}button{margin:.4rem .5rem 0 0;padding:.4rem 1rem;font:inherit}
[role=alert]{padding:.5rem .8rem;border-left:3px solid #d32f2f;background:#d32f2f22}`;

const HEADINGS: Readonly<Record<string, string | undefined>> = {
  item: 'Files',
  related: 'Exposures',
  via: 'Source',
  section: 'Views',
  'edit-form': 'Actions',
};

function controlOf({ name, type, value, required, options = [] }: ViewField): Html {
  const common = markup`name="${name}"${required && markup` required`}`;
  if (type === 'Text') return markup`<textarea ${common} rows="4">${value}</textarea>`;
  if (type !== 'Choice')
    return markup`<input ${common} type="${type === 'Password' ? 'password' : 'text'}" value="${value}">`;
  return markup`<select ${common}>${options.map(([option, prompt]) => markup`<option value="${option}"${option === value && markup` selected`}>${prompt}</option>`)}</select>`;
}

function formOf(fields: readonly ViewField[], authenticator: string): Html {
  const [buttons, inputs] = [true, false].map((wanted) => fields.filter(({ type }) => (type === 'Button') === wanted));
  return markup`<form method="post"><input type="hidden" name="_authenticator" value="${authenticator}">
${inputs.map((field) => markup`<label>${field.prompt} <small>${field.description}</small>${controlOf(field)}</label>`)}
${buttons.length > 0 ? buttons.map(({ name, prompt }) => markup`<button name="${name}" value="1">${prompt}</button>`) : markup`<button>Search</button>`}</form>`;
}

export function htmlOf(
  { title, text = [], items = [], links = [], fields, error }: View,
  href: string,
  userName: string | undefined,
  authenticator: string,
): string {
  const facts = Object.entries(items[0]?.href === href ? items[0].data : {}).filter(
    ([name, value]) => name !== 'title' && String(value ?? '') !== '',
  );
  const notes = new Map(
    items.map((item) => [
      item.href,
      [item.data.state === 'published' ? '' : item.data.state, item.data.curation].flat().filter(Boolean).join(', '),
    ]),
  );
  const everyLink = [...links, ...(items[0]?.href === href ? (items[0].links ?? []) : [])];
  const groups = [...new Set(everyLink.map(({ rel }) => rel))].map(
    (rel) =>
      markup`${HEADINGS[rel] && markup`<h2>${HEADINGS[rel]}</h2>`}<ul>${everyLink.filter((one) => one.rel === rel).map((one) => markup`<li><a href="${one.href}">${one.prompt}</a> <small>${notes.get(one.href)}</small></li>`)}</ul>`,
  );
  const promptOf = (name: string): string => fields?.find((field) => field.name === name)?.prompt ?? name;
  return markup`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title><style>${new Html(STYLE)}</style>
<nav><b><a href="/">Physiobook hub</a></b><a href="/exposure">Models</a><a href="/search">Search</a>${userName ? markup`<a href="/pmr2-dashboard">${userName}</a><a href="/logout">Log out</a>` : markup`<a href="/login">Log in</a>`}</nav>
<h1>${title}</h1>${error && markup`<p role="alert">${error.message} ${error.errors?.map(({ name, message }) => `${promptOf(name)}: ${message}`)}</p>`}
${text.map((part) => (typeof part === 'string' ? markup`<p>${part}</p>` : markup`<ul>${part.map((line) => markup`<li>${line}</li>`)}</ul>`))}
${facts.length > 0 && markup`<dl>${facts.map(([name, value]) => markup`<dt>${wordsOf(name)}</dt><dd id="${name}">${[value].flat().join(', ')}</dd>`)}</dl>`}
${fields && formOf(fields, authenticator)}${groups}</html>`.text;
}
