// Values and lists at the end of a path of predicates. Setting one makes whatever nodes are missing on the way.
import { addStatement, appendMember, removeStatements, replaceValue } from './rdf/edit';
import type { Graph } from './rdf/graph';
import type { Statement } from './rdf/read-block';
import { expand, literal, type KnownName, type Term } from './rdf/terms';
import { container, resource, type Value } from './rdf/write';

/** The predicate to write, and others that mean the same. */
export type Step = KnownName | readonly [KnownName, ...KnownName[]];

export interface Field {
  /** Where it may start. New statements are about the first. */
  subjects: readonly Term[];
  path: readonly Step[];
}

export const fieldOf = (subject: Term, ...path: Step[]): Field => ({ subjects: [subject], path });
export const below = ({ subjects, path }: Field, ...more: Step[]): Field => ({ subjects, path: [...path, ...more] });

const namesOf = (step: Step): KnownName[] => (typeof step === 'string' ? [step] : [...step]);

/** The statements of a path's last step. */
export function statementsAt(graph: Graph, { subjects, path }: Field): Statement[] {
  const step = (nodes: readonly Term[], names: Step): Statement[] =>
    nodes.flatMap((node) => graph.about(node, ...namesOf(names)));
  return path.slice(1).reduce(
    (found, names) =>
      step(
        found.map(({ object }) => object),
        names,
      ),
    step(subjects, path[0]),
  );
}

const literalAt = (graph: Graph, field: Field): Statement | undefined =>
  statementsAt(graph, field).find(({ object }) => object.kind === 'literal');

/** Without the blanks that a file's layout has put around it. */
export const textAt = (graph: Graph, field: Field): string => literalAt(graph, field)?.object.value.trim() ?? '';

function addAt(graph: Graph, { subjects, path }: Field, value: Value): Graph {
  const [outer, [name]] = [{ subjects, path: path.slice(0, -1) }, namesOf(path[path.length - 1])];
  if (path.length === 1) return addStatement(graph, subjects[0], expand(name), value);
  const node = statementsAt(graph, outer).find(({ object }) => object.kind !== 'literal')?.object;
  return node ? addStatement(graph, node, expand(name), value) : addAt(graph, outer, resource({ [name]: value }));
}

/** Empty text removes the statement. */
export function setText(graph: Graph, field: Field, text: string): Graph {
  const statement = literalAt(graph, field);
  if (text === textAt(graph, field)) return graph;
  if (!statement) return addAt(graph, field, literal(text));
  return text === '' ? removeStatements(graph, [statement]) : replaceValue(graph, statement, literal(text));
}

/** A list's items, be they stated one by one or in a container. */
export const itemsAt = (graph: Graph, field: Field): Statement[] =>
  statementsAt(graph, field).flatMap((statement) =>
    graph.isContainer(statement.object) ? graph.members(statement.object) : [statement],
  );

/** It follows the form that the list has. A new list is a container of `type`, if one is given. */
export function appendItem(graph: Graph, field: Field, value: Value, type?: 'rdf:Seq' | 'rdf:Bag'): Graph {
  const last = statementsAt(graph, field).at(-1);
  if (!last) return addAt(graph, field, type ? container(type, [value]) : value);
  return graph.isContainer(last.object)
    ? appendMember(graph, last.object, value)
    : addStatement(graph, last.subject, last.predicate, value);
}
