import { toJSONSchema, type ZodType } from 'zod';
import { toDotPath, type $ZodIssue } from 'zod/v4/core';
import { PhysiobookError } from '../errors';
import { suggestNearest } from '../nearest';

/** The fields that any part of a JSON Schema has, to suggest from. */
function fieldNames(schema: unknown): string[] {
  if (typeof schema !== 'object' || schema === null) return [];
  const own = 'properties' in schema ? Object.keys(schema.properties as object) : [];
  return [...own, ...Object.values(schema).flatMap(fieldNames)];
}

function explain(schema: ZodType, issue: $ZodIssue, root: PropertyKey[]): string[] {
  const fullPath = [...root, ...issue.path];
  const path = toDotPath(fullPath);
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const known = new Set(fieldNames(toJSONSchema(schema, { unrepresentable: 'any' })).filter((name) => name !== key));
    return [
      `${path ? `${path}.` : ''}${key}: there is no such field here. Remove or correct it. ${suggestNearest(key, known)}`,
    ];
  }
  if (fullPath.includes('data'))
    return [`${path}: data must be plain JSON. Turn typed arrays into arrays, and leave out functions and NaN.`];
  // Of a field's possible forms, the first that has the right type is the one that was meant.
  const meant =
    issue.code === 'invalid_union'
      ? issue.errors.find((issues) =>
          issues.every((inner) => inner.path.length > 0 || !/^invalid_(type|value)$/.test(inner.code)),
        )
      : undefined;
  if (meant) return meant.flatMap((inner) => explain(schema, inner, fullPath));
  const message = issue.message
    .replace(/^Invalid (input: |option: |discriminator value\. )/, '')
    .replace(/^Expected/, 'expected');
  return [`${path || 'the top level'}: ${issue.input === undefined ? 'this field is missing. Add it' : message}.`];
}

/** Checks a value against a schema. The message names each wrong field, as `root` and its path. */
export function validate<T>(schema: ZodType<T>, value: unknown, origin: string, ...root: string[]): T {
  const parsed = schema.safeParse(value, { reportInput: true, jitless: true });
  if (parsed.success) return parsed.data;
  throw new PhysiobookError(
    parsed.error.issues.flatMap((issue) => explain(schema, issue, root).map((text) => `${origin}: ${text}`)).join('\n'),
  );
}
