// The models at the ends of a network. In every step, each end's pressure is iterated until its vessel and its model
// agree, by the secant method within a bracket. The fields are in SI units, and a flow counts along the vessel.
import type { FlatVariable } from '../../cellml/definition';
import { lookUp, lookUpReadable, type Model } from '../../cellml/model';
import { conversion, multiplyUnits, standardUnits, SECOND, type Units } from '../../cellml/units';
import { PhysiobookError } from '../../errors';
import { CoupledModels, fieldsFor } from '../coupling/coupled-models';
import { link, place, type Link, type Placement } from '../coupling/placement';
import type { Mesh } from '../mesh/mesh';
import { nodePoints } from '../mesh/points';
import type { ArteriesProblem, BoundaryModel } from '../problem';
import { rounded } from '../solver';
import type { VesselEnd } from './vessel';

export const SI = { mmHg: 133.322387415, Pa: 1, kPa: 1000, 'ml/s': 1e-6, 'l/min': 1e-3 / 60, 'm3/s': 1 };
const MOST_ITERATIONS = 60;

const standard = (name: string): Units => standardUnits(name, '2.0') as Units;
const FLOW = multiplyUnits(multiplyUnits(standard('dimensionless'), standard('metre'), 3), SECOND, -1);

function toSi(variable: FlatVariable, role: string, { pressure, flow }: ArteriesProblem['units'] = {}): number {
  const [given, units, what] = /flow/.test(role) ? [flow, FLOW, 'flow'] : [pressure, standard('pascal'), 'pressure'];
  const factor = given ? SI[given] : conversion(variable.units, units)?.scale;
  if (factor !== undefined) return factor;
  throw new PhysiobookError(
    `${variable.id} is in ${variable.unitsName}, which is no ${what}. Say how to read it with "units".`,
  );
}

function linksOf(
  model: Model,
  use: BoundaryModel,
  units: ArteriesProblem['units'],
): Record<'known' | 'wanted', Link[]> {
  const { known = { 'Circuit/Qin': 'flow' }, wanted = { 'Circuit/Pout': 'pressure' } } = use;
  const [takes, gives] = [known, wanted].map((roles): string[] => Object.values(roles));
  const answers = gives.filter((role) => role !== 'venousPressure');
  if (answers.length !== 1 || takes.includes(answers[0]))
    throw new PhysiobookError(
      'a boundary model gives either the pressure or the flow. Name one under "wanted", and not under "known".',
    );
  const linked = (variable: FlatVariable, role: string, field: string): Link =>
    link(variable, field, toSi(variable, role, units));
  return {
    known: Object.entries(known).map(([id, role]) => linked(lookUp(model, id), role, role)),
    wanted: Object.entries(wanted).map(([id, role]) => linked(lookUpReadable(model, id), role, `own ${role}`)),
  };
}

/** The points are the outlets, and after them the inlet if it has a model. */
export function placeBoundaries(
  { outlets, inlet, units }: ArteriesProblem,
  mesh: Mesh,
  outletNodes: number[],
  inletNode: number,
): Placement[] {
  const placed = (uses: readonly BoundaryModel[], nodes: number[], field: string): Placement[] =>
    place(uses, nodePoints(mesh, nodes), field, (model, use) => linksOf(model, use, units));
  const placements = [
    ...placed(outlets, outletNodes, 'outlets'),
    ...(inlet ? placed([inlet], [inletNode], 'inlet') : []).map((own) => ({
      ...own,
      points: Int32Array.of(outletNodes.length),
      given: new Map(
        [...own.given].map(([quantity, value]) => [quantity, typeof value === 'number' ? value : value[0]]),
      ),
    })),
  ];
  const count = (side: 'known' | 'wanted', name: string): number =>
    placements.reduce(
      (sum, each) => sum + (each[side].some(({ field }) => field === name) ? each.points.length : 0),
      0,
    );
  const sources = count('wanted', 'own venousPressure');
  if (sources > 1 || (sources === 0 && count('known', 'venousPressure') > 0))
    throw new PhysiobookError('venousPressure: exactly one model has to give it. Name it under "wanted" of the inlet.');
  return placements;
}

/** The search for one end's pressure. The mismatch is in Pa, and falls at least as fast as the pressure rises. */
class Search {
  pressure = 0;
  private slope = -1;
  private last: [pressure: number, mismatch: number] | undefined;
  private bracket = [0, 0];

  begin({ pressure, collapse }: VesselEnd): void {
    [this.pressure, this.last, this.bracket] = [pressure, undefined, [collapse, Infinity]];
  }

  improve(mismatch: number): void {
    const { pressure, last, bracket } = this;
    if (last && last[0] !== pressure) this.slope = Math.min(-1, (mismatch - last[1]) / (pressure - last[0]));
    this.last = [pressure, mismatch];
    bracket[mismatch > 0 ? 0 : 1] = pressure;
    const next = pressure - mismatch / this.slope;
    this.pressure = next >= bracket[0] && next <= bracket[1] ? next : (bracket[0] + bracket[1]) / 2;
  }
}

export class Boundaries {
  private readonly models: CoupledModels;
  private readonly searches: Search[];
  /** What the last step's `outflow` left out. The next makes it up, so that a closed loop keeps its blood. */
  private owed = 0;
  private readonly givesFlow: boolean[] = [];
  private readonly before: Record<'pressure' | 'flow', Float64Array>;

  /** `ends` follow the placements' points, of which the first `outlets` are outlets. */
  constructor(
    placements: readonly Placement[],
    private readonly ends: readonly VesselEnd[],
    private readonly outlets: number,
    private readonly tolerance: number,
    private readonly describe: (point: number) => string,
  ) {
    const spare = (): Float64Array => new Float64Array(ends.length);
    const fields = {
      pressure: spare(),
      flow: spare(),
      outflow: spare(),
      venousPressure: spare(),
      ...fieldsFor(placements, ends.length),
    };
    this.models = new CoupledModels(placements, fields);
    for (const { points, wanted } of placements)
      for (const point of points) this.givesFlow[point] = wanted.some(({ field }) => field === 'own flow');
    this.searches = ends.map(() => new Search());
    this.before = { pressure: spare(), flow: spare() };
    for (const field of [fields.pressure, fields.flow, fields.outflow, fields.venousPressure]) field.fill(0);
    this.models.evaluate(0);
  }

  /** The vessels must have been moved on by the step already. */
  advance(time: number, step: number): void {
    const { models, ends, searches, before } = this;
    const { pressure, flow, outflow, venousPressure, 'own venousPressure': venous } = models.fields;
    // These two join the ends to each other, and lag by a step.
    const drained = this.drainedBy(before.flow);
    outflow.fill(drained + this.owed / step);
    venousPressure.fill(venous?.find((value) => !Number.isNaN(value)) ?? 0);
    searches.forEach((search, point) => search.begin(ends[point]));
    models.save();
    for (let iteration = 1; ; iteration++) {
      // The states move on with the mean of the step's two ends, which keeps the second order.
      this.offer(0.5);
      models.advance(time, step);
      this.offer(1);
      models.evaluate(time + step);
      let unsettled = -1;
      for (let point = 0; point < ends.length; point++) {
        const mismatch = this.mismatchAt(point);
        if (Math.abs(mismatch) <= this.tolerance * (Math.abs(pressure[point]) + SI.mmHg)) continue;
        if (iteration === MOST_ITERATIONS || !Number.isFinite(mismatch)) {
          throw new PhysiobookError(
            `At ${rounded(time)} ms, the vessel and the model at ${this.describe(point)} do not come to agree. Check the model's units and signs, or shorten the steps with a smaller "spacing".`,
          );
        }
        searches[(unsettled = point)].improve(mismatch);
      }
      if (unsettled < 0) break;
      models.restore();
    }
    ends.forEach((end, point) => end.accept(pressure[point]));
    this.owed = (step * (this.drainedBy(flow) - drained)) / 2;
    before.pressure.set(pressure);
    before.flow.set(flow);
  }

  private drainedBy(flow: Float64Array): number {
    return flow.subarray(0, this.outlets).reduce((sum, each) => sum + each);
  }

  /** Gives the models the values at a part of the step. */
  private offer(part: number): void {
    const { before, ends, searches } = this;
    const { pressure, flow } = this.models.fields;
    for (let point = 0; point < ends.length; point++) {
      const tried = searches[point].pressure;
      pressure[point] = part * tried + (1 - part) * before.pressure[point];
      flow[point] = part * this.outward(point) * ends[point].outflowAt(tried) + (1 - part) * before.flow[point];
    }
  }

  private outward(point: number): number {
    return point < this.outlets ? 1 : -1;
  }

  private mismatchAt(point: number): number {
    const { fields } = this.models;
    if (!this.givesFlow[point]) return fields['own pressure'][point] - fields.pressure[point];
    return (
      (this.outward(point) * (fields.flow[point] - fields['own flow'][point])) /
      this.ends[point].admittanceAt(fields.pressure[point])
    );
  }
}
