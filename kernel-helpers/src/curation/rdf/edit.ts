// Changes to statements, each made where the statement is written. Every one is checked by reading the result again.
import { RDF } from '../../cellml/namespaces';
import type { XmlElement } from '../../cellml/xml/element';
import { PhysiobookError } from '../../errors';
import {
  attributeSpan,
  insertChild,
  removeElement,
  renameElement,
  setAttribute,
  setContent,
  sourceOf,
} from '../xml/splices';
import type { Splice } from '../xml/xml-file';
import type { Graph } from './graph';
import { contextIn, syntaxAttribute, type Context, type NodeSite, type Statement } from './read-block';
import { isAnonymous, memberNumber, relativeIri, termText, tripleText, type Term, type Triple } from './terms';
import { MEMBER, Writer, triplesOf, type Property, type Value } from './write';

const isSame = (a: Term, b: Term): boolean => termText(a) === termText(b);
const writerIn = ({ file }: Graph, element: XmlElement, context: Context): Writer =>
  new Writer(file, file.span(element).namespaces, context);

/** Labels of blank nodes and numbers of members shift with an edit, so they do not count. */
function keyOf({ subject, predicate, object }: Triple): string {
  const unlabelled = (term: Term): Term => (term.kind === 'blank' ? { ...term, value: '' } : term);
  return tripleText({
    subject: unlabelled(subject),
    predicate: memberNumber(predicate) ? MEMBER : predicate,
    object: unlabelled(object),
  });
}

function verified(before: Graph, after: Graph, removed: readonly Statement[], added: readonly Triple[]): Graph {
  const [gone, written] = [
    new Set(removed),
    ({ statements }: Graph): Statement[] => statements.filter(({ form }) => form !== 'implied'),
  ];
  const expected = [...written(before).filter((statement) => !gone.has(statement)), ...added];
  const [wanted, found] = [expected, written(after)].map((triples) => triples.map(keyOf).sort().join('\n'));
  if (wanted === found && before.problems.length === after.problems.length) return after;
  const place = removed[0] ? before.file.placeOf(removed[0].element) : before.file.name;
  throw new PhysiobookError(
    `${place}: this change would alter other statements too, so it was not made. Make it in a text editor.`,
  );
}

function newDescription(graph: Graph, subject: Term, properties: readonly Property[]): Splice {
  const { file, blocks, base } = graph;
  if (subject.kind !== 'iri')
    throw new PhysiobookError('That node is written as attributes, and cannot take more. Remove it, and add it anew.');
  const usable = blocks.filter(({ element }) => file.hasSpan(element));
  const block = usable.find(({ element }) => file.root.children.includes(element)) ?? usable.at(0);
  if (block) {
    const writer = writerIn(graph, block.element, block);
    return insertChild(file, block.element, writer.declared(writer.description(subject, properties)));
  }
  if (file.root.namespace === RDF && file.root.name === 'RDF') throw new PhysiobookError(graph.problems[0]);
  if (file.root.namespace.includes('/cellml/2.'))
    throw new PhysiobookError(
      `${file.name} is CellML 2.0, which allows no RDF in a model's file. Describe it in a manifest, or in an .rdf file beside it.`,
    );
  const writer = writerIn(graph, file.root, contextIn(file.root, { base, language: '' }));
  return insertChild(
    file,
    file.root,
    writer.declared(writer.element(`${RDF}RDF`, '', writer.description(subject, properties))),
    true,
  );
}

/** Beside the subject's statements of the same predicate, or else beside its others. */
export function addProperties(graph: Graph, subject: Term, properties: readonly Property[]): Graph {
  const sites = graph.sites.filter((site) => isSame(site.subject, subject) && graph.file.hasSpan(site.element));
  const hasLike = ({ element }: NodeSite): boolean =>
    element.children.some(({ namespace, name }) => namespace + name === properties[0][0]);
  const site = sites.findLast(hasLike) ?? sites.at(0);
  const writer = site && writerIn(graph, site.element, site);
  // Each new element declares for itself, since one's prefixes do not reach its siblings.
  const markup =
    site &&
    writer &&
    properties.flatMap((property, i) => {
      const own = i === 0 ? writer : writerIn(graph, site.element, site);
      return own.declared(own.property(property));
    });
  const splice =
    site && markup ? insertChild(graph.file, site.element, markup) : newDescription(graph, subject, properties);
  return verified(
    graph,
    graph.spliced([splice]),
    [],
    properties.flatMap((property) => triplesOf(subject, property)),
  );
}

export const addStatement = (graph: Graph, subject: Term, predicate: string, value: Value): Graph =>
  addProperties(graph, subject, [[predicate, value]]);

/** It keeps a literal's language and datatype, unless `value` is of another kind. */
export function replaceValue(graph: Graph, statement: Statement, value: Term): Graph {
  const { file } = graph;
  const { subject, predicate, object, form, element, attribute, base } = statement;
  if (object.kind === value.kind && object.value === value.value) return graph;
  const holder =
    form === 'attribute' ? attribute : form === 'property' ? syntaxAttribute(element, 'resource') : undefined;
  const isText = form === 'property' && object.kind === 'literal' && !syntaxAttribute(element, 'parseType');
  const isInPlace =
    object.kind === value.kind &&
    (isText || (holder !== undefined && !(form === 'property' && element.attributes.length > 1)));
  if (!isInPlace) {
    if (memberNumber(predicate))
      throw new PhysiobookError(
        `${file.placeOf(element)}: this item cannot be changed in place. Remove it, and add another.`,
      );
    // Adding first keeps the subject's element, and so the block, from going.
    const added = addStatement(graph, subject, predicate, value);
    return removeStatements(added, [
      added.statements.find(
        (other) => other.form === form && keyOf(other) === keyOf(statement) && isSame(other.subject, subject),
      ) as Statement,
    ]);
  }
  const text = value.kind === 'iri' ? relativeIri(value.value, base) : value.value;
  const splice = holder ? setAttribute(file, element, holder, text) : setContent(file, element, file.escape(text));
  return verified(
    graph,
    graph.spliced([splice]),
    [statement],
    [{ ...statement, object: { ...object, value: value.value } }],
  );
}

/** With the statements about nodes without a name that nothing else would then refer to. */
export function withDependents(graph: Graph, statements: readonly Statement[]): Statement[] {
  const all = new Set(statements);
  for (const { object } of all) {
    if (
      !isAnonymous(object) ||
      graph.statements.some(
        (other) => !all.has(other) && other.form !== 'implied' && other.object.value === object.value,
      )
    )
      continue;
    for (const dependent of graph.about(object)) all.add(dependent);
  }
  return [...all];
}

/** The outermost element that would hold nothing once this one is gone. */
function emptiedBy({ file, sites }: Graph, { element, block }: Statement): XmlElement {
  const holdsOnly = (parent: XmlElement, child: XmlElement): boolean => {
    const { contentStart, contentEnd } = file.span(parent);
    return file.text.slice(contentStart, contentEnd).trim() === sourceOf(file, child);
  };
  const parent = sites.find((site) => site.element.children.includes(element))?.element;
  const isBare =
    parent?.name === 'Description' &&
    parent.attributes.every((attribute) => attribute === syntaxAttribute(parent, 'about'));
  if (!isBare || !block.children.includes(parent) || !holdsOnly(parent, element)) return element;
  return block !== file.root && holdsOnly(block, parent) ? block : parent;
}

function removalOf(graph: Graph, statement: Statement, keepsInner: boolean): Splice[] {
  const { file } = graph;
  const { form, element, attribute, block, base } = statement;
  if (form === 'implied')
    throw new PhysiobookError(`${file.placeOf(element)}: this statement follows from another. Remove that one.`);
  if (attribute) return [{ ...attributeSpan(file, element, attribute), text: '' }];
  if (form === 'type') {
    const writer = writerIn(graph, element, { base, language: '' });
    return renameElement(file, element, writer.name(`${RDF}Description`), writer.takeDeclarations());
  }
  if (!keepsInner) return [removeElement(file, emptiedBy(graph, statement))];
  // What is said of a named node inside moves to the top of its block, with the prefixes that it has inherited.
  const markup = element.children.map((inner) => {
    const [{ tag, namespaces, contentStart }, outer] = [file.span(inner), file.span(block).namespaces];
    const isDeclared = (name: string): boolean => file.text.slice(inner.offset, contentStart).includes(`${name}=`);
    const declarations = [...namespaces].map(
      ([prefix, value]) => [prefix ? `xmlns:${prefix}` : 'xmlns', value, outer.get(prefix)] as const,
    );
    const missing = declarations
      .filter(([name, value, there]) => value !== there && !isDeclared(name))
      .map(([name, value]) => ` ${name}="${file.escape(value, true)}"`);
    return [0, `<${tag}${missing.join('')}${sourceOf(file, inner).slice(1 + tag.length)}`] as const;
  });
  return [removeElement(file, element), insertChild(file, block, markup)];
}

const isListItem = ({ form, element }: Statement): boolean => form === 'property' && element.name === 'li';

/** Whether the order of the elements alone numbers these members. */
const isPlainList = ({ sites }: Graph, members: readonly Statement[]): boolean =>
  members.every(isListItem) &&
  sites.some(({ element }) => members.every((member) => element.children.includes(member.element)));

function renumbered(graph: Graph, order: readonly Statement[]): Splice[] {
  return order.flatMap((member, i) => {
    const { element, attribute, predicate } = member;
    if (memberNumber(predicate) === i + 1 && !isListItem(member)) return [];
    if (!attribute)
      return renameElement(graph.file, element, graph.file.span(element).tag.replace(/[^:]+$/, `_${i + 1}`));
    const { nameEnd } = attributeSpan(graph.file, element, attribute);
    return [{ from: nameEnd - attribute.name.length, to: nameEnd, text: `_${i + 1}` }];
  });
}

/** Removes statements with their dependents. The later members of a container move up. */
export function removeStatements(graph: Graph, statements: readonly Statement[]): Graph {
  const removed = new Set(withDependents(graph, statements));
  const containers = new Map(
    statements
      .filter(({ predicate }) => memberNumber(predicate))
      .map(({ subject }) => [termText(subject), graph.members(subject)]),
  );
  const renumbering = [...containers.values()].flatMap((members) =>
    isPlainList(graph, members)
      ? []
      : renumbered(
          graph,
          members.filter((member) => !removed.has(member)),
        ),
  );

  const isWithin = (inner: Statement, outer: Statement): boolean =>
    inner !== outer &&
    outer.form === 'property' &&
    inner.element.offset >= outer.element.offset &&
    inner.element.offset < graph.file.span(outer.element).end;
  const keepsInner = (outer: Statement): boolean =>
    graph.statements.some((inner) => inner.form !== 'implied' && !removed.has(inner) && isWithin(inner, outer));
  const whole = [...removed].filter((statement) => !keepsInner(statement));
  // From the last to the first, so that the statements still to go keep their indices.
  const steps = [...removed]
    .filter((inner) => !whole.some((outer) => isWithin(inner, outer)))
    .map((statement) => graph.statements.indexOf(statement));
  let changed = renumbering.length > 0 ? graph.spliced(renumbering) : graph;
  for (const index of steps.sort((a, b) => b - a))
    changed = changed.spliced(removalOf(changed, changed.statements[index], !whole.includes(graph.statements[index])));
  return verified(graph, changed, [...removed], []);
}

export function appendMember(graph: Graph, list: Term, value: Value): Graph {
  const members = graph.members(list);
  const next = `${RDF}_${memberNumber(members.at(-1)?.predicate ?? '') + 1}`;
  return addStatement(graph, list, isPlainList(graph, members) ? MEMBER : next, value);
}

/** Moves one of some statements, which share their subject, to another place among them. */
export function moveItem(graph: Graph, items: readonly Statement[], from: number, to: number): Graph {
  const { file } = graph;
  if (from === to || !items[from] || !items[to]) return graph;
  const order = items.toSpliced(from, 1).toSpliced(to, 0, items[from]);
  const areMembers = items.every(
    ({ subject, predicate }) => memberNumber(predicate) && isSame(subject, items[0].subject),
  );
  if (areMembers && !isPlainList(graph, items)) return verified(graph, graph.spliced(renumbered(graph, order)), [], []);
  if (items.some(({ form }) => form !== 'property'))
    throw new PhysiobookError(`${file.placeOf(items[from].element)}: these items have no order that can be changed.`);
  const splices = items.flatMap(({ element }, i) =>
    order[i] === items[i]
      ? []
      : [{ from: element.offset, to: file.span(element).end, text: sourceOf(file, order[i].element) }],
  );
  return verified(graph, graph.spliced(splices), [], []);
}
