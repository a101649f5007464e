// Collection+JSON, and each way in which the real server departs from it.
import { plainText } from '../net/http';
import type { FormField, Link, Page, PageItem } from './types';

export const PMR_JSON = 'application/vnd.physiome.pmr2.json.1';
/** The older type, which the request for a temporary password must have. */
export const PMR_JSON_0 = 'application/vnd.physiome.pmr2.json.0';

type Loose = Record<string, unknown>;

const objectsIn = (value: unknown): Loose[] =>
  Array.isArray(value) ? value.filter((item): item is Loose => typeof item === 'object' && item !== null) : [];

/** Prompts come with the line breaks and indentation of a web page, or as `null`. */
export const textOf = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? plainText(String(value), Infinity) : '';

export const textsOf = (value: unknown): string[] => (Array.isArray(value) ? value.map(textOf).filter(Boolean) : []);

/** Any address that is not a web address is dropped. */
function addressOf(href: unknown, base: string): string | undefined {
  const text = typeof href === 'string' ? href.replace(/^opencor:\/\/openFile\//, '') : undefined;
  return text !== undefined && URL.canParse(text, base) && /^https?:$/.test(new URL(text, base).protocol)
    ? new URL(text, base).href
    : undefined;
}

function linksIn(value: unknown, base: string): Link[] {
  return objectsIn(value).flatMap((link) => {
    const href = addressOf(link.href ?? link.target, base);
    return href
      ? [
          {
            href,
            rel: textOf(link.rel) || 'bookmark',
            prompt: textOf(link.prompt ?? link.title),
            name: textOf(link.name) || undefined,
          },
        ]
      : [];
  });
}

function itemOf(item: Loose, base: string): PageItem {
  // Some views give their data as the items themselves.
  const entries = objectsIn(item.data ?? [item]).map(({ name, value }) => [textOf(name), value] as const);
  return { href: addressOf(item.href, base), data: Object.fromEntries(entries), links: linksIn(item.links, base) };
}

function fieldOf({ name, prompt, value, description, type, required, options }: Loose): FormField {
  const choices = objectsIn(options).map((option) => ({
    value: String(option.value),
    prompt: textOf(option.prompt ?? option.text ?? option.value),
  }));
  return {
    name: textOf(name),
    prompt: textOf(prompt) || textOf(name),
    value,
    description: textOf(description) || undefined,
    type: textOf(type) || undefined,
    required: required === true,
    options: Array.isArray(options) ? choices : undefined,
  };
}

function errorOf(error: unknown, fields: readonly FormField[]): string | undefined {
  if (typeof error !== 'object' || error === null) return textOf(error) || undefined;
  const { title, message, error: inner, errors } = error as Loose;
  const details = objectsIn(errors).map(
    (entry) =>
      `${fields.find(({ name }) => name === entry.name)?.prompt ?? textOf(entry.name)}: ${textOf(entry.message)}`,
  );
  return Object.keys(error).length === 0
    ? undefined
    : [textOf(message ?? inner ?? title) || (details.length > 0 ? '' : 'An error.'), ...details].join(' ').trim();
}

/** `undefined` for JSON that is no collection. An error may come with any status, so it is handed back. */
export function readCollection(json: unknown, href: string): { page: Page; error?: string } | undefined {
  // A container of workspaces is a bare list.
  const collection = (Array.isArray(json) ? { links: json } : (Object(json) as Loose).collection) as Loose | undefined;
  if (typeof collection !== 'object' || collection === null) return undefined;
  const { links, items, template, error } = collection;
  // The search page's template is a bare list too.
  const fields = objectsIn(Array.isArray(template) ? template : (Object(template) as Loose).data).map(fieldOf);
  const page = { href, links: linksIn(links, href), items: objectsIn(items).map((item) => itemOf(item, href)), fields };
  return { page, error: errorOf(error, fields) };
}
