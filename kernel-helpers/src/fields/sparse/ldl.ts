// Sparse LDLᵀ, row by row along the elimination tree (Davis, "Direct Methods for Sparse Linear Systems", 2006, ch. 4).
// There is no pivoting: the matrices here are definite or quasi-definite (Vanderbei, SIAM J Optim 5, 1995).
import { PhysiobookError } from '../../errors';
import type { Pattern, SymmetricMatrix } from './symmetric-matrix';

const MOST_ENTRIES = 150_000_000;

export class Ldl {
  private readonly parents: Int32Array;
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly lower: Float64Array;
  private readonly pivots: Float64Array;

  constructor(pattern: Pattern) {
    const size = pattern.order.length;
    const [parents, marks, starts] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(size + 1)];
    let entries = 0;
    for (let k = 0; k < size; k++) {
      marks[k] = k;
      for (let at = pattern.starts[k]; at < pattern.starts[k + 1]; at++) {
        for (let i = pattern.rows[at]; marks[i] !== k; i = parents[i]) {
          if (parents[i] < 0) parents[i] = k;
          marks[i] = k;
          starts[i + 1]++;
          entries++;
        }
      }
      if (entries > MOST_ENTRIES)
        throw new PhysiobookError(
          `mesh: solving for ${size} unknowns needs more than the limit of 1.8 GB. Use fewer elements.`,
        );
    }
    for (let k = 0; k < size; k++) starts[k + 1] += starts[k];
    [this.parents, this.starts] = [parents, starts];
    [this.rows, this.lower, this.pivots] = [new Int32Array(entries), new Float64Array(entries), new Float64Array(size)];
  }

  /** A singular matrix gives solutions that are not finite. */
  factor({ pattern, values }: SymmetricMatrix): void {
    const { parents, starts, rows, lower, pivots } = this;
    const size = pivots.length;
    const [row, reached, marks, ends] = [
      new Float64Array(size),
      new Int32Array(size),
      new Int32Array(size),
      starts.slice(),
    ];
    for (let k = 0; k < size; k++) {
      let top = size;
      marks[k] = k;
      for (let at = pattern.starts[k]; at < pattern.starts[k + 1]; at++) {
        let length = 0;
        row[pattern.rows[at]] = values[at];
        for (let i = pattern.rows[at]; marks[i] !== k; i = parents[i]) marks[(reached[length++] = i)] = k;
        while (length > 0) reached[--top] = reached[--length];
      }
      let pivot = row[k];
      row[k] = 0;
      for (; top < size; top++) {
        const i = reached[top];
        const value = row[i];
        const end = ends[i]++;
        row[i] = 0;
        for (let at = starts[i]; at < end; at++) row[rows[at]] -= lower[at] * value;
        rows[end] = k;
        lower[end] = value / pivots[i];
        pivot -= lower[end] * value;
      }
      pivots[k] = pivot;
    }
  }

  /** Drops the entries below a size. It cannot factor again afterwards. */
  prune(least: number): void {
    const { starts, rows, lower } = this;
    for (let k = 0, at = 0, kept = 0; k < this.pivots.length; k++) {
      for (; at < starts[k + 1]; at++) {
        if (Math.abs(lower[at]) < least) continue;
        rows[kept] = rows[at];
        lower[kept++] = lower[at];
      }
      starts[k + 1] = kept;
    }
  }

  /** Replaces a right side by the solution, both in the order of elimination. */
  solve(x: Float64Array): void {
    const { starts, rows, lower, pivots } = this;
    for (let k = 0; k < x.length; k++) {
      const value = x[k];
      for (let at = starts[k], end = starts[k + 1]; at < end; at++) x[rows[at]] -= lower[at] * value;
    }
    for (let k = x.length - 1; k >= 0; k--) {
      let value = x[k] / pivots[k];
      for (let at = starts[k], end = starts[k + 1]; at < end; at++) value -= lower[at] * x[rows[at]];
      x[k] = value;
    }
  }
}
