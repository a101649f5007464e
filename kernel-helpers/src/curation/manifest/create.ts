import { PhysiobookError } from '../../errors';
import { importedPath, importsOf } from '../imports';
import { NAMESPACES, literal } from '../rdf/terms';
import { Writer, container, resource, type Property } from '../rdf/write';
import { insertChild } from '../xml/splices';
import { fileProperties } from './edit';
import { isHidden, isModelPath, type CuratedFolder } from './folder';
import { FOLDER_METHOD, MANIFEST_NAME, manifestGraph } from './manifest';
import { FolderMetadata } from './outline';
import { folderOf, pathOfTerm, termOfPath } from './paths';

const EMPTY = `<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="${NAMESPACES.rdf}" xmlns:dc="${NAMESPACES.dc}" xmlns:pmr2="${NAMESPACES.pmr2}">
</rdf:RDF>
`;

/** Numbers within names count as numbers. The locale has no say, so a folder gives the same manifest everywhere. */
const sortKey = (path: string): string =>
  path.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0')) + path;
const byName = (a: string, b: string): number => (sortKey(a) < sortKey(b) ? -1 : 1);

/** A manifest that lists every file of a folder with its checksums, and claims no flag. */
export async function newManifest(folder: CuratedFolder): Promise<Uint8Array> {
  const files = folder.files.filter((path) => !isHidden(path) && path !== MANIFEST_NAME).sort(byName);
  const odd = files.find((path) => pathOfTerm(termOfPath(path)) !== path);
  if (odd) throw new PhysiobookError(`${JSON.stringify(odd)} has a name that a manifest cannot list. Rename it.`);
  if (files.length === 0) throw new PhysiobookError(`${folder.name} holds no files. Put the models into it first.`);
  const children = new Map<string, Set<string>>();
  for (const file of files)
    for (let path = file; path !== ''; path = folderOf(path))
      children.set(folderOf(path), (children.get(folderOf(path)) ?? new Set<string>()).add(path));

  const [metadata, models, imported] = [
    new FolderMetadata(folder),
    files.filter(isModelPath),
    new Set<string | undefined>(),
  ];
  for (const model of models)
    for (const href of importsOf(await metadata.graphOf(model))) imported.add(importedPath(model, href));
  const main = models
    .filter((model) => !imported.has(model))
    .sort((a, b) => a.split('/').length - b.split('/').length)
    .at(0);

  const graph = manifestGraph(MANIFEST_NAME, new TextEncoder().encode(EMPTY));
  const writer = new Writer(graph.file, graph.file.span(graph.file.root).namespaces, {
    base: graph.base,
    language: '',
  });
  const listing = (path: string): Record<'pmr2:manifest', ReturnType<typeof container>> => ({
    'pmr2:manifest': container('rdf:Seq', [...(children.get(path) ?? [])].map(termOfPath)),
  });
  const title = literal((main && (await metadata.describe(main))?.title) || folder.name);
  const root = resource({
    'dc:title': title,
    'pmr2:method': literal('Exposure'),
    ...listing(''),
    'pmr2:defaultpage': main === undefined ? undefined : termOfPath(main),
  });
  const descriptions = [writer.description(graph.self, root.properties)];
  for (const path of [...children.values()].flatMap((paths) => [...paths]).sort(byName)) {
    const properties: readonly Property[] = children.has(path)
      ? resource({ 'pmr2:method': literal(FOLDER_METHOD), ...listing(path) }).properties
      : fileProperties(path, await folder.checksums(path));
    descriptions.push(writer.description(termOfPath(path), properties));
  }
  return graph.file.spliced([insertChild(graph.file, graph.file.root, descriptions.flat())]).bytes();
}
