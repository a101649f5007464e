import { PhysiobookError } from '../errors';
import type { TypedValues } from './protocol';

type Scalar = string | boolean | number | bigint | Date;

/** Whole numbers are stored as LONG, other numbers as DOUBLE, and dates as TIMESTAMP_MS. */
export type AnnotationValues = Record<string, Scalar | readonly Scalar[]>;

function typeOf(key: string, value: Scalar): TypedValues['type'] {
  if (typeof value === 'string') return 'STRING';
  if (typeof value === 'boolean') return 'BOOLEAN';
  if (value instanceof Date) return 'TIMESTAMP_MS';
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return 'LONG';
  if (typeof value === 'number') return 'DOUBLE';
  throw new PhysiobookError(
    `The annotation "${key}" cannot be stored. Give text, a number, a boolean, a date or a list.`,
  );
}

export function encodeAnnotations(annotations: AnnotationValues): Record<string, TypedValues> {
  const entries = Object.entries(annotations).map(([key, given]): [string, TypedValues] => {
    const values = [given].flat();
    const types = new Set(values.map((value) => typeOf(key, value)));
    if (types.has('DOUBLE')) types.delete('LONG');
    if (types.size > 1) throw new PhysiobookError(`The annotation "${key}" mixes types. Give values of one type.`);
    const [type = 'STRING'] = types;
    return [key, { type, value: values.map((value) => String(value instanceof Date ? value.getTime() : value)) }];
  });
  return Object.fromEntries(entries);
}

const DECODE: Record<TypedValues['type'], (text: string) => Scalar> = {
  STRING: (text) => text,
  BOOLEAN: (text) => text.toLowerCase() === 'true',
  LONG: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  DOUBLE: (text) => Number(text.replace(/inf(inity)?/i, 'Infinity')),
  TIMESTAMP_MS: (text) => new Date(Number(text)),
};

/** A single value stands alone, and any other number of them in a list. */
export function decodeAnnotations(annotations: Record<string, TypedValues>): AnnotationValues {
  return Object.fromEntries(
    Object.entries(annotations).map(([key, { type, value }]) => [
      key,
      value.length === 1 ? DECODE[type](value[0]) : value.map(DECODE[type]),
    ]),
  );
}
