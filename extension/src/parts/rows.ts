import type { LabIcon } from '@jupyterlab/ui-components';
import { box, element, note, type Child } from './dom';

export interface Row {
  text: string;
  detail?: string;
  icon?: LabIcon;
  open(): void;
}

const ROWS_IN_A_BLOCK = 25;

const iconOf = (icon: LabIcon): HTMLElement => icon.element({ tag: 'span', className: 'pb-row-icon' });

/** A list whose rows open something. The arrow keys move through it, so it is one stop of the Tab key. */
export function rowList(label: string, rows: readonly Row[]): HTMLElement {
  const icons = new Map([...new Set(rows.map(({ icon }) => icon))].map((icon) => [icon, icon && iconOf(icon)]));
  const buttons = rows.map(({ text, detail, icon, open }, i) =>
    element(
      'button',
      { type: 'button', className: 'pb-row', title: text, tabIndex: i === 0 ? 0 : -1, onclick: open },
      icons.get(icon)?.cloneNode(true),
      element('span', { className: 'pb-row-text' }, text),
      detail !== undefined && note(detail),
    ),
  );
  const list = element('div', { className: 'pb-rows', role: 'group', ariaLabel: label });
  for (let first = 0; first < buttons.length; first += ROWS_IN_A_BLOCK)
    list.append(box('pb-row-block', ...buttons.slice(first, first + ROWS_IN_A_BLOCK)));
  list.onkeydown = (event) => {
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    const next = buttons[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 }[event.key] ?? -1];
    if (!next) return;
    event.preventDefault();
    next.focus();
  };
  return list;
}

export const link = (text: string, onclick: () => void): HTMLButtonElement =>
  element('button', { type: 'button', className: 'pb-link', onclick }, text);

export const crumbs = (steps: readonly (readonly [text: string, open: () => void])[]): HTMLElement =>
  element(
    'nav',
    { className: 'pb-crumbs', ariaLabel: 'Path' },
    ...steps.flatMap(([text, open], i) => [i > 0 && ' / ', link(text, open)]),
  );

/** Names beside their values. */
export const facts = (entries: readonly (readonly [name: string, value: Child])[]): HTMLElement =>
  element(
    'dl',
    { className: 'pb-facts' },
    ...entries.flatMap(([name, value]) => (value ? [element('dt', {}, name), element('dd', {}, value)] : [])),
  );

export const title = (text: string): HTMLElement => element('h3', { className: 'pb-title' }, text);
export const subtitle = (text: string): HTMLElement => element('h4', { className: 'pb-subtitle' }, text);

export const dateText = (iso: string): string =>
  new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
