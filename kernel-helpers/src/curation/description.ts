// What a model's metadata say of it, in the terms of the CellML Metadata 1.0 specification.
import { below, fieldOf, itemsAt, textAt, type Field, type Step } from './fields';
import { subjectOfElement } from './ids';
import type { Graph } from './rdf/graph';
import type { Statement } from './rdf/read-block';
import type { Term } from './rdf/terms';

export const TITLE: Step = ['dc:title', 'dcterms:title'];
export const DESCRIPTION: Step = ['dc:description', 'dcterms:description'];
const CREATOR: Step = ['dc:creator', 'dcterms:creator'];

type FieldName =
  | 'title'
  | 'description'
  | 'authors'
  | 'keywords'
  | 'plainKeywords'
  | 'history'
  | 'citationText'
  | 'pubmed'
  | 'articleTitle'
  | 'articleAuthors'
  | 'journal'
  | 'volume'
  | 'firstPage'
  | 'lastPage'
  | 'issued';

/** Files state these of the root element or of the document, as they please. */
export function fieldsOf(graph: Graph): Record<FieldName, Field> {
  const root = subjectOfElement(graph, graph.file.root);
  const own: Field = { subjects: root ? [root, graph.self] : [graph.self], path: [] };
  const article = below(own, 'bqs:reference', 'bqs:JournalArticle');
  return {
    title: below(own, TITLE),
    description: below(own, DESCRIPTION),
    authors: below(own, CREATOR),
    keywords: below(own, 'bqs:reference', 'dc:subject', 'rdf:value'),
    plainKeywords: below(own, ['dc:subject', 'dcterms:subject']),
    history: below(own, 'cmeta:modification'),
    citationText: below(own, 'dcterms:bibliographicCitation'),
    pubmed: below(own, 'bqs:reference', 'bqs:Pubmed_id'),
    articleTitle: below(article, TITLE),
    articleAuthors: below(article, CREATOR),
    journal: below(article, 'bqs:Journal', TITLE),
    volume: below(article, 'bqs:volume'),
    firstPage: below(article, 'bqs:first_page'),
    lastPage: below(article, 'bqs:last_page'),
    issued: below(article, 'dcterms:issued', 'dcterms:W3CDTF'),
  };
}

export const nameFields = (person: Term): Record<'given' | 'other' | 'family' | 'full', Field> => ({
  given: fieldOf(person, 'vCard:N', 'vCard:Given'),
  other: fieldOf(person, 'vCard:N', 'vCard:Other'),
  family: fieldOf(person, 'vCard:N', 'vCard:Family'),
  full: fieldOf(person, 'vCard:FN'),
});

export function nameOf(graph: Graph, person: Term | undefined): string {
  if (!person || person.kind === 'literal') return person?.value.trim() ?? '';
  const [given, other, family, full] = Object.values(nameFields(person)).map((field) => textAt(graph, field));
  return [given, other, family].filter(Boolean).join(' ') || full;
}

export function keywordStatements(graph: Graph): Statement[] {
  const { keywords, plainKeywords } = fieldsOf(graph);
  return [...itemsAt(graph, keywords), ...itemsAt(graph, plainKeywords)].filter(
    ({ object }) => object.kind === 'literal',
  );
}

export interface ModelDescription {
  title: string;
  description: string;
  authors: string[];
  /** In one line. */
  citation: string;
  keywords: string[];
}

export const collapsed = (text: string): string => text.replace(/\s+/g, ' ').trim();

export function describeModel(graph: Graph): ModelDescription {
  const fields = fieldsOf(graph);
  const text = (name: FieldName): string => collapsed(textAt(graph, fields[name]));
  const names = (field: Field): string[] =>
    itemsAt(graph, field)
      .map(({ object }) => collapsed(nameOf(graph, object)))
      .filter(Boolean);
  const joined = (joint: string, ...parts: string[]): string => parts.filter(Boolean).join(joint);
  const year = /^\d{4}/.exec(text('issued'))?.[0];
  const source = joined(
    ', ',
    joined(' ', text('journal'), text('volume')),
    joined('-', text('firstPage'), text('lastPage')),
  );
  const article = joined(
    '. ',
    joined(' ', names(fields.articleAuthors).join(', '), year ? `(${year})` : ''),
    text('articleTitle').replace(/\.$/, ''),
    source,
  );
  return {
    title: text('title'),
    description: text('description'),
    authors: names(fields.authors),
    citation:
      text('citationText') || joined(' ', article && `${article}.`, text('pubmed') && `PubMed ${text('pubmed')}.`),
    keywords: keywordStatements(graph)
      .map(({ object }) => collapsed(object.value))
      .filter(Boolean),
  };
}
