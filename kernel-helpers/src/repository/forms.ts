import { PhysiobookError } from '../errors';
import { suggestNearest } from '../nearest';
import { readCollection } from './collection';
import type { FormField, Page } from './types';
import { jsonIn, pageIn, type Web } from './web';

const BUTTON = 'form.buttons.';

const isButton = ({ name }: FormField): boolean => name.startsWith(BUTTON);
const shortName = ({ name }: FormField): string => name.replace(/^form\.(widgets|buttons)\./, '');

function fieldNamed(fields: readonly FormField[], name: string, what: string): FormField {
  const field = fields.find((candidate) => candidate.name === name || shortName(candidate) === name);
  if (field) return field;
  const names = fields.map(shortName);
  throw new PhysiobookError(
    `The form has no ${what} "${name}". ${suggestNearest(name, names) || `It has ${names.join(', ') || 'none'}.`}`,
  );
}

/**
 * Fills a form's template and posts it. Fields that are not given keep the form's own values. A form that has buttons
 * needs one; the default is its first.
 */
export async function submitForm(
  web: Web,
  form: Page,
  values: Record<string, unknown>,
  button?: string,
): Promise<Page> {
  const [buttons, inputs] = [form.fields.filter(isButton), form.fields.filter((field) => !isButton(field))];
  if (form.fields.length === 0) throw new PhysiobookError(`${form.href} has no form. Check the address.`);
  const given = new Map(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[fieldNamed(inputs, name, 'field'), value]],
    ),
  );
  const data = inputs
    .filter((field) => given.has(field) || (field.value ?? '') !== '')
    .map((field) => ({ name: field.name, value: given.get(field) ?? field.value }));
  const pressed = button === undefined ? buttons.at(0) : fieldNamed(buttons, button, 'button');
  const body = JSON.stringify({ template: { data: pressed ? [...data, { name: pressed.name, value: true }] : data } });
  const reply = await web.fetch(form.href, { method: 'POST', body, isPublic: buttons.length === 0 });
  // What was made may have only a web page, and its address is then all that there is to tell.
  const isBare = reply.isSeeOther && !readCollection(jsonIn(reply), reply.url.href);
  return isBare ? { href: reply.url.href, links: [], items: [], fields: [] } : pageIn(reply);
}
