import { RDF } from '../../cellml/namespaces';
import type { XmlElement } from '../../cellml/xml/element';
import { XmlFile, type Splice } from '../xml/xml-file';
import { InvalidRdf, contextIn, readBlock, type Context, type NodeSite, type Statement } from './read-block';
import { expand, iri, memberNumber, termText, tripleText, type KnownName, type Term } from './terms';

export interface Block extends Context {
  element: XmlElement;
}

/** The statements of every `rdf:RDF` block in an XML file. It never changes: an edit gives another. */
export class Graph {
  readonly statements: Statement[] = [];
  readonly sites: NodeSite[] = [];
  /** The valid ones. */
  readonly blocks: Block[] = [];
  /** A message for each block that is not valid RDF, and is left alone. */
  readonly problems: string[] = [];
  private readonly bySubject = new Map<string, Statement[]>();

  /** `base` is the file's own IRI. */
  constructor(
    readonly file: XmlFile,
    readonly base: string,
  ) {
    this.findBlocks(file.root, { base, language: '' });
    for (const statement of this.statements) {
      const key = termText(statement.subject);
      if (!this.bySubject.get(key)?.push(statement)) this.bySubject.set(key, [statement]);
    }
  }

  static read(name: string, bytes: Uint8Array, base: string): Graph {
    return new Graph(XmlFile.read(name, bytes), base);
  }

  /** The file itself, which `rdf:about=""` means. */
  get self(): Term {
    return iri(this.base);
  }

  spliced(splices: readonly Splice[]): Graph {
    return new Graph(this.file.spliced(splices), this.base);
  }

  /** A subject's statements: with any of these predicates, or else all. */
  about(subject: Term | undefined, ...predicates: KnownName[]): Statement[] {
    const [all, wanted] = [(subject && this.bySubject.get(termText(subject))) ?? [], predicates.map(expand)];
    return wanted.length === 0 ? all : all.filter(({ predicate }) => wanted.includes(predicate));
  }

  /** A container's members, by their numbers. */
  members(container: Term | undefined): Statement[] {
    return this.about(container)
      .filter(({ predicate }) => memberNumber(predicate) > 0)
      .sort((a, b) => memberNumber(a.predicate) - memberNumber(b.predicate));
  }

  isContainer(term: Term): boolean {
    const types = this.about(term, 'rdf:type').map(({ object }) => object.value);
    return this.members(term).length > 0 || ['Seq', 'Bag', 'Alt'].some((name) => types.includes(RDF + name));
  }

  /** Each distinct statement on a line. */
  nTriples(): string[] {
    return [...new Set(this.statements.map(tripleText))];
  }

  private findBlocks(element: XmlElement, outer: Context): void {
    const context = element.attributes.length > 0 ? contextIn(element, outer) : outer;
    if (element.namespace !== RDF || element.name !== 'RDF')
      return element.children.forEach((child) => this.findBlocks(child, context));
    try {
      const { statements, sites } = readBlock(this.file, element, this.blocks.length + 1, context);
      for (const statement of statements) this.statements.push(statement);
      for (const site of sites) this.sites.push(site);
      this.blocks.push({ ...context, element });
    } catch (error) {
      if (!(error instanceof InvalidRdf)) throw error;
      this.problems.push(
        `${this.file.placeOf(error.element)}: this block is not valid RDF, so it is left alone: ${error.message}. Mend it in a text editor.`,
      );
    }
  }
}
