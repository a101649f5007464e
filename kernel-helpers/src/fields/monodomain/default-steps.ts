// Steps that suit the cells, found by setting a few of them off alone. Times are in ms, and voltages must be in mV.
import { PhysiobookError } from '../../errors';
import { CoupledModels, fieldsFor } from '../coupling/coupled-models';
import type { Placement } from '../coupling/placement';

const KICK_TO = -30;
const TRIED_POINTS = 4;
export const LONGEST_STEP = 0.01;
const UPSTROKE = { span: 1.5, step: 0.001, mostRise: 4, shortestStep: LONGEST_STEP / 64 };
const BEAT = { interval: 10, longest: 300, tolerance: 0.05, shortestStep: 1e-5 };

export class LoneCells {
  private readonly cells: CoupledModels;
  private readonly points: number[];

  constructor(placements: readonly Placement[], count: number) {
    const tried = placements.map(({ points, ...rest }) => {
      const length = Math.min(points.length, TRIED_POINTS);
      const spread = (_: unknown, i: number): number =>
        points[Math.round((i * (points.length - 1)) / Math.max(1, length - 1))];
      return { ...rest, points: Int32Array.from({ length }, spread) };
    });
    this.points = tried.flatMap(({ points }) => [...points]);
    this.cells = new CoupledModels(tried, { stimulus: new Float64Array(count), ...fieldsFor(tried, count) });
    this.cells.fields.stimulus.fill(0);
    this.cells.save();
  }

  /** The longest step, halved until the steepest upstroke rises by little in it. */
  step(): number {
    const rows = this.run(UPSTROKE.span / UPSTROKE.step, UPSTROKE.step, 1);
    const rises = rows.slice(1).flatMap((row, k) => row.map((voltage, i) => voltage - rows[k][i] || 0));
    const steepest = rises.reduce((a, b) => Math.max(a, b)) / UPSTROKE.step;
    let step = LONGEST_STEP;
    while (step * steepest > UPSTROKE.mostRise && step > UPSTROKE.shortestStep) step /= 2;
    return step;
  }

  /** Halves a step until halving it again hardly changes a beat. Stiff buffers and Markov chains need far less than an upstroke. */
  cellStep(longest: number, end: number): number {
    const samples = Math.ceil(Math.min(end, BEAT.longest) / BEAT.interval);
    const beatWith = (step: number): number[] =>
      this.run(samples, BEAT.interval, Math.ceil(BEAT.interval / step - 1e-9)).flat();
    for (let step = longest, coarse = beatWith(step); step > BEAT.shortestStep; step /= 2) {
      const fine = beatWith(step / 2);
      if (fine.every((voltage, i) => Math.abs(voltage - coarse[i]) <= BEAT.tolerance)) return step;
      coarse = fine;
    }
    throw new PhysiobookError(
      `cells: a lone cell is not solved well by any step down to ${BEAT.shortestStep} ms. Check "set", or give "cellStep".`,
    );
  }

  /** The voltages after each interval. It ends early at one that is not finite. */
  private run(intervals: number, interval: number, steps: number): number[][] {
    const { cells, points } = this;
    const voltage = cells.fields.V.fill(KICK_TO);
    const rows = Array.from({ length: intervals }, () => points.map(() => NaN));
    cells.restore();
    for (let k = 0; k < intervals && points.every((point) => Number.isFinite(voltage[point])); k++) {
      cells.advance(k * interval, interval, steps);
      rows[k] = points.map((point) => voltage[point]);
    }
    return rows;
  }
}
