import { join } from 'node:path';
import type { Content } from '../files/hashes';
import type { Origin } from '../study/origin';
import { openResultFile, type ResultWriter } from '../study/result-file';
import type { ColumnInfo, Shard } from '../study/shard';
import { resultPicture } from '../views/svg/scatter';
import { RESULT_NAME, TABLE_NAME } from './record';

const MOST_PICTURED_ROWS = 20_000;

/** The files that a study's table is published as. It takes shards, so a table of any size passes through. */
export class StudyOutputs implements ResultWriter {
  individuals = 0;
  failures = 0;
  private readonly sample: number[][];

  private constructor(
    private readonly folder: string,
    private readonly columns: readonly ColumnInfo[],
    private readonly everyNth: number,
    private readonly writers: ResultWriter[],
  ) {
    this.sample = columns.map(() => []);
  }

  static async open(
    folder: string,
    columns: readonly ColumnInfo[],
    rows: number,
    origin: Origin,
  ): Promise<StudyOutputs> {
    return new StudyOutputs(folder, columns, Math.ceil(rows / MOST_PICTURED_ROWS), [
      await openResultFile(join(folder, RESULT_NAME), 'hdf5', columns, origin),
      await openResultFile(join(folder, TABLE_NAME), 'csv', columns, origin),
    ]);
  }

  add(shard: Shard): void {
    const { first, count, values, failures } = shard;
    for (const writer of this.writers) writer.add(shard);
    this.individuals += count;
    this.failures += failures.length;
    for (let row = 0; row < count; row++)
      if ((first + row) % this.everyNth === 0)
        this.sample.forEach((column, i) => column.push(values[row * this.sample.length + i]));
  }

  finish(): void {
    for (const writer of this.writers) writer.finish();
  }

  discard(): void {
    for (const writer of this.writers) writer.discard();
  }

  /** The result itself comes first. */
  files(): [string, Content][] {
    const picture = resultPicture(
      this.columns.map((column, i) => ({ ...column, values: Float64Array.from(this.sample[i]) })),
    );
    return [
      ...[RESULT_NAME, TABLE_NAME].map((name): [string, Content] => [name, { file: join(this.folder, name) }]),
      ['scatter-matrix.svg', Buffer.from(picture)],
    ];
  }
}
