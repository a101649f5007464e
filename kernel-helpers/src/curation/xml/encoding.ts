// Between a file's bytes and its text, without losing a byte.
import { PhysiobookError } from '../../errors';
import { checkIsText, encodingOf } from '../../text';

export interface Encoding {
  encode(text: string): Uint8Array;
  /** Whether new text may hold this character as it is, and not as a reference. */
  allows(character: string): boolean;
}

const DECLARED = /^(?:\ufeff|\u00ef\u00bb\u00bf)?\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/;
const isAscii = (character: string): boolean => character < '\x7f';
const decodeWith = (label: string, bytes: Uint8Array): string =>
  new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);

function encodeUnicode(label: string, text: string): Uint8Array {
  if (label === 'utf-8') return new TextEncoder().encode(text);
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), label === 'utf-16le');
  return new Uint8Array(view.buffer);
}

/** The character of each byte, or `undefined` if the encoding takes more than a byte for some. */
function characterTable(label: string): string[] | undefined {
  try {
    const decoder = new TextDecoder(/^utf/i.test(label) ? 'windows-1252' : label);
    if (/^(big5|euc|gb|iso-2022|shift)/.test(decoder.encoding)) return undefined;
    // A stream takes Node past a shortcut that reads Windows-1252 as Latin-1. A byte with no meaning gets a private one.
    const table = [
      ...decoder.decode(
        Uint8Array.from({ length: 256 }, (_, byte) => byte),
        { stream: true },
      ),
    ];
    return table.map((character, byte) => (character === '\ufffd' ? String.fromCharCode(0xf700 + byte) : character));
  } catch {
    return undefined;
  }
}

function singleByte(name: string, bytes: Uint8Array): { text: string; encoding: Encoding } {
  const label = DECLARED.exec(String.fromCharCode(...bytes.subarray(0, 200)))?.[1] ?? 'utf-8';
  // Whichever way a file with both were read, some of its text would be wrong.
  const asUtf8 = new TextDecoder().decode(bytes);
  if (/^utf/i.test(label) && /[\u0080-\ufffc]/.test(asUtf8)) {
    const line = asUtf8.split('\ufffd')[0].split(/\r\n?|\n/).length;
    throw new PhysiobookError(
      `${name}:${line}: this line has a byte that is not UTF-8, unlike the rest of the file. Retype that character.`,
    );
  }
  const table = characterTable(label);
  if (!table)
    throw new PhysiobookError(`${name} is in the encoding ${label}, which cannot be edited safely. Save it as UTF-8.`);
  const byteOf = new Map(table.map((character, byte) => [character, byte]));
  const refuse = (character: string): never => {
    throw new PhysiobookError(
      `The encoding of ${name} has no "${character}", which a name would need. Save the file as UTF-8.`,
    );
  };
  const encode = (text: string): Uint8Array =>
    Uint8Array.from(text, (character) => byteOf.get(character) ?? refuse(character));
  return { text: Array.from(bytes, (byte) => table[byte]).join(''), encoding: { encode, allows: isAscii } };
}

/** As for models, the bytes decide. Where the declaration says otherwise, new text is written so that both readings agree. */
export function decodeExactly(name: string, bytes: Uint8Array): { text: string; encoding: Encoding } {
  checkIsText(name, bytes);
  const label = encodingOf(bytes);
  let text: string;
  try {
    text = decodeWith(label, bytes);
  } catch {
    return singleByte(name, bytes);
  }
  const isAsDeclared = label.startsWith(DECLARED.exec(text)?.[1].toLowerCase() ?? '');
  return {
    text,
    encoding: { encode: (changed) => encodeUnicode(label, changed), allows: isAsDeclared ? () => true : isAscii },
  };
}
