import { messageOf } from '../errors';
import { decodeText, whyNoText } from '../text';
import { isImported, type CellmlDocument, type Import } from './document';
import { SourceFile, fatalError, type Findings, type Place } from './issues';
import { LIMITS } from './limits';
import { sectionOf } from './namespaces';
import { readDocument } from './read-document';

/** How files reach the reader, which knows no file system and no network. */
export interface FileAccess {
  /** Rejects with a message that says why and what to do. */
  read(location: string): Promise<Uint8Array>;
  /** The location that an import's `href` means in the file at `base`. */
  resolve(href: string, base: string): string;
}

/** Reads a model's file and all that it imports, each once. The model's own comes first. */
export async function readDocuments(
  location: string,
  files: FileAccess,
  findings: Findings,
): Promise<CellmlDocument[]> {
  const documents = new Map<string, CellmlDocument>();

  async function read(location: string, requestedAt: Place, chain: string[]): Promise<CellmlDocument> {
    const bytes = await files.read(location).catch((error: unknown) => {
      throw fatalError(
        requestedAt,
        'file',
        `Cannot ${chain.length > 0 ? 'import' : 'read'} ${location}: ${messageOf(error)}`,
      );
    });
    if (bytes.length > LIMITS.fileBytes) {
      throw fatalError(
        requestedAt,
        'limit',
        `${location} is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB. Split the model with imports.`,
      );
    }
    const fault = whyNoText(location, bytes);
    if (fault) throw fatalError(requestedAt, 'file', fault);
    const document = readDocument(new SourceFile(location, decodeText(location, bytes)), findings);
    documents.set(location, document);
    for (const entry of document.imports) {
      entry.document = await follow(entry, document, [...chain, location]).catch(
        (error: unknown) => void findings.absorb(error),
      );
    }
    checkImportedNames(document, findings);
    return document;
  }

  async function follow(
    { href, place }: Import,
    { version }: CellmlDocument,
    chain: string[],
  ): Promise<CellmlDocument> {
    const target = files.resolve(href, place.source.location);
    if (chain.includes(target)) {
      const cycle = [...chain.slice(chain.indexOf(target)), target].join(' -> ');
      throw fatalError(
        place,
        sectionOf(version, '9.4.1', '2.2.3'),
        `The imports form a cycle: ${cycle}. Move what these files share into another.`,
      );
    }
    if (chain.length > LIMITS.importDepth || documents.size > LIMITS.importedFiles) {
      throw fatalError(
        place,
        'limit',
        `Imports go beyond the limit of ${LIMITS.importDepth} levels or ${LIMITS.importedFiles} files. Join some of the files.`,
      );
    }
    return documents.get(target) ?? read(target, place, chain);
  }

  await read(location, { source: new SourceFile(location, ''), offset: 0 }, []);
  return [...documents.values()];
}

function checkImportedNames(document: CellmlDocument, findings: Findings): void {
  for (const kind of ['components', 'units'] as const) {
    for (const entry of document[kind].values()) {
      if (!isImported(entry) || !entry.from.document) continue;
      const offered = entry.from.document[kind];
      if (offered.has(entry.reference)) continue;
      findings.invalid(
        entry.place,
        kind === 'units'
          ? sectionOf(document.version, '5.4.2', '2.3.2')
          : sectionOf(document.version, '3.4.2.3', '2.4.2'),
        `"${entry.reference}" is not among the ${kind} of ${entry.from.href}. ${findings.suggest(entry.reference, offered) || 'Import it from another file.'}`,
      );
    }
  }
}
