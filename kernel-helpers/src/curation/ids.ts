// The elements of a model that statements can be about, and their ids.
import { attribute, childrenNamed, type XmlElement } from '../cellml/xml/element';
import type { Graph } from './rdf/graph';
import { NAMESPACES, iri, resolveIri, type Term } from './rdf/terms';
import { Writer } from './rdf/write';
import { appendAttributes } from './xml/splices';

export function idOf({ attributes }: XmlElement): string | undefined {
  const ids = attributes.filter(({ name }) => name === 'id');
  return (
    ids.find(({ namespace }) => namespace.startsWith('http://www.cellml.org/metadata/')) ?? ids.at(0)
  )?.value.trim();
}

export const subjectWithId = ({ base }: Graph, id: string): Term => iri(resolveIri(`#${id}`, base));

export function subjectOfElement(graph: Graph, element: XmlElement): Term | undefined {
  const id = idOf(element);
  return id === undefined ? undefined : subjectWithId(graph, id);
}

/** Every id of any kind, and every fragment that something refers to: a new id must not inherit stray statements. */
function takenIds({ file }: Graph): Set<string> {
  const taken = new Set<string>();
  for (const { attributes } of file.elements()) {
    for (const { name, value } of attributes) {
      if (/^(id|metaid)$/i.test(name)) taken.add(value.trim());
      else if (value.includes('#')) taken.add(value.slice(value.lastIndexOf('#') + 1).trim());
    }
  }
  return taken;
}

export const isCellml = ({ file: { root } }: Graph): boolean =>
  root.name === 'model' && root.namespace.startsWith('http://www.cellml.org/cellml/');

/** The variables that a CellML file declares, by `component/variable`. */
export function variablesOf(graph: Graph): Map<string, XmlElement> {
  const components = isCellml(graph) ? childrenNamed(graph.file.root, 'component') : [];
  return new Map(
    components.flatMap((component) =>
      childrenNamed(component, 'variable').map((variable) => [
        `${attribute(component, 'name')}/${attribute(variable, 'name')}`,
        variable,
      ]),
    ),
  );
}

/** Gives an element a `cmeta:id`, unless it has one. */
export function identify(graph: Graph, element: XmlElement, wanted: string): { graph: Graph; subject: Term } {
  const known = subjectOfElement(graph, element);
  if (known) return { graph, subject: known };
  const [taken, stem] = [takenIds(graph), wanted.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_')];
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}_${count}`;
  const writer = new Writer(graph.file, graph.file.span(element).namespaces, { base: graph.base, language: '' });
  const name = writer.name(`${NAMESPACES.cmeta}id`);
  const changed = graph.spliced([
    appendAttributes(graph.file, element, `${writer.takeDeclarations()} ${name}="${id}"`),
  ]);
  return { graph: changed, subject: subjectWithId(graph, id) };
}
