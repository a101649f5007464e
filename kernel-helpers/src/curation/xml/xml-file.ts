import { SourceFile } from '../../cellml/issues';
import { LIMITS } from '../../cellml/limits';
import type { XmlElement, XmlSpan } from '../../cellml/xml/element';
import { parseXml } from '../../cellml/xml/parse';
import { PhysiobookError } from '../../errors';
import { decodeExactly, type Encoding } from './encoding';

/** Offsets are those of `XmlFile.text`. */
export interface Splice {
  from: number;
  to: number;
  text: string;
}

const MARK = /^(\ufeff|\u00ef\u00bb\u00bf)/;
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** An XML file that can be changed in places, and keeps every other byte. It never changes: an edit gives another. */
export class XmlFile {
  /** With line feeds alone, and with no byte-order mark. */
  readonly text: string;
  readonly root: XmlElement;
  private readonly source: SourceFile;
  private readonly spans = new Map<XmlElement, XmlSpan>();

  private constructor(
    readonly name: string,
    private readonly raw: string,
    private readonly encoding: Encoding,
  ) {
    this.text = raw.replace(MARK, '').replace(/\r\n?/g, '\n');
    this.source = new SourceFile(name, this.text);
    this.root = parseXml(this.source, this.spans);
  }

  static read(name: string, bytes: Uint8Array): XmlFile {
    if (bytes.length > LIMITS.fileBytes)
      throw new PhysiobookError(`${name} is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB. Split it.`);
    const { text, encoding } = decodeExactly(name, bytes);
    return new XmlFile(name, text, encoding);
  }

  bytes(): Uint8Array {
    return this.encoding.encode(this.raw);
  }

  /** Every element, in the order of the file. */
  *elements(from = this.root): Generator<XmlElement> {
    for (const stack = [from]; stack.length > 0;) {
      const element = stack.pop() as XmlElement;
      yield element;
      for (let i = element.children.length; i--;) stack.push(element.children[i]);
    }
  }

  /** As `file:line:column`. */
  placeOf({ offset }: XmlElement): string {
    const { line, column } = this.source.locate(offset);
    return `${this.name}:${line}:${column}`;
  }

  hasSpan(element: XmlElement): boolean {
    return this.spans.has(element);
  }

  span(element: XmlElement): XmlSpan {
    const span = this.spans.get(element);
    if (span) return span;
    throw new PhysiobookError(`${this.placeOf(element)}: this comes from an entity. Change it in a text editor.`);
  }

  /** Text as it must be written in an element, or with `inAttribute` in either kind of quotes. */
  escape(text: string, inAttribute = false): string {
    const forbidden = NOT_IN_XML.exec(text)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    if (forbidden)
      throw new PhysiobookError(`The text holds the character U+${forbidden}, which XML cannot store. Remove it.`);
    const named: Record<string, string | undefined> = {
      '&': '&amp;',
      '<': '&lt;',
      '>': '&gt;',
      ...(inAttribute && { '"': '&quot;', "'": '&apos;' }),
    };
    const isPlain = (character: string): boolean =>
      character !== '\r' && !(inAttribute && character < ' ') && this.encoding.allows(character);
    return Array.from(
      text,
      (character) => named[character] ?? (isPlain(character) ? character : `&#${character.codePointAt(0)};`),
    ).join('');
  }

  /** New line feeds become the line end that the file uses at that place. Splices must not overlap. */
  spliced(splices: readonly Splice[]): XmlFile {
    const { raw } = this;
    let [changed, copied, position, offset] = ['', 0, MARK.exec(raw)?.[0].length ?? 0, 0];
    let lineEnd = /\r\n?|\n/.exec(raw)?.[0] ?? '\n';
    const advance = (to: number): number => {
      for (; offset < to; offset++) {
        const character = raw[position++];
        if (character === '\r' || character === '\n')
          lineEnd = character === '\r' && raw[position] === '\n' ? character + raw[position++] : character;
      }
      return position;
    };
    for (const { from, to, text } of [...splices].sort((a, b) => a.from - b.from)) {
      changed += raw.slice(copied, advance(from)) + text.replaceAll('\n', lineEnd);
      copied = advance(to);
    }
    return new XmlFile(this.name, changed + raw.slice(copied), this.encoding);
  }
}
