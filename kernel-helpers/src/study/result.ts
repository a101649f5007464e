import { csvLine } from '../csv';
import { PhysiobookError } from '../errors';
import { findColumn, type Column } from '../experiments/trace';
import type { StudyInputs } from './inputs';
import type { Origin } from './origin';
import type { ColumnGroup, ColumnInfo, Failure, Shard } from './shard';

export interface ResultColumn extends Column {
  group: ColumnGroup;
}

const SUCCEEDED = 'ok';
const ROWS_AT_A_TIME = 4096;
const MOST_VALUES = 5e8;

export const csvHeader = (columns: readonly ColumnInfo[]): string =>
  csvLine([...columns.map(({ name }) => name), 'status']);

export function* csvRows({ first, count, values, failures }: Shard): Iterable<string> {
  const width = values.length / count;
  const reasons = new Map(failures.map(({ individual, reason }) => [individual, reason]));
  for (let row = 0; row < count; row++)
    yield csvLine([...values.subarray(row * width, (row + 1) * width), reasons.get(first + row) ?? SUCCEEDED]);
}

/** A study's table: a row for each individual. One that failed has NaN for its phenotypes, and an entry in `failures`. */
export class StudyResult<Summary = unknown> {
  readonly columns: readonly ResultColumn[];
  readonly failures: readonly Failure[];
  /** What the study's own `summary` function returned. */
  readonly summary!: Summary;
  /** @internal */
  declare readonly origin: Origin;
  /** @internal A result that was read from a file has none. */
  declare readonly inputs?: StudyInputs;

  /** @internal */
  constructor(columns: readonly ResultColumn[], failures: readonly Failure[], origin: Origin, inputs?: StudyInputs) {
    this.columns = columns;
    this.failures = failures;
    // Not enumerable, so that a notebook does not print the whole model.
    Object.defineProperties(this, { origin: { value: origin }, inputs: { value: inputs } });
  }

  get length(): number {
    return this.columns[0].values.length;
  }

  /** A phenotype by its name, a parameter by its id, or a locus as `genotype:` and its name. */
  column(name: string): Float64Array {
    return findColumn(this.columns, name).values;
  }

  /** One individual, by column name. */
  row(index: number): Record<string, number> {
    return Object.fromEntries(this.columns.map(({ name, values }) => [name, values[index]]));
  }

  rows(): Record<string, number>[] {
    return Array.from({ length: this.length }, (_, index) => this.row(index));
  }

  /** The lines of a CSV file, with a header and a last column, `status`. */
  *csvLines(): Iterable<string> {
    yield csvHeader(this.columns);
    for (const shard of shardsOf(this)) yield* csvRows(shard);
  }
}

export function* shardsOf({ columns, failures, length }: StudyResult): Iterable<Shard> {
  for (let first = 0, failed = 0; first < length; first += ROWS_AT_A_TIME) {
    const count = Math.min(ROWS_AT_A_TIME, length - first);
    const values = new Float64Array(count * columns.length).map(
      (_, i) => columns[i % columns.length].values[first + Math.floor(i / columns.length)],
    );
    const from = failed;
    while (failed < failures.length && failures[failed].individual < first + count) failed++;
    yield { first, count, values, failures: failures.slice(from, failed) };
  }
}

/** Gathers shards into a result. */
export class Collector {
  private readonly columns: ResultColumn[];
  private readonly failures: Failure[] = [];

  constructor(
    info: readonly ColumnInfo[],
    individuals: number,
    private readonly origin: Origin,
    private readonly inputs?: StudyInputs,
  ) {
    if (individuals * info.length > MOST_VALUES) {
      throw new PhysiobookError(
        `${individuals} rows of ${info.length} columns are too many to hold in memory. Run it with "physiobook study FILE --out results.h5".`,
      );
    }
    this.columns = info.map((column) => ({ ...column, values: new Float64Array(individuals) }));
  }

  add({ first, values, failures }: Shard): void {
    const { columns } = this;
    for (let i = 0; i < values.length; i++)
      columns[i % columns.length].values[first + Math.floor(i / columns.length)] = values[i];
    this.failures.push(...failures);
  }

  finish(): StudyResult {
    return new StudyResult(this.columns, this.failures, this.origin, this.inputs);
  }
}
