// New statements as RDF/XML. A prefix that is missing is declared on the new markup, so nothing else has to change.
import { RDF } from '../../cellml/namespaces';
import { PhysiobookError } from '../../errors';
import { nested, type Markup } from '../xml/splices';
import type { XmlFile } from '../xml/xml-file';
import { isPropertyName, type Context } from './read-block';
import { NAMESPACES, expand, isAbsolute, relativeIri, type KnownName, type Term, type Triple } from './terms';

export type Property = readonly [predicate: string, value: Value];

/** A blank node with what is said of it. */
export interface Resource {
  kind: 'resource';
  type?: string;
  properties: readonly Property[];
}

export type Value = Term | Resource;

export const MEMBER = `${RDF}li`;

export const resource = (properties: Partial<Record<KnownName, Value | undefined>>, type?: KnownName): Resource => ({
  kind: 'resource',
  type: type && expand(type),
  properties: Object.entries(properties).flatMap(([name, value]) =>
    value ? [[expand(name as KnownName), value] as const] : [],
  ),
});

export const container = (type: 'rdf:Seq' | 'rdf:Bag', items: readonly Value[]): Resource => ({
  kind: 'resource',
  type: expand(type),
  properties: items.map((item) => [MEMBER, item]),
});

/** What a property stands for. Its blank nodes have no labels. */
export function triplesOf(subject: Term, [predicate, value]: Property): Triple[] {
  if (value.kind !== 'resource') return [{ subject, predicate, object: value }];
  const object: Term = { kind: 'blank', value: '' };
  const type: Property[] = value.type ? [[`${RDF}type`, { kind: 'iri', value: value.type }]] : [];
  return [
    { subject, predicate, object },
    ...[...type, ...value.properties].flatMap((property) => triplesOf(object, property)),
  ];
}

export class Writer {
  private readonly prefixes: Map<string, string>;
  private declarations = '';

  constructor(
    private readonly file: XmlFile,
    namespaces: ReadonlyMap<string, string>,
    private readonly context: Context,
  ) {
    this.prefixes = new Map(namespaces);
  }

  name(iri: string): string {
    const local = /[A-Za-z_][\w.-]*$/.exec(iri.slice(iri.search(/[^/#:]*$/)))?.[0];
    if (!local || !isAbsolute(iri))
      throw new PhysiobookError(
        `"${iri}" cannot be a predicate in RDF/XML. Give an address that ends in a name, or one such as dc:title.`,
      );
    const namespace = iri.slice(0, -local.length);
    let prefix = [...this.prefixes].find(([known, value]) => known !== '' && value === namespace)?.[0];
    if (prefix === undefined) {
      const usual = Object.entries(NAMESPACES).find(([, value]) => value === namespace)?.[0] ?? 'ns';
      prefix = usual;
      for (let count = 2; this.prefixes.has(prefix); count++) prefix = `${usual}${count}`;
      this.prefixes.set(prefix, namespace);
      this.declarations += ` xmlns:${prefix}="${this.file.escape(namespace, true)}"`;
    }
    return `${prefix}:${local}`;
  }

  /** The declarations that the names so far need. It gives each once. */
  takeDeclarations(): string {
    const { declarations } = this;
    this.declarations = '';
    return declarations;
  }

  /** Puts those declarations on the first element. */
  declared([[depth, first], ...rest]: Markup): Markup {
    return [[depth, first.replace(/^<[^\s/>]+/, (start) => start + this.takeDeclarations())], ...rest];
  }

  element(iri: string, attributes: string, content: Markup): Markup {
    const tag = this.name(iri);
    return content.length === 0
      ? [[0, `<${tag}${attributes}/>`]]
      : [[0, `<${tag}${attributes}>`], ...nested(content), [0, `</${tag}>`]];
  }

  description({ value }: Term, properties: readonly Property[]): Markup {
    const about = this.reference('about', value);
    return this.element(
      `${RDF}Description`,
      about,
      properties.flatMap((property) => this.property(property)),
    );
  }

  property([predicate, value]: Property): Markup {
    if (!isPropertyName(predicate))
      throw new PhysiobookError(`${predicate} belongs to the syntax of RDF/XML. Choose another predicate.`);
    if (value.kind === 'resource') {
      const inner = value.properties.flatMap((property) => this.property(property));
      return value.type
        ? this.element(predicate, '', this.element(value.type, '', inner))
        : this.element(predicate, ` ${this.name(`${RDF}parseType`)}="Resource"`, inner);
    }
    if (value.kind === 'blank')
      throw new PhysiobookError('A statement cannot point to a node that has no name. Describe it anew.');
    if (value.kind === 'iri') return this.element(predicate, this.reference('resource', value.value), []);
    const { language = '', datatype } = value;
    const languageMark = language === this.context.language ? '' : ` xml:lang="${this.file.escape(language, true)}"`;
    const tag = this.name(predicate);
    return [
      [
        0,
        `<${tag}${datatype ? this.reference('datatype', datatype) : languageMark}>${this.file.escape(value.value)}</${tag}>`,
      ],
    ];
  }

  private reference(attribute: string, target: string): string {
    return ` ${this.name(RDF + attribute)}="${this.file.escape(relativeIri(target, this.context.base), true)}"`;
  }
}
