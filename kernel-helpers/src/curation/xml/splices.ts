// Changes to elements and attributes that follow the layout around them.
import type { XmlAttribute, XmlElement } from '../../cellml/xml/element';
import { ATTRIBUTE } from '../../cellml/xml/parse';
import type { Splice, XmlFile } from './xml-file';

/** Lines of markup, each with its depth. A line may hold text with line feeds, which must not be indented. */
export type Markup = readonly (readonly [depth: number, text: string])[];

export const nested = (markup: Markup): Markup => markup.map(([depth, text]) => [depth + 1, text]);

/** The blanks before an element, if it starts its line. */
function indentOf({ text }: XmlFile, { offset }: XmlElement): string | undefined {
  let start = offset;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return start === 0 || text[start - 1] === '\n' ? text.slice(start, offset) : undefined;
}

function stepOf(file: XmlFile, parent: XmlElement): string {
  for (const outer of [parent, file.root]) {
    const [own, inner] = [indentOf(file, outer), outer.children[0] && indentOf(file, outer.children[0])];
    if (own !== undefined && inner?.startsWith(own) && inner !== own) return inner.slice(own.length);
  }
  return '  ';
}

/** Adds markup as an element's last child, or as its first. Among children that share lines it adds no line. */
export function insertChild(file: XmlFile, parent: XmlElement, markup: Markup, isFirst = false): Splice {
  const { tag, contentStart, contentEnd, end } = file.span(parent);
  const [outer, step, sibling] = [indentOf(file, parent), stepOf(file, parent), parent.children.at(isFirst ? 0 : -1)];
  const indent = sibling ? indentOf(file, sibling) : outer?.concat(step);
  const text = markup
    .map(([depth, line]) => (indent === undefined ? line : `\n${indent}${step.repeat(depth)}${line}`))
    .join('');
  const closing = outer === undefined ? '' : `\n${outer}`;
  if (contentStart === end) return { from: end - 2, to: end, text: `>${text}${closing}</${tag}>` };
  const at = isFirst ? contentStart : contentStart + file.text.slice(contentStart, contentEnd).trimEnd().length;
  return { from: at, to: at, text: contentStart === contentEnd ? text + closing : text };
}

/** It takes the element's own line with it. */
export function removeElement(file: XmlFile, element: XmlElement): Splice {
  const [indent, { end }] = [indentOf(file, element), file.span(element)];
  return {
    from: indent === undefined ? element.offset : Math.max(0, element.offset - indent.length - 1),
    to: end,
    text: '',
  };
}

export const sourceOf = (file: XmlFile, element: XmlElement): string =>
  file.text.slice(element.offset, file.span(element).end);

/** `declaration` follows the new name in the start tag. */
export function renameElement(file: XmlFile, element: XmlElement, name: string, declaration = ''): Splice[] {
  const { tag, contentEnd, end } = file.span(element);
  const at = (from: number, text: string): Splice => ({ from, to: from + tag.length, text });
  return [at(element.offset + 1, name + declaration), ...(contentEnd === end ? [] : [at(contentEnd + 2, name)])];
}

export function setContent(file: XmlFile, element: XmlElement, text: string): Splice {
  const { tag, contentStart, contentEnd, end } = file.span(element);
  return contentStart === end
    ? { from: end - 2, to: end, text: `>${text}</${tag}>` }
    : { from: contentStart, to: contentEnd, text };
}

export interface AttributeSpan {
  /** With the blanks before it. */
  from: number;
  nameStart: number;
  nameEnd: number;
  valueStart: number;
  /** After the closing quote. */
  to: number;
}

export function attributeSpan(file: XmlFile, element: XmlElement, attribute: XmlAttribute): AttributeSpan {
  const { tag, contentStart } = file.span(element);
  const start = element.offset + 1 + tag.length;
  const inside = file.text.slice(start, contentStart);
  const written = [...inside.matchAll(new RegExp(ATTRIBUTE))].filter(([, name]) => !/^xmlns(:|$)/.test(name));
  const { 0: whole, 1: name, 2: double, 3: single, index } = written[element.attributes.indexOf(attribute)];
  const [nameStart, to] = [start + index, start + index + whole.length];
  return {
    from: start + inside.slice(0, index).trimEnd().length,
    nameStart,
    nameEnd: nameStart + name.length,
    valueStart: to - 1 - (double ?? single).length,
    to,
  };
}

export function setAttribute(file: XmlFile, element: XmlElement, attribute: XmlAttribute, value: string): Splice {
  const { valueStart, to } = attributeSpan(file, element, attribute);
  return { from: valueStart, to: to - 1, text: file.escape(value, true) };
}

/** `text` starts with a blank. */
export function appendAttributes(file: XmlFile, element: XmlElement, text: string): Splice {
  const startTag = file.text.slice(element.offset, file.span(element).contentStart);
  const at = element.offset + startTag.replace(/\/?>$/, '').trimEnd().length;
  return { from: at, to: at, text };
}
