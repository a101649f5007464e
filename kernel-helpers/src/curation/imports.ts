import { childrenNamed } from '../cellml/xml/element';
import { isCellml } from './ids';
import type { Graph } from './rdf/graph';

/** The `href` of each import of a CellML file. */
export function importsOf(graph: Graph | undefined): string[] {
  if (!graph || !isCellml(graph)) return [];
  return childrenNamed(graph.file.root, 'import').flatMap(
    ({ attributes }) => attributes.find(({ name }) => name === 'href')?.value.trim() ?? [],
  );
}
