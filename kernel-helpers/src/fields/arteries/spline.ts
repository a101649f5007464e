import { PhysiobookError } from '../../errors';
import type { Inflow } from '../problem';

/** The natural cubic spline through some points (de Boor, "A Practical Guide to Splines", chapter 4). */
export function cubicSpline(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  const last = xs.length - 1;
  const [curvatures, carried] = [new Float64Array(xs.length), new Float64Array(xs.length)];
  for (let i = 1; i < last; i++) {
    const [before, after] = [xs[i] - xs[i - 1], xs[i + 1] - xs[i]];
    const pivot = 2 * (before + after) - before * carried[i - 1];
    carried[i] = after / pivot;
    curvatures[i] =
      (6 * ((ys[i + 1] - ys[i]) / after - (ys[i] - ys[i - 1]) / before) - before * curvatures[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) curvatures[i] -= carried[i] * curvatures[i + 1];
  let i = 0;
  return (x) => {
    while (i > 0 && x < xs[i]) i--;
    while (i < last - 1 && x > xs[i + 1]) i++;
    const width = xs[i + 1] - xs[i];
    const [a, b] = [(xs[i + 1] - x) / width, (x - xs[i]) / width];
    return (
      a * ys[i] +
      b * ys[i + 1] +
      (((a * a * a - a) * curvatures[i] + (b * b * b - b) * curvatures[i + 1]) * width * width) / 6
    );
  };
}

export interface Waveform {
  period: number;
  /** From this time on, it repeats. */
  repeatsFrom: number;
  at(time: number): number;
}

/** Follows the table from its first time, and then repeats its last period. */
export function waveformOf({ times, flows, period: given }: Inflow): Waveform {
  if (times.length !== flows.length)
    throw new PhysiobookError(
      `inflow: there are ${times.length} times and ${flows.length} flows. Give one flow for each time.`,
    );
  const backward = times.findIndex((time, i) => time <= times[i - 1]);
  if (backward >= 0)
    throw new PhysiobookError(
      `inflow: the time ${times[backward]} follows ${times[backward - 1]}. Put the times in rising order.`,
    );
  const xs = times.map((time) => time - times[0]);
  const end = xs[xs.length - 1];
  const period = given ?? end;
  const widest = xs.reduce((most, x, i) => Math.max(most, x - (xs[i - 1] ?? 0)), 0);
  if (period > end + 1.001 * widest)
    throw new PhysiobookError(`inflow: the table covers ${end} ms of a period of ${period}. Give a whole period.`);
  // Two more periods keep the spline's free end away from the part that is used. A period may be rounded in the file.
  const repeated = [...xs.keys()].filter((i) => xs[i] + period > end + 1e-4 * period);
  const again = <T>(value: (i: number, turn: number) => T): T[] =>
    [1, 2].flatMap((turn) => repeated.map((i) => value(i, turn)));
  const spline = cubicSpline(
    [...xs, ...again((i, turn) => xs[i] + turn * period)],
    [...flows, ...again((i) => flows[i])],
  );
  return {
    period,
    repeatsFrom: Math.max(0, end - period),
    at: (time) => spline(time <= end ? time : end + ((time - end) % period)),
  };
}
