import { PhysiobookError } from './errors';

const AS_TEXT = 'Save it as plain text; a table, as CSV.';
/** What is given in place of a text file, by its first bytes. */
const OTHER_KINDS: [start: string, what: string][] = [
  [
    'PK\x03\x04',
    `a zip archive, such as an Excel, Word or COMBINE file. Unpack it, or save it as plain text; a table, as CSV.`,
  ],
  ['\xd0\xcf\x11\xe0', `an Office document. ${AS_TEXT}`],
  ['{\\rtf', `rich text. ${AS_TEXT}`],
  ['\x1f\x8b', 'compressed with gzip. Unpack it.'],
  ['\xff\xfe\0\0', 'in UTF-32. Save it as UTF-8.'],
  ['\0\0\xfe\xff', 'in UTF-32. Save it as UTF-8.'],
];

/** Why a file is no text that can be read, and what to do; `undefined` if it may be. */
export function whyNoText(name: string, bytes: Uint8Array): string | undefined {
  const first = String.fromCharCode(...bytes.subarray(0, 8));
  const [, what] = OTHER_KINDS.find(([start]) => first.startsWith(start)) ?? [];
  return what && `${name} is ${what}`;
}

export function checkIsText(name: string, bytes: Uint8Array): void {
  const reason = whyNoText(name, bytes);
  if (reason) throw new PhysiobookError(reason);
}

export function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/**
 * Decodes a text file however it was saved, and turns every line end into a line feed.
 * The bytes decide, not a declaration in the file: editors convert the one and leave the other.
 */
export function decodeText(name: string, bytes: Uint8Array): string {
  checkIsText(name, bytes);
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('latin1').decode(bytes).replace(/^\u00ef\u00bb\u00bf/, '');
  }
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Text with its percent escapes resolved, or as it is if one of them is faulty. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
