// Elements are built from nodes and strings, never from markup, so that text from a model stays text.
import type { Shape } from '../library';

export type Child = Node | string | false | undefined;

export const present = (children: readonly Child[]): (Node | string)[] =>
  children.filter((child) => child !== false && child !== undefined);

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...present(children));
  return node;
}

export const box = (className: string, ...children: Child[]): HTMLDivElement =>
  element('div', { className }, ...children);

export const note = (text: string): HTMLSpanElement => element('span', { className: 'pb-note' }, text);

export function button(content: Node | string, onclick: () => void, label?: string): HTMLButtonElement {
  const named = label === undefined ? {} : { title: label, ariaLabel: label };
  return element('button', { type: 'button', className: 'pb-button', onclick, ...named }, content);
}

/** It shows that its action is under way, and cannot start it twice. */
export function busyButton(text: string, action: () => Promise<unknown>, label?: string): HTMLButtonElement {
  const start = (): void => {
    if (node.ariaBusy === 'true') return;
    node.ariaBusy = 'true';
    void action().finally(() => (node.ariaBusy = 'false'));
  };
  const node = button(text, start, label);
  return node;
}

export function choice(
  label: string,
  options: readonly (readonly [value: string, text: string])[],
  value: string,
  onChoice: (value: string) => void,
): HTMLSelectElement {
  const select = element('select', { ariaLabel: label, onchange: () => onChoice(select.value) });
  for (const [option, text] of options) select.append(element('option', { value: option }, text));
  select.value = value;
  return select;
}

/** `onValue` gets `undefined` for an empty field. Text that is no number is pointed out, and changes nothing. */
export function numberField(
  properties: Partial<HTMLInputElement>,
  onValue: (value: number | undefined) => void,
): HTMLInputElement {
  const field = element('input', { type: 'number', step: 'any', ...properties });
  field.onchange = () => {
    if (field.reportValidity()) onValue(field.value === '' ? undefined : field.valueAsNumber);
  };
  return field;
}

export function svgElement({ tag, attributes, children }: Shape): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children.map((child) => (typeof child === 'string' ? child : svgElement(child))));
  return node;
}

/** A section whose content is made when it is first opened. */
export function section(title: string, isOpen: boolean, fill: (body: HTMLElement) => void): HTMLDetailsElement {
  const body = box('pb-section-body');
  const details = element('details', { className: 'pb-section', open: isOpen }, element('summary', {}, title), body);
  const fillOnce = (): void => void (details.open && !body.hasChildNodes() && fill(body));
  details.ontoggle = fillOnce;
  fillOnce();
  return details;
}

/** Keeps a notebook's single-key shortcuts away from the controls inside a node. Other shortcuts still work. */
export function ownKeys(node: HTMLElement): void {
  node.addEventListener('keydown', (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && event.key !== 'Escape') event.stopPropagation();
  });
}

/** Follows a drag from its start, wherever the pointer goes. */
export function drag(
  node: HTMLElement,
  start: PointerEvent,
  onMove: (event: PointerEvent) => void,
  onEnd: () => void,
): void {
  node.setPointerCapture(start.pointerId);
  node.addEventListener('pointermove', onMove);
  node.onlostpointercapture = () => {
    node.removeEventListener('pointermove', onMove);
    onEnd();
  };
}
