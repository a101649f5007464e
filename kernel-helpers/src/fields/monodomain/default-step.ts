import { CoupledModels, fieldsFor } from '../coupling/coupled-models';
import type { Placement } from '../coupling/placement';

/** In ms, and in mV. */
const [LONGEST_STEP, SHORTEST_STEP, TRIAL_STEP, TRIAL_SPAN] = [0.01, 0.01 / 64, 0.001, 1.5];
const [KICK_TO, MOST_RISE] = [-30, 4];
const TRIED_POINTS = 16;

/**
 * The longest step, halved until the steepest upstroke rises by at most 4 mV in it. The upstrokes are those of a few
 * cells of each placement, set off alone. Their voltage must be in mV.
 */
export function defaultStep(placements: readonly Placement[], count: number): number {
  const tried = placements.map(({ points, ...rest }) => {
    const length = Math.min(points.length, TRIED_POINTS);
    return {
      ...rest,
      points: Int32Array.from(
        { length },
        (_, i) => points[Math.round((i * (points.length - 1)) / Math.max(1, length - 1))],
      ),
    };
  });
  if (tried.length === 0) return LONGEST_STEP;
  const cells = new CoupledModels(tried, fieldsFor(tried, count));
  const points = tried.flatMap((each) => [...each.points]);
  const voltage = cells.fields.V.fill(KICK_TO);
  cells.fields.stimulus.fill(0);
  let steepest = 0;
  for (let time = 0; time < TRIAL_SPAN; time += TRIAL_STEP) {
    const before = points.map((point) => voltage[point]);
    cells.advance(time, TRIAL_STEP);
    points.forEach((point, i) => (steepest = Math.max(steepest, (voltage[point] - before[i]) / TRIAL_STEP || 0)));
  }
  let step = LONGEST_STEP;
  while (step * steepest > MOST_RISE && step > SHORTEST_STEP) step /= 2;
  return step;
}
