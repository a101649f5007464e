import { RDF } from '../../cellml/namespaces';

export const NAMESPACES = {
  rdf: RDF,
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  dc: 'http://purl.org/dc/elements/1.1/',
  dcterms: 'http://purl.org/dc/terms/',
  vCard: 'http://www.w3.org/2001/vcard-rdf/3.0#',
  cmeta: 'http://www.cellml.org/metadata/1.0#',
  bqs: 'http://www.cellml.org/bqs/1.0#',
  bqbiol: 'http://biomodels.net/biology-qualifiers/',
  bqmodel: 'http://biomodels.net/model-qualifiers/',
  pmr2: 'http://www.cellml.org/tools/pmr2/',
} as const;

export type KnownName = `${keyof typeof NAMESPACES}:${string}`;

export function expand(name: KnownName): string {
  const colon = name.indexOf(':');
  return NAMESPACES[name.slice(0, colon) as keyof typeof NAMESPACES] + name.slice(colon + 1);
}

/** With a well-known prefix, where one fits. */
export function abbreviate(iri: string): string {
  const [prefix, namespace] = Object.entries(NAMESPACES).find(([, known]) => iri.startsWith(known)) ?? [];
  return namespace ? `${prefix}:${iri.slice(namespace.length)}` : iri;
}

export interface Term {
  kind: 'iri' | 'blank' | 'literal';
  value: string;
  language?: string;
  datatype?: string;
}

export interface Triple {
  subject: Term;
  predicate: string;
  object: Term;
}

export const iri = (value: string): Term => ({ kind: 'iri', value });
export const literal = (value: string): Term => ({ kind: 'literal', value });

/** A blank node, or one of the `rdf:#…` names that older CellML tools wrote for one. */
export const isAnonymous = ({ kind, value }: Term): boolean =>
  kind === 'blank' || (kind === 'iri' && value.startsWith('rdf:#'));

/** A member's place in its container, from 1; and 0 for any other predicate. */
export const memberNumber = (predicate: string): number =>
  (predicate.startsWith(RDF) && Number(/^_([1-9]\d*)$/.exec(predicate.slice(RDF.length))?.[1])) || 0;

const codeOf = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
const ESCAPES: Record<string, string | undefined> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** As N-Triples writes it, which also tells terms apart. */
export function termText({ kind, value, language, datatype }: Term): string {
  if (kind === 'blank') return `_:${value}`;
  if (kind === 'iri') return `<${value.replace(/[\p{Cc}\s<>"{}|^`\\]/gu, codeOf)}>`;
  const quoted = `"${value.replace(/["\\\p{Cc}\u2028\u2029]/gu, (character) => ESCAPES[character] ?? codeOf(character))}"`;
  return quoted + (datatype ? `^^${termText(iri(datatype))}` : language ? `@${language}` : '');
}

export const tripleText = ({ subject, predicate, object }: Triple): string =>
  `${termText(subject)} ${termText(iri(predicate))} ${termText(object)} .`;

const REFERENCE_PARTS = /^([a-z][a-z0-9+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#[^]*)?$/i;

export const isAbsolute = (reference: string): boolean => /^[a-z][a-z0-9+.-]*:/i.test(reference);

/** RFC 3986, section 5.2. The URL class will not do, since it also changes how a reference is spelled. */
export function resolveIri(reference: string, base: string): string {
  if (isAbsolute(reference)) return reference;
  const [, , authority, path, query, fragment = ''] = REFERENCE_PARTS.exec(reference) as string[];
  const [, scheme = '', baseAuthority = '', basePath, baseQuery = ''] = REFERENCE_PARTS.exec(base) as string[];
  if (authority !== undefined) return scheme + reference;
  if (path === '') return scheme + baseAuthority + basePath + (query ?? baseQuery) + fragment;
  const folder = path.startsWith('/') ? '' : basePath.replace(/[^/]*$/, '') || (baseAuthority && '/');
  const segments: string[] = [];
  for (const segment of (folder + path).replace(/(?<=(^|\/)\.\.?)$/, '/').split('/')) {
    if (segment === '..' && segments.length > 1) segments.pop();
    if (segment !== '..' && segment !== '.') segments.push(segment);
  }
  return scheme + baseAuthority + segments.join('/') + (query ?? '') + fragment;
}

/** The shortest way to write an IRI in a file at `base`, so that the file can move. */
export function relativeIri(target: string, base: string): string {
  const [own, folder] = [base.replace(/#.*/, ''), base.replace(/[^/]*$/, '')];
  const candidates = [target.slice(own.length), target.slice(folder.length), `./${target.slice(folder.length)}`];
  return (
    (target.startsWith(folder) ? candidates.find((candidate) => resolveIri(candidate, base) === target) : undefined) ??
    target
  );
}
