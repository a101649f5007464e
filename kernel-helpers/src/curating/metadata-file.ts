import { pathToFileURL } from 'node:url';
import {
  addChange,
  addKeyword,
  addOnce,
  addPerson,
  addTerm,
  predicateNamed,
  removeMatching,
  subjectNamed,
  type PersonName,
} from '../curation/actions';
import { describeModel, fieldsOf, type ModelDescription } from '../curation/description';
import { setText } from '../curation/fields';
import { idOf } from '../curation/ids';
import { Graph } from '../curation/rdf/graph';
import { literal } from '../curation/rdf/terms';
import { PhysiobookError } from '../errors';
import { EditedFile } from './edited-file';

const TEXT_FIELDS = [
  'title',
  'description',
  'citationText',
  'articleTitle',
  'journal',
  'volume',
  'firstPage',
  'lastPage',
  'issued',
  'pubmed',
] as const;

/** The RDF in an XML file. Each change is made where the statement is written, and every other byte stays. */
export class MetadataFile extends EditedFile {
  /** The blocks that are not valid RDF. They are left alone. */
  get problems(): readonly string[] {
    return this.graph.problems;
  }

  describe(): ModelDescription {
    return describeModel(this.graph);
  }

  /** Every statement, as a line of N-Triples. */
  statements(): string[] {
    return this.graph.nTriples();
  }

  /** Adds a literal. The subject is `""` for the document, or `#id`. The predicate is an address, or a name such as `dc:title`. */
  add(subject: string, predicate: string, text: string): this {
    return this.change(
      addOnce(this.graph, subjectNamed(this.graph, subject), predicateNamed(this.graph, predicate), literal(text)),
    );
  }

  remove(subject: string, predicate: string, text: string): this {
    return this.change(
      removeMatching(this.graph, subjectNamed(this.graph, subject), predicateNamed(this.graph, predicate), text),
    );
  }

  /** Empty text removes it. */
  set(field: (typeof TEXT_FIELDS)[number], text: string): this {
    if (!TEXT_FIELDS.includes(field))
      throw new PhysiobookError(`There is no field "${field}". Give one of ${TEXT_FIELDS.join(', ')}.`);
    return this.change(setText(this.graph, fieldsOf(this.graph)[field], text));
  }

  addAuthor(name: PersonName): this {
    return this.change(addPerson(this.graph, fieldsOf(this.graph).authors, name));
  }

  addKeyword(keyword: string): this {
    return this.change(addKeyword(this.graph, keyword));
  }

  /** Adds to the change history, with today's date unless one is given. */
  addChange(text: string, by: PersonName = {}, date = new Date().toISOString().slice(0, 10)): this {
    return this.change(addChange(this.graph, text, by, date));
  }

  /** Puts an ontology term on `component/variable`, with a BioModels qualifier. */
  addTerm(variable: string, term: string, qualifier = 'is'): this {
    return this.change(addTerm(this.graph, variable, term, qualifier));
  }

  /** @internal Whether a subject such as `#id` stands for anything in the file. */
  knows(subject: string): boolean {
    const { graph } = this;
    return (
      !subject.startsWith('#') ||
      graph.about(subjectNamed(graph, subject)).length > 0 ||
      [...graph.file.elements()].some((element) => `#${idOf(element)}` === subject)
    );
  }
}

/** Reads every `rdf:RDF` block of an XML file. */
export const openMetadata = (path: string): MetadataFile =>
  new MetadataFile(path, (bytes) => Graph.read(path, bytes, pathToFileURL(path).href));
