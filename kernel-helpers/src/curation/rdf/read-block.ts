// The grammar of RDF 1.1 XML Syntax, section 7. Unlike a library's reader, it tells where each statement is written.
import { RDF, XML } from '../../cellml/namespaces';
import type { XmlAttribute, XmlElement } from '../../cellml/xml/element';
import type { XmlFile } from '../xml/xml-file';
import { iri, resolveIri, type Term, type Triple } from './terms';

/** What an element inherits. */
export interface Context {
  base: string;
  language: string;
}

/** An element that describes a subject, and can take further properties. */
export interface NodeSite extends Context {
  subject: Term;
  element: XmlElement;
  block: XmlElement;
}

export interface Statement extends Triple {
  /** A property element, an attribute, the name of a typed node, or nothing of its own: a list's cell or a reification. */
  form: 'property' | 'attribute' | 'type' | 'implied';
  element: XmlElement;
  attribute?: XmlAttribute;
  block: XmlElement;
  base: string;
}

export class InvalidRdf extends Error {
  constructor(
    readonly element: XmlElement,
    message: string,
  ) {
    super(message);
  }
}

const SYNTAX_NAMES = [
  'RDF',
  'ID',
  'about',
  'parseType',
  'resource',
  'nodeID',
  'datatype',
  'aboutEach',
  'aboutEachPrefix',
  'bagID',
];
/** Files from before 2004 may write these without a prefix. */
const UNQUALIFIED = ['ID', 'about', 'resource', 'parseType', 'type'];
const NC_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.\u00b7-]*$/u;

export const isPropertyName = (name: string): boolean =>
  ![...SYNTAX_NAMES, 'Description'].some((reserved) => name === RDF + reserved);

const nameOf = ({ namespace, name }: XmlAttribute): string =>
  (namespace || (UNQUALIFIED.includes(name) ? RDF : '')) + name;
const isBlankText = (text: string): boolean => /^[ \t\n\r]*$/.test(text);

export const syntaxAttribute = ({ attributes }: XmlElement, name: string): XmlAttribute | undefined =>
  attributes.find((attribute) => nameOf(attribute) === RDF + name);

export function contextIn({ attributes }: XmlElement, outer: Context): Context {
  const [base, language] = ['base', 'lang'].map(
    (wanted) => attributes.find(({ name, namespace }) => namespace === XML && name === wanted)?.value,
  );
  return { base: base === undefined ? outer.base : resolveIri(base, outer.base), language: language ?? outer.language };
}

const literalIn = (value: string, { language }: Context): Term => ({
  kind: 'literal',
  value,
  ...(language && { language }),
});

class BlockReader {
  /** A statement comes before those that are written inside it. */
  readonly statements: Statement[] = [];
  readonly sites: NodeSite[] = [];
  private readonly blanks = new Map<string | object, Term>();
  private readonly ids = new Set<string>();

  constructor(
    private readonly file: XmlFile,
    private readonly block: XmlElement,
    private readonly number: number,
  ) {}

  read(context: Context): void {
    this.checkNoText(this.block);
    for (const child of this.block.children) this.node(child, context, this.subjectOf(child, context));
  }

  private blank(key: string | object = {}): Term {
    if (!this.blanks.has(key))
      this.blanks.set(key, { kind: 'blank', value: `b${this.number}n${this.blanks.size + 1}` });
    return this.blanks.get(key) as Term;
  }

  private name(element: XmlElement, attribute: 'ID' | 'nodeID'): string | undefined {
    const value = syntaxAttribute(element, attribute)?.value;
    if (value === undefined || NC_NAME.test(value)) return value;
    throw new InvalidRdf(element, `rdf:${attribute}="${value}" is not an XML name`);
  }

  private identified(element: XmlElement, { base }: Context): Term | undefined {
    const id = this.name(element, 'ID');
    if (id === undefined) return undefined;
    const value = resolveIri(`#${id}`, base);
    if (this.ids.size === this.ids.add(value).size) throw new InvalidRdf(element, `rdf:ID="${id}" is used twice`);
    return iri(value);
  }

  private subjectOf(element: XmlElement, outer: Context): Term {
    const context = contextIn(element, outer);
    if (['about', 'ID', 'nodeID'].filter((name) => syntaxAttribute(element, name)).length > 1)
      throw new InvalidRdf(element, 'it has more than one of rdf:about, rdf:ID and rdf:nodeID');
    const about = syntaxAttribute(element, 'about');
    return about
      ? iri(resolveIri(about.value, context.base))
      : (this.identified(element, context) ?? this.blank(this.name(element, 'nodeID')));
  }

  private add(
    triple: Triple,
    form: Statement['form'],
    element: XmlElement,
    { base }: Context,
    attribute?: XmlAttribute,
  ): void {
    this.statements.push({ ...triple, form, element, attribute, base, block: this.block });
  }

  private checkNoText(element: XmlElement): void {
    if (!isBlankText(element.text) || !element.children.every(({ tail }) => isBlankText(tail)))
      throw new InvalidRdf(element, `<${element.name}> holds text where only elements may stand`);
  }

  private nameOfElement(element: XmlElement, isAllowed: (name: string) => boolean): string {
    if (!element.namespace) throw new InvalidRdf(element, `<${element.name}> has no namespace`);
    if (!isAllowed(element.namespace + element.name))
      throw new InvalidRdf(element, `<rdf:${element.name}> cannot stand here`);
    return element.namespace + element.name;
  }

  /** Those that are statements. `syntax` lists the others that the element may have. */
  private propertyAttributes(element: XmlElement, syntax: string[]): XmlAttribute[] {
    return element.attributes.filter((attribute) => {
      const name = nameOf(attribute);
      if (
        attribute.namespace === XML ||
        (!attribute.namespace && /^xml/i.test(name)) ||
        syntax.some((allowed) => name === RDF + allowed)
      )
        return false;
      if (name !== attribute.name && isPropertyName(name) && name !== `${RDF}li`) return true;
      throw new InvalidRdf(element, `<${element.name}> cannot have the attribute ${attribute.name} here`);
    });
  }

  private addAttributes(element: XmlElement, attributes: XmlAttribute[], subject: Term, context: Context): void {
    for (const attribute of attributes) {
      const predicate = nameOf(attribute);
      const object =
        predicate === `${RDF}type`
          ? iri(resolveIri(attribute.value, context.base))
          : literalIn(attribute.value, context);
      this.add({ subject, predicate, object }, 'attribute', element, context, attribute);
    }
  }

  private node(element: XmlElement, outer: Context, subject: Term): void {
    const context = contextIn(element, outer);
    const name = this.nameOfElement(
      element,
      (given) => given === `${RDF}Description` || (isPropertyName(given) && given !== `${RDF}li`),
    );
    if (name !== `${RDF}Description`)
      this.add({ subject, predicate: `${RDF}type`, object: iri(name) }, 'type', element, context);
    this.addAttributes(element, this.propertyAttributes(element, ['about', 'ID', 'nodeID']), subject, context);
    this.properties(element, context, subject);
  }

  private properties(element: XmlElement, context: Context, subject: Term): void {
    this.checkNoText(element);
    this.sites.push({ ...context, subject, element, block: this.block });
    let members = 0;
    for (const child of element.children) {
      const name = this.nameOfElement(child, isPropertyName);
      this.property(child, contextIn(child, context), subject, name === `${RDF}li` ? `${RDF}_${++members}` : name);
    }
  }

  private property(element: XmlElement, context: Context, subject: Term, predicate: string): void {
    const implied = (from: Term, name: string, object: Term): void =>
      this.add({ subject: from, predicate: RDF + name, object }, 'implied', element, context);
    const state = (object: Term): Term => {
      this.add({ subject, predicate, object }, 'property', element, context);
      const reified = this.identified(element, context);
      const parts = { type: iri(`${RDF}Statement`), subject, predicate: iri(predicate), object };
      if (reified) for (const [name, part] of Object.entries(parts)) implied(reified, name, part);
      return object;
    };
    const allowOnly = (...syntax: string[]): void => {
      const [other] = this.propertyAttributes(element, ['ID', ...syntax]);
      if (other)
        throw new InvalidRdf(element, `<${element.name}> has content, and so cannot have the attribute ${other.name}`);
    };
    const [parseType, datatype, resource] = ['parseType', 'datatype', 'resource'].map(
      (name) => syntaxAttribute(element, name)?.value,
    );
    const { children, text } = element;

    if (parseType !== undefined) {
      allowOnly('parseType');
      if (parseType === 'Resource') return this.properties(element, context, state(this.blank()));
      if (parseType !== 'Collection')
        return void state({ kind: 'literal', value: this.markupIn(element), datatype: `${RDF}XMLLiteral` });
      this.checkNoText(element);
      const cells = [...children.map(() => this.blank()), iri(`${RDF}nil`)];
      state(cells[0]);
      return children.forEach((child, i) => {
        const item = this.subjectOf(child, context);
        implied(cells[i], 'first', item);
        implied(cells[i], 'rest', cells[i + 1]);
        this.node(child, context, item);
      });
    }
    if (children.length > 0) {
      allowOnly();
      this.checkNoText(element);
      if (children.length > 1)
        throw new InvalidRdf(element, `<${element.name}> holds more than one element, and has no rdf:parseType`);
      return this.node(children[0], context, state(this.subjectOf(children[0], context)));
    }
    const nodeId = this.name(element, 'nodeID');
    const attributes = this.propertyAttributes(element, ['ID', 'resource', 'nodeID', 'datatype']);
    if (resource === undefined && nodeId === undefined && attributes.length === 0)
      return void state(
        datatype === undefined
          ? literalIn(text, context)
          : { kind: 'literal', value: text, datatype: resolveIri(datatype, context.base) },
      );
    // Blanks that a formatter has put into an empty element are let through.
    if (!isBlankText(text) || (resource !== undefined && nodeId !== undefined))
      throw new InvalidRdf(element, `<${element.name}> gives more than one value`);
    this.addAttributes(
      element,
      attributes,
      state(resource === undefined ? this.blank(nodeId) : iri(resolveIri(resource, context.base))),
      context,
    );
  }

  private markupIn(element: XmlElement): string {
    if (!this.file.hasSpan(element)) return element.text;
    const { contentStart, contentEnd } = this.file.span(element);
    return this.file.text.slice(contentStart, contentEnd);
  }
}

/** Throws `InvalidRdf`. Blank nodes are a block's own, and `number` keeps their labels apart. */
export function readBlock(
  file: XmlFile,
  block: XmlElement,
  number: number,
  context: Context,
): { statements: Statement[]; sites: NodeSite[] } {
  const reader = new BlockReader(file, block, number);
  reader.read(context);
  return reader;
}
