// What a curator does to a model's metadata, each as one change.
import { PhysiobookError } from '../errors';
import { suggestNearest } from '../nearest';
import { fieldsOf, keywordStatements, nameFields } from './description';
import { appendItem, fieldOf, itemsAt, statementsAt, type Field } from './fields';
import { identify, subjectOfElement, variablesOf } from './ids';
import { addStatement, removeStatements } from './rdf/edit';
import type { Graph } from './rdf/graph';
import type { Statement } from './rdf/read-block';
import { NAMESPACES, expand, iri, isAbsolute, literal, resolveIri, termText, type Term } from './rdf/terms';
import { container, resource, type Resource } from './rdf/write';

const QUALIFIER_NAMESPACES = [NAMESPACES.bqbiol, NAMESPACES.bqmodel];

export const QUALIFIERS = [
  'is',
  'isVersionOf',
  'isPropertyOf',
  'isPartOf',
  'hasPart',
  'occursIn',
  'isDescribedBy',
] as const;

export interface PersonName {
  given?: string;
  family?: string;
}

const ifGiven = (text: string | undefined): Term | undefined => (text ? literal(text) : undefined);
const nameNode = ({ given, family }: PersonName): Resource =>
  resource({ 'vCard:Family': ifGiven(family), 'vCard:Given': ifGiven(given) });

/** `""` is the document, `#id` an element of it, and anything else a reference. */
export const subjectNamed = ({ base }: Graph, text: string): Term => iri(resolveIri(text.trim(), base));

/** An IRI, or a name with one of the file's own prefixes or a well-known one. */
export function predicateNamed({ file, blocks }: Graph, given: string): string {
  const text = given.trim().replace(/^<(.*)>$/, '$1');
  const [, prefix, local] = /^([\w.-]+):([^/:]*)$/.exec(text) ?? [];
  if (prefix === undefined && isAbsolute(text) && !/\s/.test(text)) return text;
  const scopes = [...blocks.map(({ element }) => element), file.root]
    .filter((element) => file.hasSpan(element))
    .map((element) => file.span(element).namespaces);
  const namespace = [...scopes, new Map(Object.entries(NAMESPACES))].map((scope) => scope.get(prefix)).find(Boolean);
  if (namespace) return namespace + local;
  throw new PhysiobookError(
    `"${given}" is no predicate. Give its whole address, or a name with one of the prefixes ${Object.keys(NAMESPACES).join(', ')}.`,
  );
}

/** A graph is a set, so a statement that is there already is not added again. */
export function addOnce(graph: Graph, subject: Term, predicate: string, object: Term): Graph {
  const isThere = graph
    .about(subject)
    .some((statement) => statement.predicate === predicate && termText(statement.object) === termText(object));
  return isThere ? graph : addStatement(graph, subject, predicate, object);
}

/** Wherever it is stated, and in whichever language. `text` is a literal, or else an address. */
export function removeMatching(graph: Graph, subject: Term, predicate: string, text: string): Graph {
  const stated = graph
    .about(subject)
    .filter((statement) => statement.predicate === predicate && statement.object.kind !== 'blank');
  const tests = [
    ({ object }: Statement): boolean => object.value === text,
    ({ object }: Statement): boolean => object.value.trim() === text,
  ];
  const matches = tests.map((test) => stated.filter(test)).find((found) => found.length > 0);
  if (matches) return removeStatements(graph, matches);
  const values = stated.map(({ object }) => JSON.stringify(object.value)).slice(0, 5);
  throw new PhysiobookError(
    `${graph.file.name} has no such statement. ${values.length > 0 ? `That predicate has ${values.join(', ')} there.` : '"physiobook metadata show" lists those that it has.'}`,
  );
}

export function addPerson(graph: Graph, field: Field, name: PersonName): Graph {
  if (!name.given && !name.family) throw new PhysiobookError('An author needs a name. Give one.');
  return appendItem(graph, field, resource({ 'vCard:N': nameNode(name) }), 'rdf:Seq');
}

export function addKeyword(graph: Graph, keyword: string): Graph {
  const { keywords, plainKeywords } = fieldsOf(graph);
  if (keywordStatements(graph).some(({ object }) => object.value.trim() === keyword)) return graph;
  if (statementsAt(graph, keywords).length > 0) return appendItem(graph, keywords, literal(keyword));
  if (itemsAt(graph, plainKeywords).some(({ object }) => object.kind === 'literal'))
    return appendItem(graph, plainKeywords, literal(keyword));
  const subject = resource({
    'bqs:subject_type': literal('keyword'),
    'rdf:value': container('rdf:Bag', [literal(keyword)]),
  });
  return addStatement(graph, keywords.subjects[0], expand('bqs:reference'), resource({ 'dc:subject': subject }));
}

export const changeFields = (change: Term): Record<'text' | 'date' | 'modifier', Field> => ({
  text: fieldOf(change, 'rdf:value'),
  date: fieldOf(change, 'dcterms:modified', 'dcterms:W3CDTF'),
  modifier: fieldOf(change, 'cmeta:modifier'),
});

/** `date` is as in ISO 8601. */
export function addChange(graph: Graph, text: string, by: PersonName, date: string): Graph {
  const modifier = by.given || by.family ? resource({ 'vCard:N': nameNode(by) }) : undefined;
  const change = resource({
    'rdf:value': literal(text),
    'cmeta:modifier': modifier,
    'dcterms:modified': resource({ 'dcterms:W3CDTF': literal(date) }),
  });
  return appendItem(graph, fieldsOf(graph).history, change);
}

/** The ontology terms on a model's variables. */
export function termsOf(graph: Graph): { variable: string; qualifier: string; statement: Statement }[] {
  return [...variablesOf(graph)].flatMap(([variable, element]) =>
    graph.about(subjectOfElement(graph, element)).flatMap((stated) => {
      const namespace = QUALIFIER_NAMESPACES.find((known) => stated.predicate.startsWith(known));
      const statements = graph.isContainer(stated.object) ? graph.members(stated.object) : [stated];
      return namespace
        ? statements
            .filter(({ object }) => object.kind === 'iri')
            .map((statement) => ({ variable, qualifier: stated.predicate.slice(namespace.length), statement }))
        : [];
    }),
  );
}

/** It gives the variable an id if it has none. A term such as `GO:0005623` is written as its address at identifiers.org. */
export function addTerm(graph: Graph, variable: string, term: string, qualifier = 'is'): Graph {
  const variables = variablesOf(graph);
  const element = variables.get(variable);
  if (!element)
    throw new PhysiobookError(
      `${graph.file.name} declares no variable "${variable}". ${suggestNearest(variable, variables.keys()) || 'Write it as component/variable.'}`,
    );
  if (!isAbsolute(term) || /\s/.test(term))
    throw new PhysiobookError(`"${term}" is no ontology term. Give its address, or an identifier such as CHEBI:29101.`);
  const identified = identify(graph, element, variable);
  return addOnce(
    identified.graph,
    identified.subject,
    NAMESPACES.bqbiol + qualifier,
    iri(/^(?!urn:)\w+:\w+$/i.test(term) ? `https://identifiers.org/${term}` : term),
  );
}

/** The statements that no form shows. */
export function otherStatements(graph: Graph): Statement[] {
  const shown = new Set(termsOf(graph).map(({ statement }) => statement));
  const cover = ({ subjects, path }: Field): Term[] => {
    for (let length = 1; length <= path.length; length++) {
      for (const statement of statementsAt(graph, { subjects, path: path.slice(0, length) }))
        for (const part of [statement, ...graph.about(statement.object, 'rdf:type', 'bqs:subject_type')])
          shown.add(part);
    }
    return itemsAt(graph, { subjects, path }).map((item) => (shown.add(item), item.object));
  };
  const { authors, articleAuthors, history, keywords, plainKeywords, ...texts } = fieldsOf(graph);
  const changes = cover(history).map(changeFields);
  const people = [authors, articleAuthors, ...changes.map(({ modifier }) => modifier)].flatMap(cover);
  for (const field of [
    keywords,
    plainKeywords,
    ...changes.flatMap(({ text, date }) => [text, date]),
    ...people.flatMap((person) => Object.values(nameFields(person))),
  ])
    cover(field);
  for (const field of Object.values(texts)) {
    cover(field);
    // A form shows only the first text of several, such as that of one language.
    for (const extra of statementsAt(graph, field).filter(({ object }, i) => i > 0 || object.kind !== 'literal'))
      shown.delete(extra);
  }
  return graph.statements.filter((statement) => !shown.has(statement) && statement.form !== 'implied');
}
