import type { Place } from '../issues';

export interface XmlAttribute {
  /** Without its prefix. */
  name: string;
  namespace: string;
  value: string;
}

export interface XmlElement extends Place {
  /** Without its prefix. */
  name: string;
  namespace: string;
  attributes: readonly XmlAttribute[];
  children: XmlElement[];
  /** The text before the first child. */
  text: string;
  /** The text between this element and its next sibling. */
  tail: string;
}

/** Where an element stands in its file, for editing. One that an entity has produced has none. */
export interface XmlSpan {
  /** With its prefix. */
  tag: string;
  /** Both equal `end` for an element without an end tag. */
  contentStart: number;
  contentEnd: number;
  end: number;
  /** By prefix, as they hold inside it. */
  namespaces: ReadonlyMap<string, string>;
}

/** An attribute's value without padding. */
export function attribute(element: XmlElement, name: string, namespace = ''): string | undefined {
  for (const candidate of element.attributes) {
    if (candidate.name === name && candidate.namespace === namespace) return candidate.value.trim();
  }
  return undefined;
}

export function childrenNamed(element: XmlElement, name: string, namespace = element.namespace): XmlElement[] {
  return element.children.filter((child) => child.name === name && child.namespace === namespace);
}
