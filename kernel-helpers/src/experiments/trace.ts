import { csvLine } from '../csv';
import { PhysiobookError } from '../errors';
import { suggestNearest } from '../nearest';

/** A named list of numbers. */
export interface Column {
  name: string;
  units: string;
  values: Float64Array;
}

export function findColumn<Named extends { name: string }>(columns: readonly Named[], name: string): Named {
  const column = columns.find((candidate) => candidate.name === name);
  if (column) return column;
  throw new PhysiobookError(
    `There is no column "${name}". ${suggestNearest(
      name,
      columns.map((candidate) => candidate.name),
    )}`.trim(),
  );
}

/** Variables over time. A model without states gives one row, and no `time`. */
export class Trace {
  constructor(
    readonly time: Column | undefined,
    readonly variables: readonly Column[],
  ) {}

  get length(): number {
    return this.columns.at(0)?.values.length ?? 0;
  }

  /** The time first, then the variables. */
  get columns(): Column[] {
    return this.time ? [this.time, ...this.variables] : [...this.variables];
  }

  /** A variable's values, under the name that it was logged by. */
  column(name: string): Float64Array {
    return findColumn(this.columns, name).values;
  }

  /** The part from one time to another, both included. */
  between(from: number, to: number): Trace {
    const times = this.time?.values;
    if (!times) return this;
    const part = (column: Column): Column => ({
      ...column,
      values: column.values.filter((_, row) => times[row] >= from && times[row] <= to),
    });
    return new Trace(this.time && part(this.time), this.variables.map(part));
  }

  /** The lines of a CSV file, with a header. */
  *csvLines(): Iterable<string> {
    const { columns, length } = this;
    yield csvLine(columns.map(({ name }) => name));
    for (let row = 0; row < length; row++) yield csvLine(columns.map(({ values }) => values[row]));
  }
}
