// Between a manifest's references and paths within its folder.
import { iri, type Term } from '../rdf/terms';
import { percentDecoded } from '../../text';

/** No file can spell this by chance, so a reference that climbs out of the folder cannot come back into it. */
export const FOLDER_BASE = 'file:///8f1c6a52-curated/';

export const baseOf = (path: string): string => FOLDER_BASE + path.split('/').map(encodeURIComponent).join('/');
export const termOfPath = (path: string): Term => iri(baseOf(path));
export const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));
export const nameIn = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** `undefined` for anything but a file or folder within the manifest's. */
export function pathOfTerm({ kind, value }: Term): string | undefined {
  if (kind !== 'iri' || !value.startsWith(FOLDER_BASE) || /[#?]/.test(value)) return undefined;
  if (value === FOLDER_BASE) return '';
  const segments = value.slice(FOLDER_BASE.length).replace(/\/$/, '').split('/').map(percentDecoded);
  return segments.some((segment) => /^\.{0,2}$|[/\\\p{Cc}]/u.test(segment)) ? undefined : segments.join('/');
}
