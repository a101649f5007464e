import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { SourceFile } from '../cellml/issues';
import { PhysiobookError } from '../errors';

/** JSON as people write it, with comments and trailing commas. */
export function parseJson(path: string, text: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return value;
  const { line, column } = new SourceFile(path, text).locate(errors[0].offset);
  const token = text.slice(errors[0].offset, errors[0].offset + Math.min(errors[0].length, 20));
  const fault = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new PhysiobookError(
    `${path}:${line}:${column}: this is not valid JSON (${fault}${token && ` at ${token}`}). Check the commas, the brackets and the straight double quotes.`,
  );
}
