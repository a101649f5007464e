// Synapse's rules for what it stores. The client checks them before it sends, and the hub when it receives.
import { PhysiobookError } from '../errors';
import type { Reference, TypedValues } from './protocol';

export const SYNAPSE_LIMITS = {
  nameLength: 256,
  descriptionLength: 1000,
  versions: 15_000,
  depth: 50,
  annotationKeys: 100,
  annotationValues: 100,
  annotationCharacters: 500,
  leastPartBytes: 5 * 2 ** 20,
  mostPartBytes: 5 * 2 ** 30,
  parts: 10_000,
  fileBytes: 5 * 2 ** 40,
};

const FORBIDDEN_IN_NAMES = /[^A-Za-z0-9 _.,+'()-]/gu;
const ID = /^syn(\d{1,15})(?:\.([1-9]\d{0,8}))?$/i;

export const isSynapseId = (text: string): boolean => ID.test(text.trim());

export function parseId(id: string): Reference {
  const [, number, version] = ID.exec(String(id).trim()) ?? [];
  if (!number)
    throw new PhysiobookError(`"${id}" is no Synapse id. Give one such as syn123, or syn123.4 for a version.`);
  return { targetId: `syn${number}`, ...(version && { targetVersionNumber: Number(version) }) };
}

/** The nearest name that Synapse takes. */
export const allowedName = (name: string): string =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(FORBIDDEN_IN_NAMES, '_')
    .slice(-SYNAPSE_LIMITS.nameLength)
    .trim()
    .replace(/^\.*$/, '_');

export function checkName(name: string): void {
  const forbidden = name.match(FORBIDDEN_IN_NAMES);
  if (forbidden) {
    throw new PhysiobookError(
      `The name ${JSON.stringify(name)} holds ${JSON.stringify(forbidden[0])}. Synapse allows only A to Z, a to z, digits, spaces and _ . , + ' ( ) -. Try "${allowedName(name)}".`,
    );
  }
  if (name.trim() === '' || name.length > SYNAPSE_LIMITS.nameLength)
    throw new PhysiobookError(
      `A name has ${name.trim().length} characters. Give from 1 to ${SYNAPSE_LIMITS.nameLength}.`,
    );
}

export function checkDescription(description = ''): void {
  if (description.length > SYNAPSE_LIMITS.descriptionLength) {
    throw new PhysiobookError(
      `The description has ${description.length} characters. Shorten it to ${SYNAPSE_LIMITS.descriptionLength}.`,
    );
  }
}

const isLong = (text: string): boolean =>
  /^[-+]?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);

const IS_OF_TYPE: Record<TypedValues['type'], (text: string) => boolean> = {
  STRING: () => true,
  BOOLEAN: (text) => /^(true|false)$/i.test(text),
  LONG: isLong,
  TIMESTAMP_MS: isLong,
  DOUBLE: (text) => /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|nan|inf|infinity)$/i.test(text),
};

export function checkAnnotations(annotations: Record<string, TypedValues>): void {
  const { annotationKeys, annotationValues, annotationCharacters, nameLength } = SYNAPSE_LIMITS;
  const entries = Object.entries(annotations);
  if (entries.length > annotationKeys)
    throw new PhysiobookError(`There are ${entries.length} annotations. Keep at most ${annotationKeys}.`);
  for (const [key, { type, value }] of entries) {
    const refuse = (fault: string): never => {
      throw new PhysiobookError(`The annotation ${JSON.stringify(key)} ${fault}`);
    };
    if (!/^[\w.]+$/.test(key) || key.length > nameLength)
      refuse(`has a name that Synapse refuses. Use up to ${nameLength} letters, digits, "_" and ".".`);
    if (value.length > annotationValues) refuse(`has ${value.length} values. Keep at most ${annotationValues}.`);
    if (type === 'STRING' && value.join('').length > annotationCharacters)
      refuse(`has ${value.join('').length} characters. Shorten it to ${annotationCharacters}.`);
    const wrong = value.find((text) => !IS_OF_TYPE[type](text));
    if (wrong !== undefined) refuse(`has the value "${wrong}", which is no ${type}. Correct the value or the type.`);
  }
}
