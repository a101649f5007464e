// The one layer between the solvers and the models. A solver writes the known fields and reads the wanted ones.
import { differentiate, unitSeeds } from '../../engine/graph/differentiate';
import { ZERO, type Node } from '../../engine/graph/graph';
import { LANES } from '../../engine/wasm/memory';
import { slopeField, type Link, type Placement } from './placement';
import { PointKernel } from './point-kernel';
import { pointSystem } from './point-system';

export type Fields = Readonly<Record<string, Float64Array>>;

/** Models that a solver moves through time, here or on other threads. Times are in ms. */
export interface Cells {
  readonly fields: Fields;
  /** Reads the known fields, takes so many steps, and writes the fields of states. */
  advance(time: number, span: number, steps?: number): void;
  /** Reads the known fields, and writes every wanted one. */
  evaluate(time: number): void;
}

/** Room for every field that some placement names. */
export function fieldsFor(
  placements: readonly Placement[],
  count: number,
  allocate = (bytes: number): ArrayBufferLike => new ArrayBuffer(bytes),
): Fields {
  const names = placements.flatMap(({ known, wanted, withSlopes }) => [
    ...[...known, ...wanted].map(({ field }) => field),
    ...(withSlopes ? wanted.flatMap((of) => known.map((by) => slopeField(of.field, by.field))) : []),
  ]);
  return Object.fromEntries([...new Set(names)].map((name) => [name, new Float64Array(allocate(8 * count)).fill(NaN)]));
}

interface Route {
  field: Float64Array;
  /** From a point's place in the kernel's values. */
  at: number;
  scale: number;
  offset: number;
}

class Group {
  readonly kernel: PointKernel;
  private readonly places: Int32Array;
  private readonly known: Route[];
  private readonly states: Route[] = [];
  private readonly computed: Route[] = [];

  constructor(
    readonly placement: Placement,
    fields: Fields,
  ) {
    const { definition, points, given, known, wanted, withSlopes, fixed, timeScale } = placement;
    const system = pointSystem(
      definition,
      new Set(known.map(({ quantity }) => quantity)),
      new Map([...given].map(([quantity, value]) => [quantity, typeof value === 'number' ? value : undefined])),
    );
    const route = ({ field, scale, offset }: Omit<Link, 'quantity'>, slot = 0): Route => ({
      field: fields[field],
      at: LANES * slot,
      scale,
      offset,
    });
    const outputs: Node[] = [];
    const compute = (node: Node, to: Omit<Link, 'quantity'>): number =>
      this.computed.push(route(to, system.slots.length + outputs.push(node) - 1));
    this.known = known.map((each) => route(each, system.slotOf.get(each.quantity)));
    for (const each of wanted) {
      if (definition.quantities[each.quantity].kind === 'state')
        this.states.push(route(each, system.slotOf.get(each.quantity)));
      else compute(system.valueOf(each.quantity), each);
    }
    if (withSlopes) {
      const [of, by] = [wanted, known].map((links) => links.map(({ quantity }) => system.valueOf(quantity)));
      differentiate(system.graph, of, unitSeeds(by)).forEach((gradient, i) =>
        known.forEach(({ field, scale }, k) =>
          compute(gradient.get(k) ?? ZERO, {
            field: slopeField(wanted[i].field, field),
            scale: wanted[i].scale / scale,
            offset: 0,
          }),
        ),
      );
    }
    const tabulation = fixed && {
      slot: system.slotOf.get(fixed.voltage.quantity) as number,
      rowsPerUnit: fixed.voltage.scale,
      step: fixed.step * timeScale,
    };
    this.kernel = new PointKernel(system, outputs, points.length, tabulation);
    this.places = points.map((_, i) => this.kernel.placeOf(i));
    this.gather(
      [...system.givenSlotOf].map(([quantity, slot]) => ({
        field: given.get(quantity) as Float64Array,
        at: LANES * slot,
        scale: 1,
        offset: 0,
      })),
    );
    this.kernel.start();
    this.scatter([...this.known, ...this.states]);
  }

  advance(time: number, span: number, steps: number): void {
    const { timeScale } = this.placement;
    this.gather(this.known);
    this.kernel.advance(time * timeScale, span * timeScale, steps);
    this.scatter(this.states);
  }

  evaluate(time: number): void {
    this.gather(this.known);
    this.kernel.evaluate(time * this.placement.timeScale);
    this.scatter(this.states);
    this.scatter(this.computed);
  }

  private gather(routes: readonly Route[]): void {
    const [{ values }, { points }, places] = [this.kernel, this.placement, this.places];
    for (const { field, at, scale, offset } of routes)
      for (let i = 0; i < points.length; i++) values[places[i] + at] = (field[points[i]] - offset) / scale;
  }

  private scatter(routes: readonly Route[]): void {
    const [{ values }, { points }, places] = [this.kernel, this.placement, this.places];
    for (const { field, at, scale, offset } of routes)
      for (let i = 0; i < points.length; i++) field[points[i]] = scale * values[places[i] + at] + offset;
  }
}

/** At first, the known fields and those of states hold the models' own values. */
export class CoupledModels implements Cells {
  private readonly groups: Group[];
  private saved: Float64Array[] | undefined;

  constructor(
    placements: readonly Placement[],
    readonly fields: Fields,
  ) {
    this.groups = placements.filter(({ points }) => points.length > 0).map((placement) => new Group(placement, fields));
  }

  advance(time: number, span: number, steps = 1): void {
    for (const group of this.groups) group.advance(time, span, steps);
  }

  evaluate(time: number): void {
    for (const group of this.groups) group.evaluate(time);
  }

  /** Remembers every state, so that a step can be tried again. */
  save(): void {
    const saved = (this.saved ??= this.groups.map(({ kernel }) => kernel.values.slice()));
    this.groups.forEach(({ kernel }, i) => saved[i].set(kernel.values));
  }

  restore(): void {
    this.saved?.forEach((values, i) => this.groups[i].kernel.values.set(values));
  }
}
