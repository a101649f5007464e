// What a curator does to a manifest, each as one change. Statements that are not touched stay, known or not.
import { PhysiobookError } from '../../errors';
import { suggestNearest } from '../../nearest';
import { DESCRIPTION, TITLE } from '../description';
import { appendItem, itemsAt, setText, statementsAt, type Field, type Step } from '../fields';
import { addProperties, addStatement, moveItem, removeStatements, replaceValue } from '../rdf/edit';
import type { Graph } from '../rdf/graph';
import { expand, iri, literal, type KnownName } from '../rdf/terms';
import { container, resource, type Property } from '../rdf/write';
import { isModelPath, type Checksums } from './folder';
import { FOLDER_METHOD, readManifest, type Entry } from './manifest';
import { folderOf, pathOfTerm, termOfPath } from './paths';

export const MODEL_METHOD = 'PMR2 Style Exposure';

const TEXTS = { title: TITLE, description: DESCRIPTION, method: 'pmr2:method' } as const satisfies Record<string, Step>;
const KNOWN: KnownName[] = [
  'dc:title',
  'dc:description',
  'pmr2:method',
  'pmr2:manifest',
  'pmr2:defaultpage',
  'pmr2:checksum',
  'pmr2:curation',
  'pmr2:curation_insert',
  'pmr2:curation_remove',
];

export type EntryText = keyof typeof TEXTS;

function entryAt(graph: Graph, path: string): Entry {
  const { entries } = readManifest(graph);
  const entry = entries.find((candidate) => candidate.path === path);
  if (entry) return entry;
  throw new PhysiobookError(
    `${graph.file.name} does not list "${path}". ${
      suggestNearest(
        path,
        entries.map((other) => other.path),
      ) || 'Add it first.'
    }`,
  );
}

const fieldIn = ({ subjects }: Entry, ...path: Step[]): Field => ({ subjects, path });

/** Text takes the place of a reference. Empty text removes it, so that one is generated. */
export function setEntryText(graph: Graph, path: string, name: EntryText, text: string): Graph {
  const field = fieldIn(entryAt(graph, path), TEXTS[name]);
  const reference = statementsAt(graph, field).find(({ object }) => object.kind === 'iri');
  if (!reference) return setText(graph, field, text);
  return text === '' ? removeStatements(graph, [reference]) : replaceValue(graph, reference, literal(text));
}

/** With no page, the folder gets a plain index. */
export function setDefaultPage(graph: Graph, folder: string, page?: string): Graph {
  const entry = entryAt(graph, folder);
  const stated = statementsAt(graph, fieldIn(entry, 'pmr2:defaultpage'));
  if (page === undefined) return removeStatements(graph, stated);
  if (!entryAt(graph, page).path.startsWith(folder && `${folder}/`))
    throw new PhysiobookError(`${page} is not within ${folder}. Choose one of that folder's files.`);
  return stated.length > 0
    ? replaceValue(graph, stated[0], termOfPath(page))
    : addStatement(graph, entry.subjects[0], expand('pmr2:defaultpage'), termOfPath(page));
}

/** Moves an entry to the place of another in the same folder. */
export function moveEntry(graph: Graph, path: string, other: string): Graph {
  if (folderOf(path) !== folderOf(other) || !path || !other)
    throw new PhysiobookError('An entry stays in the folder that holds its file. Move it among its neighbours.');
  const items = itemsAt(graph, fieldIn(entryAt(graph, folderOf(path)), 'pmr2:manifest'));
  const [from, to] = [path, other].map((one) => items.indexOf(entryAt(graph, one).listing as (typeof items)[number]));
  return moveItem(graph, items, from, to);
}

export function fileProperties(path: string, { md5, sha1 }: Checksums): Property[] {
  const checksum = resource({ 'pmr2:md5': literal(md5), 'pmr2:sha1': literal(sha1) });
  return [
    ...resource({ 'pmr2:checksum': checksum, 'pmr2:method': isModelPath(path) ? literal(MODEL_METHOD) : undefined })
      .properties,
  ];
}

/** Lists a file last in its folder, and any folders above it that are not listed yet. With no checksums it is a folder. */
export function addEntry(graph: Graph, path: string, checksums?: Checksums): Graph {
  if (!path || pathOfTerm(termOfPath(path)) !== path)
    throw new PhysiobookError(
      `"${path}" is outside the manifest's folder, or has a name that cannot be listed. Move or rename it.`,
    );
  const isListed = (one: string): boolean => readManifest(graph).entries.some((entry) => entry.path === one);
  if (isListed(path)) return graph;
  const withFolder = isListed(folderOf(path)) ? graph : addEntry(graph, folderOf(path));
  const listed = appendItem(
    withFolder,
    fieldIn(entryAt(withFolder, folderOf(path)), 'pmr2:manifest'),
    termOfPath(path),
    'rdf:Seq',
  );
  // What an earlier listing has left behind, such as its checksums and flags, stays as it is.
  if (entryAt(listed, path).subjects.some((subject) => listed.about(subject, ...KNOWN).length > 0)) return listed;
  const folder = resource({
    'pmr2:method': literal(FOLDER_METHOD),
    'pmr2:manifest': container('rdf:Seq', []),
  }).properties;
  return addProperties(listed, termOfPath(path), checksums ? fileProperties(path, checksums) : folder);
}

/** Unlists an entry with all that it holds. The files themselves stay. */
export function removeEntry(graph: Graph, path: string): Graph {
  const [{ listing }, { entries }] = [entryAt(graph, path), readManifest(graph)];
  if (!listing) throw new PhysiobookError('The root cannot be removed. Delete the manifest instead.');
  const isGone = (one: string | undefined): boolean => one === path || (one?.startsWith(`${path}/`) ?? false);
  const said = entries.flatMap((entry) =>
    statementsAt(graph, fieldIn(entry, isGone(entry.path) ? (KNOWN as [KnownName]) : 'pmr2:defaultpage')).filter(
      () => isGone(entry.path) || isGone(entry.defaultPage),
    ),
  );
  return removeStatements(graph, [listing, ...said]);
}

/** This renews the claim of the file's flags. */
export function setChecksums(graph: Graph, path: string, checksums: Checksums): Graph {
  return (['md5', 'sha1'] as const).reduce(
    (changed, name) =>
      setText(changed, fieldIn(entryAt(changed, path), 'pmr2:checksum', `pmr2:${name}`), checksums[name]),
    graph,
  );
}

/** Turns a flag on or off for an entry and all below it, with the least change to what the entry inherits. */
export function setFlag(graph: Graph, path: string, urn: string, isOn: boolean): Graph {
  if (!/^urn:\S+$/i.test(urn))
    throw new PhysiobookError(`"${urn}" is no flag. Give a URN such as urn:pmr2:curation:expert_checked:true.`);
  const has = (current: Graph): boolean => entryAt(current, path).flags.some((flag) => flag.urn === urn);
  if (has(graph) === isOn) return graph;
  const listOf = (current: Graph, name: KnownName): Field => fieldIn(entryAt(current, path), name);
  let changed = graph;
  for (const name of isOn
    ? (['pmr2:curation_remove'] as const)
    : (['pmr2:curation_insert', 'pmr2:curation'] as const)) {
    const items = itemsAt(changed, listOf(changed, name));
    const matches = items.filter(({ object }) => object.value.trim() === urn);
    // An empty definition still says something, and an empty insertion or removal does not.
    const isEmptied = matches.length === items.length && (name !== 'pmr2:curation' || path === '');
    if (matches.length > 0)
      changed = removeStatements(changed, isEmptied ? statementsAt(changed, listOf(changed, name)) : matches);
  }
  if (has(changed) === isOn) return changed;
  const isDefinition = path === '' || statementsAt(changed, listOf(changed, 'pmr2:curation')).length > 0;
  return appendItem(
    changed,
    listOf(changed, isOn ? (isDefinition ? 'pmr2:curation' : 'pmr2:curation_insert') : 'pmr2:curation_remove'),
    iri(urn),
    'rdf:Seq',
  );
}
