// Pulse waves in a network of arteries, beat after beat from rest. The frames are those of the last beat.
import { log } from '../../elementary';
import { PhysiobookError } from '../../errors';
import { describeNode, type Mesh } from '../mesh/mesh';
import type { ArteriesProblem, Inflow } from '../problem';
import { DEFAULT_FRAMES, MILLISECONDS, coordinateColumns, type Outcome, type Solver } from '../solver';
import { Boundaries, SI, placeBoundaries } from './boundaries';
import { Network, topologyOf, type Topology } from './network';
import { waveformOf } from './spline';
import { join } from './vessel';

const MOST_BEATS = 500;
/** A state is periodic when no pressure differs from a beat before by more than this part of the highest. */
const PERIODIC = 1e-4;

/** Pressures in mmHg and flows in ml/s, at each node. The means and extremes take in every step, not just the frames. */
class Beat {
  readonly frames: Float64Array[][] = [];
  readonly now: Float64Array[];
  readonly means: Float64Array[];
  readonly systolic: Float64Array;
  readonly diastolic: Float64Array;

  constructor(
    private readonly network: Network,
    count: number,
  ) {
    const pair = (): Float64Array[] => [new Float64Array(count), new Float64Array(count)];
    [this.now, this.means] = [pair(), pair()];
    [this.systolic, this.diastolic] = [-Infinity, Infinity].map((value) => new Float64Array(count).fill(value));
    this.take(0);
    this.keepFrame();
  }

  /** `part` is the step's share of the beat. */
  take(part: number): void {
    const { now, means, systolic, diastolic } = this;
    for (let node = 0; node < systolic.length; node++) {
      const sample = this.network.sample(node);
      for (let k = 0; k < 2; k++) {
        const value = sample[k] / (k === 0 ? SI.mmHg : SI['ml/s']);
        means[k][node] += (part * (now[k][node] + value)) / 2;
        now[k][node] = value;
      }
      systolic[node] = Math.max(systolic[node], now[0][node]);
      diastolic[node] = Math.min(diastolic[node], now[0][node]);
    }
  }

  keepFrame(): void {
    this.frames.push(this.now.map((values) => values.slice()));
  }

  /** The largest change of a pressure since another beat, relative to the highest, and its node. */
  changeSince(earlier: Beat): [change: number, node: number] {
    let [change, worst, highest] = [0, 0, Number.MIN_VALUE];
    this.frames.forEach(([pressures], frame) =>
      pressures.forEach((pressure, node) => {
        const own = Math.abs(pressure - earlier.frames[frame][0][node]);
        if (own > change) [change, worst] = [own, node];
        highest = Math.max(highest, Math.abs(pressure));
      }),
    );
    return [change / highest, worst];
  }
}

function outcomeOf(
  mesh: Mesh,
  { inlet, outlets }: Topology,
  { means, systolic, diastolic }: Beat,
  beats: number,
): Outcome {
  return {
    columns: [
      ...coordinateColumns(mesh.coordinates, 'xyz', 'mm'),
      { name: 'meanPressure', units: 'mmHg', values: means[0] },
      { name: 'systolic', units: 'mmHg', values: systolic },
      { name: 'diastolic', units: 'mmHg', values: diastolic },
      { name: 'meanFlow', units: 'ml/s', values: means[1] },
    ],
    phenotypes: [
      ...[means[0], systolic, diastolic, means[1]].map((values) => values[inlet]),
      outlets.reduce((sum, node) => sum + means[1][node], 0),
      beats,
    ],
  };
}

export function arteriesSolver(problem: ArteriesProblem, mesh: Mesh): Solver {
  const { density = 1050, viscosity = 0.004, spacing = 10, tolerance = 1e-7, frames = DEFAULT_FRAMES, beats } = problem;
  if (!problem.inflow === !problem.inlet)
    throw new PhysiobookError('inflow: give either this table, or a model as "inlet".');
  const inflow = problem.inflow ? waveformOf(problem.inflow as Inflow) : undefined;
  const { period } = inflow ?? (problem.inlet as { period: number });
  const topology = topologyOf(mesh);
  const { inlet, outlets } = topology;
  const placements = placeBoundaries(problem, mesh, outlets, inlet);
  return {
    mesh,
    time: MILLISECONDS,
    quantities: [
      { name: 'pressure', units: 'mmHg' },
      { name: 'flow', units: 'ml/s' },
    ],
    phenotypes: [
      ...['meanPressure', 'systolic', 'diastolic'].map((name) => ({ name, units: 'mmHg' })),
      ...['inflow', 'outflow'].map((name) => ({ name, units: 'ml/s' })),
      { name: 'beats', units: '' },
    ],
    *run({ onFrame }) {
      const network = new Network(mesh, topology, { density, viscosity }, spacing);
      const ends = inflow ? network.outlets : [...network.outlets, network.inlet];
      const boundaries = new Boundaries(placements, ends, outlets.length, tolerance, (point) =>
        describeNode(mesh, outlets[point] ?? inlet),
      );

      const fillFrame = (beat: Beat, from: number, to: number): void => {
        for (let time = from, left = Infinity; left > 1;) {
          left = Math.ceil((to - time) / network.longestStep(time));
          const step = (to - time) / left;
          network.advance(step);
          if (inflow) join([network.inlet], -inflow.at(time + step) * SI['ml/s']);
          boundaries.advance(time, step);
          beat.take(step / period);
          time += step;
        }
        network.longestStep(to);
        beat.keepFrame();
      };

      let earlier: Beat | undefined;
      for (let done = 0, part = 0; ;) {
        const beat = new Beat(network, mesh.nodes.length);
        for (let frame = 0; frame < frames; frame++) {
          yield beats ? (done + frame / frames) / beats : part;
          fillFrame(beat, period * (done + frame / frames), period * (done + (frame + 1) / frames));
        }
        const [change, worst] =
          earlier && done * period >= (inflow?.repeatsFrom ?? 0) ? beat.changeSince(earlier) : [1, inlet];
        if (++done === beats || (!beats && change <= PERIODIC)) {
          beat.frames.forEach((values, frame) => onFrame?.((period * frame) / frames, values));
          return outcomeOf(mesh, topology, beat, done);
        }
        if (!beats && done === MOST_BEATS) {
          throw new PhysiobookError(
            `The flow is not periodic after ${MOST_BEATS} beats: the pressure at ${describeNode(mesh, worst)} still changes. Check the outlets and the period, use a smaller "spacing", or give "beats".`,
          );
        }
        // The change falls about geometrically.
        [earlier, part] = [beat, Math.max(part, log(change) / log(PERIODIC))];
      }
    },
  };
}
