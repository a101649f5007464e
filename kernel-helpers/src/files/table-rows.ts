import { parse } from 'csv-parse/sync';

/** The comma comes last, since with any other separator it may be a decimal mark. */
export const SEPARATORS = ['\t', ';', '|', ','];

export interface Row {
  line: number;
  cells: string[];
}

/** The rows that are not blank; with `to`, only the first so many. It throws at a quote that is never closed. */
export function rowsOf(text: string, delimiter: string, to?: number): Row[] {
  const rows: Row[] = [];
  parse(text, {
    delimiter,
    to,
    relax_column_count: true,
    relax_quotes: true,
    on_record(cells: string[], { lines }) {
      if (cells.some((cell) => cell.trim() !== '')) rows.push({ line: lines, cells: cells.map((cell) => cell.trim()) });
      return to === undefined ? null : cells;
    },
  });
  return rows;
}
