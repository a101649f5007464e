// A table of numbers, however it was saved: any usual separator, decimal commas, a title and a header or neither.
import { isReal } from '../cellml/numbers';
import { PhysiobookError } from '../errors';
import { SEPARATORS, rowsOf, type Row } from '../files/table-rows';

export interface TextFile {
  name: string;
  text: string;
}

/** A spreadsheet's errors, such as #DIV/0!, are no comments. */
const COMMENT = /^#(?![A-Z/\d]+[!?]|N\/A)/;

function numberIn(cell = ''): number {
  const written = cell.normalize('NFKC').replace('\u2212', '-').replace(',', '.');
  return isReal(written) ? Number(written) : NaN;
}

const numbersIn = ({ cells }: Row): number => cells.filter((cell) => !Number.isNaN(numberIn(cell))).length;

function splitRows(text: string): Row[] {
  const spaced = text.split('\n').map((line, i) => ({ line: i + 1, cells: line.trim().split(/\s+/) }));
  const candidates = SEPARATORS.map((separator) => {
    try {
      return rowsOf(text, separator);
    } catch {
      return [];
    }
  }).toSpliced(
    -1,
    0,
    spaced.filter(({ cells }) => cells[0] !== ''),
  );
  const scores = candidates.map((rows) => rows.filter((row) => numbersIn(row) >= 2).length);
  return candidates[scores.indexOf(Math.max(...scores))].filter(({ cells }) => !COMMENT.test(cells[0]));
}

export class NumberTable {
  readonly rows: Row[];
  readonly header: Row | undefined;
  private readonly name: string;

  constructor({ name, text }: TextFile) {
    const rows = splitRows(text);
    const first = rows.findIndex((row) => numbersIn(row) > 0);
    if (first < 0)
      throw new PhysiobookError(`${name}: this holds no table of numbers. Save it as CSV, and close every quote.`);
    [this.name, this.rows] = [name, rows.slice(first)];
    const isHeader =
      rows[first - 1]?.cells.filter(Boolean).length >=
      Math.min(3, numbersIn(rows[first]) + 1, rows[first].cells.length);
    this.header = isHeader ? rows[first - 1] : undefined;
  }

  placeOf({ line }: Row): string {
    return `${this.name}:${line}`;
  }

  /** By its heading, of which only letters and digits count; without a header, the column `usual`. It may be -1. */
  find(heading: RegExp, usual = -1): number {
    return (
      this.header?.cells.findIndex((cell) =>
        heading.test(
          cell
            .normalize('NFKC')
            .toLowerCase()
            .replace(/[^a-z\d]/g, ''),
        ),
      ) ?? usual
    );
  }

  /** Reads a column that has to be there. */
  reader(what: string, heading: RegExp, usual?: number): (row: Row) => number {
    const column = this.find(heading, usual);
    if (column >= 0) return (row) => this.numberAt(row, column, what);
    throw new PhysiobookError(
      `${this.placeOf(this.header ?? this.rows[0])}: there is no column "${what}". Add it, under that heading.`,
    );
  }

  numberAt(row: Row, column: number, what: string): number {
    const value = numberIn(row.cells[column]);
    if (Number.isFinite(value)) return value;
    throw new PhysiobookError(
      `${this.placeOf(row)}: ${what} is "${row.cells[column] ?? ''}". Give a number in column ${column + 1}.`,
    );
  }
}
