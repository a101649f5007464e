// A namespace-aware XML 1.0 reader. It leaves the scanning to regular expressions, which run as native code from
// the first call: a character-by-character library spends longer warming up than the rest of loading a model takes.
// It also expands internal entities that hold markup. Its tests compare it with saxes.
import { fatalError, type SourceFile } from '../issues';
import { LIMITS } from '../limits';
import { XML } from '../namespaces';
import type { XmlAttribute, XmlElement, XmlSpan } from './element';
import { Entities, REFERENCE, type Refuse } from './entities';

const PART = '[A-Za-z_\\u00c0-\\uffff][\\w.\\-\\u00b7-\\uffff]*';
const NAME = `${PART}(?::${PART})?`;
const QUOTED = `(?:"[^"<]*"|'[^'<]*')`;
/** Text, then a start tag or an end tag if one follows. */
const TOKEN = new RegExp(`([^<]*)(?:<(${NAME})((?:\\s+${NAME}\\s*=\\s*${QUOTED})*)\\s*(/?)>|</(${NAME})\\s*>)?`, 'y');
export const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const DOCTYPE_TOKEN = /<!--[^]*?-->|"[^"]*"|'[^']*'|[[\]>]/g;

interface Scope {
  namespaces: ReadonlyMap<string, string>;
  read: Map<string, Attributes>;
}

/** A tag's attributes, and the scope inside its element. */
interface Attributes {
  attributes: readonly XmlAttribute[];
  scope: Scope;
}

const scopeOf = (namespaces: [string, string][]): Scope => ({ namespaces: new Map(namespaces), read: new Map() });

class Parser {
  private readonly open: XmlElement[] = [];
  private readonly openTags: string[] = [];
  private readonly scopes: Scope[] = [scopeOf([['xml', XML]])];
  private readonly entities: Entities;
  private root: XmlElement | undefined;
  private elements = 0;
  private offset = 0;

  private readonly refuse: Refuse = (message, rule = 'XML') => {
    throw fatalError({ source: this.source, offset: this.offset }, rule, message);
  };

  constructor(
    private readonly source: SourceFile,
    private readonly spans?: Map<XmlElement, XmlSpan>,
  ) {
    this.entities = new Entities(this.refuse);
  }

  parse(): XmlElement {
    this.scan(this.source.text, true);
    return this.root ?? this.refuse('The file holds no XML element. Check that it is the right one.');
  }

  /** Reads the file, or an entity's text, whose faults are placed at its reference. */
  private scan(text: string, isFile: boolean): void {
    const depth = this.open.length;
    for (let at = 0; at < text.length;) {
      TOKEN.lastIndex = at;
      const token = TOKEN.exec(text) as RegExpExecArray;
      const tagStart = at + token[1].length;
      if (tagStart > at) this.characters(token[1], isFile ? at : undefined);
      if (isFile) this.offset = tagStart;
      at += token[0].length;
      if (token[2] !== undefined) this.startTag(token[2], token[3], token[4] !== '', isFile ? at : undefined);
      else if (token[5] !== undefined) this.endTag(token[5], at);
      else if (at < text.length) at = this.otherMarkup(text, at);
    }
    if (this.open.length > depth) {
      this.refuse(
        `The text ends inside ${this.describeOpen()}. Add its end tag, or fetch the file again if it is cut off.`,
      );
    }
  }

  private characters(text: string, offset: number | undefined): void {
    if (this.open.length === 0) {
      const start = text.search(/[^\s\0]/);
      if (start < 0) return;
      this.offset = (offset ?? 0) + start;
      this.refuse('Text stands outside the root element. Remove it, or check that this is an XML file.');
    }
    if (!text.includes('&')) return this.append(text);
    let from = 0;
    for (const { 0: reference, 1: name, 2: terminator, index } of text.matchAll(REFERENCE)) {
      if (offset !== undefined) this.offset = offset + index;
      this.append(text.slice(from, index));
      const character = this.entities.character(name, terminator);
      if (character !== undefined) this.append(character);
      else this.entities.expand(name, (content) => this.scan(content, false));
      from = index + reference.length;
    }
    this.append(text.slice(from));
  }

  private append(text: string): void {
    const parent = this.open[this.open.length - 1];
    if (parent.children.length === 0) parent.text += text;
    else parent.children[parent.children.length - 1].tail += text;
  }

  private startTag(tag: string, attributeText: string, isEmpty: boolean, end: number | undefined): void {
    const depth = this.open.length;
    if (++this.elements > LIMITS.elements || depth >= LIMITS.nesting) {
      this.refuse(
        `The file goes beyond the limit of ${LIMITS.elements} elements or ${LIMITS.nesting} levels of nesting. ` +
          'Split the model or its longest equation.',
        'limit',
      );
    }
    const { attributes, scope } = this.attributesOf(attributeText, this.scopes[depth]);
    const colon = tag.indexOf(':');
    const element: XmlElement = {
      source: this.source,
      offset: this.offset,
      name: colon < 0 ? tag : tag.slice(colon + 1),
      namespace: colon < 0 ? (scope.namespaces.get('') ?? '') : this.resolve(tag.slice(0, colon), scope),
      attributes,
      children: [],
      text: '',
      tail: '',
    };
    if (depth > 0) this.open[depth - 1].children.push(element);
    else if (this.root) this.refuse(`<${tag}> is a second root element. Keep one to a file.`);
    else this.root = element;
    if (end !== undefined)
      this.spans?.set(element, { tag, contentStart: end, contentEnd: end, end, namespaces: scope.namespaces });
    if (isEmpty) return;
    this.open.push(element);
    this.openTags.push(tag);
    this.scopes.push(scope);
  }

  /** Most tags repeat the attributes of an earlier one, so each text is read once in each scope. */
  private attributesOf(text: string, outer: Scope): Attributes {
    let read = outer.read.get(text);
    if (!read) outer.read.set(text, (read = this.readAttributes(text, outer)));
    return read;
  }

  private readAttributes(text: string, outer: Scope): Attributes {
    const attributes: XmlAttribute[] = [];
    let scope = outer;
    const seen = new Set<string>();
    ATTRIBUTE.lastIndex = 0;
    for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
      const name = match[1];
      const written = (match[2] ?? match[3]).replace(/[\t\n]/g, ' ');
      const value = written.includes('&') ? this.entities.inAttribute(written) : written;
      if (seen.has(name)) this.refuse(`The attribute ${name} is given twice. Keep one.`);
      seen.add(name);
      if (name !== 'xmlns' && !name.startsWith('xmlns:')) attributes.push({ name, namespace: '', value });
      else if (scope.namespaces.get(name.slice(6)) !== value)
        scope = scopeOf([...scope.namespaces, [name.slice(6), value]]);
    }
    for (const found of attributes) {
      const colon = found.name.indexOf(':');
      if (colon < 0) continue;
      found.namespace = this.resolve(found.name.slice(0, colon), scope);
      found.name = found.name.slice(colon + 1);
    }
    return { attributes, scope };
  }

  private resolve(prefix: string, scope: Scope): string {
    return (
      scope.namespaces.get(prefix) ||
      this.refuse(`The prefix ${prefix}: is not declared. Add xmlns:${prefix} to the root element.`)
    );
  }

  private endTag(tag: string, end: number): void {
    if (this.open.length === 0) this.refuse(`</${tag}> closes nothing. Remove it.`);
    if (tag !== this.openTags[this.open.length - 1]) {
      this.refuse(`</${tag}> does not close ${this.describeOpen()}. Add or correct an end tag.`);
    }
    const element = this.open.pop() as XmlElement;
    const span = this.spans?.get(element);
    if (span) Object.assign(span, { contentEnd: this.offset, end });
    this.openTags.pop();
    this.scopes.pop();
  }

  private describeOpen(): string {
    const last = this.open.length - 1;
    return `the <${this.openTags[last]}> of line ${this.source.locate(this.open[last].offset).line}`;
  }

  /** Reads a comment, instruction, CDATA section or DOCTYPE, and returns where it ends. */
  private otherMarkup(text: string, at: number): number {
    const after = (opening: string, closing: string): number => {
      const end = text.indexOf(closing, at + opening.length);
      return end < 0 ? this.refuse(`This ${opening} is never closed. Add ${closing}.`) : end + closing.length;
    };
    if (text.startsWith('<!--', at)) return after('<!--', '-->');
    if (text.startsWith('<?', at)) return after('<?', '?>');
    if (text.startsWith('<![CDATA[', at) && this.open.length > 0) {
      const end = after('<![CDATA[', ']]>');
      this.append(text.slice(at + '<![CDATA['.length, end - ']]>'.length));
      return end;
    }
    if (text.startsWith('<!DOCTYPE', at) && !this.root) return this.doctype(text, at);
    return this.refuse(
      'This tag is not well formed. Check its name, its quotes and its closing >; write a plain < as &lt;.',
    );
  }

  private doctype(text: string, at: number): number {
    let inSubset = false;
    DOCTYPE_TOKEN.lastIndex = at;
    for (let token = DOCTYPE_TOKEN.exec(text); token; token = DOCTYPE_TOKEN.exec(text)) {
      if (token[0] === '[' || token[0] === ']') inSubset = token[0] === '[';
      if (token[0] !== '>' || inSubset) continue;
      this.entities.declare(text.slice(at, token.index));
      return token.index + 1;
    }
    return this.refuse('The DOCTYPE is never closed. Add ]>.');
  }
}

/** Returns the root element, or throws a `ModelError` at the first fault. It fills `spans`, if that is given. */
export function parseXml(source: SourceFile, spans?: Map<XmlElement, XmlSpan>): XmlElement {
  return new Parser(source, spans).parse();
}
