import { isReal } from '../cellml/numbers';
import { PhysiobookError } from '../errors';
import { readTextFile } from '../files/local-files';
import { SEPARATORS, rowsOf, type Row } from '../files/table-rows';
import { matchColumns, missingColumn } from '../genetics/designs/table';

/** The header is looked for this far down, below any title. */
const MOST_TITLE_ROWS = 50;

function findHeader(
  path: string,
  text: string,
  loci: readonly string[],
): { delimiter: string; header: Row; columns: number[] } {
  const candidates = SEPARATORS.flatMap((delimiter) => {
    let rows: Row[];
    try {
      rows = rowsOf(text, delimiter, MOST_TITLE_ROWS);
    } catch {
      return [];
    }
    return rows.map((header) => ({
      delimiter,
      header,
      columns: matchColumns(header.cells, loci, `${path}:${header.line}`),
    }));
  });
  const missing = ({ columns }: { columns: number[] }): number => columns.filter((column) => column < 0).length;
  const best = candidates
    .sort((a, b) => missing(a) - missing(b) || (missing(a) && b.header.cells.length - a.header.cells.length))
    .at(0);
  if (!best)
    throw new PhysiobookError(
      `${path}: this holds no table that can be read. Save it as CSV, with a header, and close every quote.`,
    );
  if (missing(best) > 0)
    throw missingColumn(`${path}:${best.header.line}`, loci[best.columns.indexOf(-1)], best.header.cells);
  return best;
}

/** Reads genotypes from a table with a column for each locus. Other columns, such as an id, are ignored. */
export function readGenotypeCsv(path: string, loci: readonly string[]): number[][] {
  const text = readTextFile(path);
  const { delimiter, header, columns } = findHeader(path, text, loci);
  let rows: Row[];
  try {
    rows = rowsOf(text, delimiter).filter(({ line }) => line > header.line);
  } catch (error) {
    throw new PhysiobookError(
      `${path}:${(error as { lines?: number }).lines}: a quote is never closed. Close or remove it.`,
    );
  }
  if (rows.length === 0)
    throw new PhysiobookError(`${path}: there are no genotypes below the header. Add a row for each individual.`);
  return rows.map(({ line, cells }) => {
    if (cells.findLastIndex(Boolean) >= header.cells.length) {
      throw new PhysiobookError(
        `${path}:${line}: this row has more cells than the header. If it has decimal commas, separate the cells with semicolons.`,
      );
    }
    return columns.map((column) => {
      const written = (cells.at(column) ?? '').normalize('NFKC').replace(',', '.');
      if (isReal(written) && Number(written) >= 0 && Number(written) <= 2) return Number(written);
      throw new PhysiobookError(
        `${path}:${line}: ${header.cells[column]} is "${cells.at(column) ?? ''}". Give the number of high alleles, from 0 to 2, or remove the row.`,
      );
    });
  });
}
