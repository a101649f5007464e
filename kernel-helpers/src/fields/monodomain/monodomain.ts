// The monodomain equation by Strang's splitting (Qu and Garfinkel, IEEE Trans Biomed Eng 46, 1999): half a step of
// diffusion, a step of the cells, and another half. The halves of successive steps are taken as one.
import { PhysiobookError } from '../../errors';
import { CoupledModels, fieldsFor, type Cells } from '../coupling/coupled-models';
import type { Placement } from '../coupling/placement';
import { pointsIn } from '../formula';
import { describeNode, type Mesh } from '../mesh/mesh';
import { nodePoints } from '../mesh/points';
import type { MonodomainProblem, Stimulus } from '../problem';
import { DEFAULT_FRAMES, MILLISECONDS, coordinateColumns, rounded, type Solver } from '../solver';
import { LONGEST_STEP, LoneCells } from './default-steps';
import { Diffusion } from './diffusion';
import { placeCells } from './place-cells';
import { conductionVelocity } from './velocity';

/** No membrane bears this, in mV, so it can only be an unstable step. */
const LARGEST_VOLTAGE = 1000;
/** About a hundredth of a second of work. */
const NODE_STEPS_PER_YIELD = 50_000;

/** How many steps of at most `longest` fill a span, but for rounding. */
const stepsIn = (span: number, longest: number): number => Math.max(1, Math.ceil(span / longest - 1e-9));

/** How long a stimulus has been on by a time. */
function timeOn({ start = 0, duration, period }: Stimulus, time: number): number {
  const since = Math.max(0, time - start);
  if (period === undefined) return Math.min(since, duration);
  const whole = Math.floor(since / period);
  return whole * Math.min(duration, period) + Math.min(since - whole * period, duration);
}

/** Cuts the run into equal steps, and those into the cells' own. */
function stepsFor(
  { end, step, cellStep }: MonodomainProblem,
  placements: readonly Placement[],
  count: number,
): { steps: number; cellSteps: number } {
  const inMillivolts = placements.flatMap(({ fixed, ...rest }) => (fixed ? [rest] : []));
  const lone = inMillivolts.length > 0 && !(step && cellStep) ? new LoneCells(inMillivolts, count) : undefined;
  const steps = stepsIn(end, step ?? lone?.step() ?? LONGEST_STEP);
  return { steps, cellSteps: stepsIn(end / steps, cellStep ?? lone?.cellStep(end / steps, end) ?? end / steps) };
}

/** The cells' own voltage is half a step of diffusion ahead of the one that is reported. */
function evaluateAt(cells: Cells, voltage: Float64Array, time: number): void {
  const ahead = cells.fields.V.slice();
  cells.fields.V.set(voltage);
  cells.evaluate(time);
  cells.fields.V.set(ahead);
}

export function monodomainSolver(problem: MonodomainProblem, mesh: Mesh): Solver {
  const { end, threshold = 0, frames = DEFAULT_FRAMES } = problem;
  const lifted = mesh.nodes.findIndex((_, node) => mesh.coordinates[3 * node + 2] !== mesh.coordinates[2]);
  if (lifted >= 0)
    throw new PhysiobookError(
      `mesh: ${describeNode(mesh, lifted)} leaves the plane of the first. Give a sheet with one z.`,
    );
  const points = nodePoints(mesh);
  const stimuli = problem.stimuli.map((each, i) => ({
    ...each,
    nodes: pointsIn(each.where, points, `stimuli[${i}].where`),
  }));
  const stimulated = new Set(stimuli.flatMap(({ nodes }) => nodes));
  const { placements, quantities } = placeCells(problem, points, stimulated);
  const { count } = points;
  const { steps, cellSteps } = stepsFor(problem, placements, count);
  const step = end / steps;
  for (const { fixed } of placements) if (fixed) fixed.step = step / cellSteps;

  function stimulate(field: Float64Array, time: number): void {
    for (const { nodes } of stimuli) for (const node of nodes) field[node] = 0;
    for (const stimulus of stimuli) {
      // A step that a pulse covers in part gets that part of its charge.
      const mean = (stimulus.amplitude * (timeOn(stimulus, time + step) - timeOn(stimulus, time))) / step;
      if (mean !== 0) for (const node of stimulus.nodes) field[node] += mean;
    }
  }

  function checkStable(voltage: Float64Array, time: number): void {
    for (let node = 0; node < count; node++) {
      if (Math.abs(voltage[node]) <= LARGEST_VOLTAGE) continue;
      throw new PhysiobookError(
        `The step of ${rounded(step / cellSteps)} ms is unstable: at ${rounded(time)} ms, the voltage of ${describeNode(mesh, node)} is ${rounded(voltage[node])}. Shorten "cellStep" or "step", or weaken the stimulus.`,
      );
    }
  }

  function noteArrivals(activation: Float64Array, before: Float64Array, voltage: Float64Array, time: number): void {
    for (let node = 0; node < count; node++) {
      if (voltage[node] >= threshold && Number.isNaN(activation[node]))
        activation[node] = time + (step * (threshold - before[node])) / (voltage[node] - before[node]);
      before[node] = voltage[node];
    }
  }

  return {
    mesh,
    time: MILLISECONDS,
    quantities,
    phenotypes: [
      { name: 'conductionVelocity', units: 'mm/ms' },
      { name: 'lastActivation', units: 'ms' },
      { name: 'activatedFraction', units: '' },
    ],
    *run({ onFrame, cellsFor }) {
      const diffusion = new Diffusion(mesh, problem, step);
      const cells = cellsFor?.(placements, count) ?? new CoupledModels(placements, fieldsFor(placements, count));
      const { V: ahead, stimulus = new Float64Array(count) } = cells.fields;
      const voltage = ahead.slice();
      const logged = quantities.map(({ name }) => (name === 'V' ? voltage : cells.fields[name]));
      const activation = voltage.slice().map((value) => (value >= threshold ? 0 : NaN));
      const before = voltage.slice();
      const stepsPerYield = Math.ceil(NODE_STEPS_PER_YIELD / (count * cellSteps));
      stimulus.fill(0);
      diffusion.advance(voltage.slice(), ahead);
      for (let done = 0; ; done++) {
        const time = (end * done) / steps;
        stimulate(stimulus, time);
        if (done === 0 || Math.floor((done * frames) / steps) > Math.floor(((done - 1) * frames) / steps)) {
          if (logged.length > 1) evaluateAt(cells, voltage, time);
          onFrame?.(time, logged);
        }
        if (done === steps) break;
        if (done % stepsPerYield === 0) yield done / steps;
        cells.advance(time, step, cellSteps);
        checkStable(ahead, time + step);
        diffusion.advance(ahead, voltage);
        noteArrivals(activation, before, voltage, time);
      }
      return {
        columns: [
          ...coordinateColumns(mesh.coordinates, 'xy', 'mm'),
          { name: 'activation', units: 'ms', values: activation },
          ...quantities.map((quantity, i) => ({ ...quantity, values: logged[i].slice() })),
        ],
        phenotypes: [
          conductionVelocity(mesh, activation, stimulated),
          activation.reduce((last, time) => Math.max(last, time)),
          activation.filter((time) => time >= 0).length / count,
        ],
      };
    },
  };
}
