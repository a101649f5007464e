// A curation manifest: the recipe of an exposure, with each file's checksums and curation flags.
import { PhysiobookError } from '../../errors';
import { DESCRIPTION, TITLE, collapsed } from '../description';
import { fieldOf, itemsAt, statementsAt, textAt, type Step } from '../fields';
import { Graph } from '../rdf/graph';
import type { Statement } from '../rdf/read-block';
import { relativeIri, type KnownName, type Term } from '../rdf/terms';
import { FOLDER_BASE, baseOf, folderOf, pathOfTerm } from './paths';

export const MANIFEST_NAME = 'manifest.rdf';
export const FOLDER_METHOD = 'Folder';

const MOST_DEPTH = 50;

export interface Flag {
  urn: string;
  /** The path of the entry that gave it; `''` for the root. */
  from: string;
}

/** Text, a reference to text in another file, or neither. */
export interface Wording {
  text?: string;
  reference?: { path: string; id: string };
}

export interface Entry {
  /** From the manifest's folder; `''` for the root. */
  path: string;
  isFolder: boolean;
  title: Wording;
  description: Wording;
  method: string;
  /** Those in effect. */
  flags: Flag[];
  md5?: string;
  sha1?: string;
  defaultPage?: string;
  children: Entry[];
  /** Every way in which the file spells it as a subject. */
  subjects: Term[];
  /** The statement that lists it in its folder. */
  listing?: Statement;
}

export interface Manifest {
  graph: Graph;
  root: Entry;
  /** In the order of the tree, with the root first. */
  entries: Entry[];
  /** Faults that make it unfit to verify or to expose. The entries that they name are left out. */
  problems: string[];
}

/** Its IRIs do not depend on where it lies. */
export const manifestGraph = (name: string, bytes: Uint8Array): Graph =>
  Graph.read(name, bytes, baseOf(name.split(/[\\/]/).at(-1) as string));

class Reader {
  readonly problems: string[];
  readonly entries: Entry[] = [];
  private readonly spellings = new Map<string, Map<string, Term>>();
  private readonly seen = new Set<string>();

  constructor(private readonly graph: Graph) {
    this.problems = [...graph.problems];
    for (const { subject } of graph.statements) {
      const path = subject.value === graph.base ? '' : pathOfTerm(subject);
      if (path !== undefined)
        this.spellings.set(path, (this.spellings.get(path) ?? new Map<string, Term>()).set(subject.value, subject));
    }
  }

  entry(path: string, inherited: readonly Flag[], listing?: Statement): Entry {
    const { graph } = this;
    const subjects = [...(this.spellings.get(path)?.values() ?? [listing?.object ?? graph.self])];
    const at = (...steps: Step[]): { subjects: Term[]; path: Step[] } => ({ subjects, path: steps });
    const method = collapsed(textAt(graph, at('pmr2:method')));
    const isFolder =
      !listing ||
      method === FOLDER_METHOD ||
      statementsAt(graph, at('pmr2:manifest')).length > 0 ||
      listing.object.value.endsWith('/');
    const [title, description] = [TITLE, DESCRIPTION].map((step) => this.wording(statementsAt(graph, at(step)).at(0)));
    const [md5, sha1] = (['md5', 'sha1'] as const).map((name) =>
      this.checksum(statementsAt(graph, at('pmr2:checksum', `pmr2:${name}`)), name, path),
    );
    const entry: Entry = {
      path,
      isFolder,
      title,
      description,
      method,
      flags: this.flags(subjects, path, inherited),
      md5,
      sha1,
      children: [],
      subjects,
      listing,
    };
    this.entries.push(entry);
    for (const item of itemsAt(graph, at('pmr2:manifest'))) {
      const child = this.childPath(item, path);
      if (child !== undefined) entry.children.push(this.entry(child, entry.flags, item));
    }
    const [page] = statementsAt(graph, at('pmr2:defaultpage'));
    entry.defaultPage = page && pathOfTerm(page.object);
    const isWithin = (inner: string | undefined): boolean =>
      inner !== undefined && this.seen.has(inner) && (path === '' || inner.startsWith(`${path}/`));
    if (page && !isWithin(entry.defaultPage)) {
      this.refuse(
        page,
        `the default page ${this.spelled(page)} is not listed within ${folderName(path)}. List it, or choose another`,
      );
      entry.defaultPage = undefined;
    }
    return entry;
  }

  private refuse({ element }: Statement, fault: string): undefined {
    this.problems.push(`${this.graph.file.placeOf(element)}: ${fault}.`);
    return undefined;
  }

  private spelled({ element, object }: Statement): string {
    return JSON.stringify(
      element.attributes.find(({ name }) => name === 'resource')?.value ?? relativeIri(object.value, FOLDER_BASE),
    );
  }

  private childPath(item: Statement, folder: string): string | undefined {
    const path = pathOfTerm(item.object);
    if (item.object.kind !== 'iri')
      return this.refuse(item, `the entry ${this.spelled(item)} is not a reference. Write it as rdf:resource`);
    if (!path || folderOf(path) !== folder)
      return this.refuse(
        item,
        `the entry ${this.spelled(item)} is outside its own directory, ${folderName(folder)}. List each file in the folder that holds it`,
      );
    if (path.split('/').length > MOST_DEPTH)
      return this.refuse(item, `the entry ${this.spelled(item)} is more than ${MOST_DEPTH} folders deep. Move it up`);
    return this.seen.size < this.seen.add(path).size
      ? path
      : this.refuse(item, `the entry ${this.spelled(item)} is listed twice. Remove one`);
  }

  private wording(statement: Statement | undefined): Wording {
    if (statement?.object.kind !== 'iri')
      return {
        text: (statement && collapsed(statement.object.kind === 'literal' ? statement.object.value : '')) || undefined,
      };
    const [, file, id] = /^([^#]*)#(.+)$/.exec(statement.object.value) ?? [];
    const path = file && pathOfTerm({ kind: 'iri', value: file });
    if (path) return { reference: { path, id } };
    return (
      this.refuse(
        statement,
        `${this.spelled(statement)} does not refer to an id in a file of this folder. Write it as "FILE#ID"`,
      ) ?? {}
    );
  }

  private checksum(statements: Statement[], name: 'md5' | 'sha1', path: string): string | undefined {
    const values = [...new Set(statements.map(({ object }) => object.value.trim().toLowerCase()))];
    if (values.length > 1) this.refuse(statements[1], `${path} has two different ${name} checksums. Remove one`);
    return values.at(0);
  }

  /** A definition replaces what is inherited. Removals and then insertions apply to the outcome. */
  private flags(subjects: Term[], from: string, inherited: readonly Flag[]): Flag[] {
    const urns = (name: KnownName): string[] =>
      itemsAt(this.graph, { subjects, path: [name] }).map(({ object }) => object.value.trim());
    const isRedefined = subjects.some(
      (subject) => statementsAt(this.graph, fieldOf(subject, 'pmr2:curation')).length > 0,
    );
    const removed = urns('pmr2:curation_remove');
    const kept = (isRedefined ? urns('pmr2:curation').map((urn) => ({ urn, from })) : inherited).filter(
      ({ urn }) => !removed.includes(urn),
    );
    return [...kept, ...urns('pmr2:curation_insert').map((urn) => ({ urn, from }))].filter(
      ({ urn }, i, all) => all.findIndex((flag) => flag.urn === urn) === i,
    );
  }
}

const folderName = (path: string): string => (path === '' ? "the manifest's folder" : JSON.stringify(path));

export function readManifest(graph: Graph): Manifest {
  const reader = new Reader(graph);
  const root = reader.entry('', []);
  if (statementsAt(graph, { subjects: root.subjects, path: ['pmr2:manifest'] }).length > 0)
    return { graph, root, entries: reader.entries, problems: reader.problems };
  throw new PhysiobookError(
    graph.problems[0] ??
      `${graph.file.name} is no curation manifest: nothing in it has rdf:about="" and a pmr2:manifest. "physiobook manifest init" makes one.`,
  );
}
