// Statements in words, for a curator who should not need to read RDF.
import { isAnonymous, relativeIri, type Graph, type Term } from './library';

export const DOCUMENT = 'This document';

const MOST_STEPS = 8;

const localName = (predicate: string): string => predicate.replace(/.*[/#]_?/, '');

/** A node without a name is told by the way that leads to it. */
export function namer(graph: Graph): (term: Term) => string {
  const ways = new Map(
    graph.statements
      .toReversed()
      .filter(({ object }) => isAnonymous(object))
      .map((statement) => [statement.object.value, statement]),
  );
  const nameOf = (term: Term, steps = 0): string => {
    if (term.kind === 'literal') return term.value.trim();
    if (!isAnonymous(term)) return relativeIri(term.value, graph.base) || DOCUMENT;
    const way = steps < MOST_STEPS ? ways.get(term.value) : undefined;
    return way ? `${nameOf(way.subject, steps + 1)} › ${localName(way.predicate)}` : '(unnamed)';
  };
  return (term) => nameOf(term);
}

/** One for each value. What only holds values together, such as a list's type, has none. */
export function sentencesOf(graph: Graph): string[] {
  const nameOf = namer(graph);
  const values = graph.statements.filter(
    ({ subject, predicate, object }) =>
      !isAnonymous(object) && !(isAnonymous(subject) && localName(predicate) === 'type'),
  );
  return values.map(
    ({ subject, predicate, object }) => `${nameOf(subject)} › ${localName(predicate)}: ${nameOf(object)}`,
  );
}
