import { childrenNamed } from '../cellml/xml/element';
import { isCellml } from './ids';
import type { FolderMetadata } from './manifest/outline';
import { baseOf, pathOfTerm } from './manifest/paths';
import type { Graph } from './rdf/graph';
import { iri, isAbsolute, resolveIri } from './rdf/terms';

/** The `href` of each import of a CellML file. */
export function importsOf(graph: Graph | undefined): string[] {
  if (!graph || !isCellml(graph)) return [];
  return childrenNamed(graph.file.root, 'import').flatMap(
    ({ attributes }) => attributes.find(({ name }) => name === 'href')?.value.trim() ?? [],
  );
}

/** The file that an import means within a folder, or `undefined` if it lies outside. */
export const importedPath = (importer: string, href: string): string | undefined =>
  pathOfTerm(iri(resolveIri(href.replaceAll('\\', '/'), baseOf(importer))));

/** Some of a folder's files, and all that they import by a path. */
export async function withImports(
  paths: readonly string[],
  present: readonly string[],
  metadata: FolderMetadata,
): Promise<{ found: string[]; missing: { importer: string; href: string }[] }> {
  const [found, missing] = [new Set(paths), [] as { importer: string; href: string }[]];
  // A set's iteration also visits what is added on the way.
  for (const importer of found) {
    const isXml = /\.(cellml|xml)$/i.test(importer) || !paths.includes(importer);
    for (const href of importsOf(isXml ? await metadata.graphOf(importer) : undefined).filter(
      (given) => !isAbsolute(given),
    )) {
      const path = importedPath(importer, href);
      if (path !== undefined && present.includes(path)) found.add(path);
      else missing.push({ importer, href });
    }
  }
  return { found: [...found], missing };
}
