import { dissectionOrder } from './dissection';

/** Where a symmetric matrix has entries: its upper triangle by columns, in the order of elimination. */
export interface Pattern {
  /** The unknown at each rank, and the rank of each unknown. */
  order: Int32Array;
  ranks: Int32Array;
  starts: Int32Array;
  /** Rising within a column, so the diagonal is its last. */
  rows: Int32Array;
}

/** `unknowns` lists those of each element, and `centres` says where the elements are. */
export function patternOf(
  size: number,
  unknowns: readonly (readonly number[])[],
  centres: readonly number[][],
): Pattern {
  const order = dissectionOrder(size, unknowns, centres);
  const ranks = new Int32Array(size);
  order.forEach((unknown, rank) => (ranks[unknown] = rank));
  const elementsOf = Array.from(order, (): number[] => []);
  unknowns.forEach((own, element) => own.forEach((unknown) => elementsOf[unknown]?.push(element)));
  const [starts, marks, rows] = [new Int32Array(size + 1), new Int32Array(size).fill(-1), [] as number[]];
  order.forEach((unknown, column) => {
    const found: number[] = [];
    for (const element of elementsOf[unknown]) {
      for (const other of unknowns[element]) {
        if (other < 0 || ranks[other] > column || marks[other] === column) continue;
        marks[other] = column;
        found.push(ranks[other]);
      }
    }
    starts[column + 1] = rows.push(...found.sort((a, b) => a - b));
  });
  return { order, ranks, starts, rows: Int32Array.from(rows) };
}

export class SymmetricMatrix {
  readonly values: Float64Array;

  constructor(readonly pattern: Pattern) {
    this.values = new Float64Array(pattern.rows.length);
  }

  diagonalAt(unknown: number): number {
    return this.pattern.starts[this.pattern.ranks[unknown] + 1] - 1;
  }

  /** Adds the symmetric part of an element's matrix, which is given row by row. Negative unknowns are left out. */
  addElement(unknowns: readonly number[], matrix: Float64Array): void {
    const { ranks, starts, rows } = this.pattern;
    const size = unknowns.length;
    for (let j = 0; j < size; j++) {
      if (unknowns[j] < 0) continue;
      const column = ranks[unknowns[j]];
      for (let i = 0; i < size; i++) {
        if (unknowns[i] < 0 || ranks[unknowns[i]] > column) continue;
        let low = starts[column];
        let high = starts[column + 1] - 1;
        while (low < high) {
          const middle = (low + high) >> 1;
          if (rows[middle] < ranks[unknowns[i]]) low = middle + 1;
          else high = middle;
        }
        this.values[low] += 0.5 * (matrix[i * size + j] + matrix[j * size + i]);
      }
    }
  }

  /** Both vectors are in the order of elimination. */
  multiply(x: Float64Array, into: Float64Array): void {
    const { values } = this;
    const { starts, rows } = this.pattern;
    for (let column = 0; column < x.length; column++) {
      const last = starts[column + 1] - 1;
      const own = x[column];
      let sum = values[last] * own;
      for (let at = starts[column]; at < last; at++) {
        sum += values[at] * x[rows[at]];
        into[rows[at]] += values[at] * own;
      }
      into[column] = sum;
    }
  }
}
