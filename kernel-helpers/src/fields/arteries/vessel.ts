// One element of an artery, in SI units: ∂A/∂t + ∂(Au)/∂x = 0 and ∂u/∂t + ∂(u²/2 + P/ρ)/∂x = −8πνu/A, with the wall
// P = β(√A − √A₀) and β = 4√π E h / 3A₀ (Sherwin, Franke, Peiró and Parker, J Eng Math 47, 2003). It is solved by
// Richtmyer's two-step Lax-Wendroff method. Each end keeps the volume of its half cell, so no blood is lost anywhere.

export interface Wall {
  area: number;
  elasticity: number;
  thickness: number;
}

export interface Blood {
  density: number;
  viscosity: number;
}

/** The part of a cell that the fastest wave may cross in a step. */
const COURANT = 0.85;

export class Vessel {
  readonly areas: Float64Array;
  readonly velocities: Float64Array;
  readonly ends: [VesselEnd, VesselEnd];
  readonly spacing: number;
  /** √A₀ and β, at the points and between them in turn. */
  readonly roots: Float64Array;
  readonly stiffnesses: Float64Array;
  /** Between the points, half a step on. */
  readonly midFlows: Float64Array;
  private readonly midHeads: Float64Array;
  private readonly midDrags: Float64Array;

  /** `wallAt` takes a part of the length. */
  constructor(
    length: number,
    private readonly cells: number,
    wallAt: (part: number) => Wall,
    private readonly blood: Blood,
  ) {
    const walls = Array.from({ length: 2 * cells + 1 }, (_, i) => wallAt(i / (2 * cells)));
    this.spacing = length / cells;
    this.roots = Float64Array.from(walls, ({ area }) => Math.sqrt(area));
    this.stiffnesses = Float64Array.from(
      walls,
      (wall) => (4 * Math.sqrt(Math.PI) * wall.elasticity * wall.thickness) / (3 * wall.area),
    );
    this.areas = Float64Array.from({ length: cells + 1 }, (_, i) => this.roots[2 * i] * this.roots[2 * i]);
    this.velocities = new Float64Array(cells + 1);
    [this.midFlows, this.midHeads, this.midDrags] = [0, 1, 2].map(() => new Float64Array(cells));
    this.ends = [new VesselEnd(this, 0, -1), new VesselEnd(this, cells, 1)];
  }

  pressureAt(point: number): number {
    return this.stiffnesses[2 * point] * (Math.sqrt(this.areas[point]) - this.roots[2 * point]);
  }

  /** The pressure and the flow at a part of the length. */
  sample(part: number): [pressure: number, flow: number] {
    const { areas, velocities } = this;
    const i = Math.min(Math.floor(part * this.cells), this.cells - 1);
    const share = part * this.cells - i;
    return [
      (1 - share) * this.pressureAt(i) + share * this.pressureAt(i + 1),
      (1 - share) * areas[i] * velocities[i] + share * areas[i + 1] * velocities[i + 1],
    ];
  }

  /** NaN if the vessel has collapsed, or its flow outruns its waves. */
  longestStep(): number {
    const { areas, velocities, stiffnesses } = this;
    const { density, viscosity } = this.blood;
    let rate = 0;
    for (let i = 0; i <= this.cells; i++) {
      const wave = Math.sqrt((stiffnesses[2 * i] * Math.sqrt(areas[i])) / (2 * density));
      if (!(Math.abs(velocities[i]) < wave)) return NaN;
      const friction = (8 * Math.PI * viscosity) / (density * areas[i]);
      rate = Math.max(rate, (Math.abs(velocities[i]) + wave) / this.spacing + friction / 2);
    }
    return COURANT / rate;
  }

  /** Moves the inner points on, and makes the ends ready for their pressures. */
  advance(step: number): void {
    const { areas, velocities, roots, stiffnesses, midFlows, midHeads, midDrags, cells } = this;
    const { density } = this.blood;
    const ratio = step / this.spacing;
    const friction = (8 * Math.PI * this.blood.viscosity) / density;
    let pressure = this.pressureAt(0);
    for (let i = 0; i < cells; i++) {
      const next = this.pressureAt(i + 1);
      const u = velocities[i];
      const v = velocities[i + 1];
      // Pressures and flows are averaged, not areas and velocities, so that rest and steady flow hold in a taper.
      const root = roots[2 * i + 1] + (pressure + next) / (2 * stiffnesses[2 * i + 1]);
      const before = root * root;
      const mean = (areas[i] * u + areas[i + 1] * v) / (2 * before);
      const area = before - 0.5 * ratio * (areas[i + 1] * v - areas[i] * u);
      const velocity =
        mean -
        0.5 * ratio * ((v * v - u * u) / 2 + (next - pressure) / density) -
        (0.5 * step * friction * mean) / before;
      midFlows[i] = area * velocity;
      midHeads[i] =
        (velocity * velocity) / 2 + (stiffnesses[2 * i + 1] * (Math.sqrt(area) - roots[2 * i + 1])) / density;
      midDrags[i] = (friction * velocity) / area;
      pressure = next;
    }
    for (let i = 1; i < cells; i++) {
      areas[i] -= ratio * (midFlows[i] - midFlows[i - 1]);
      velocities[i] -= ratio * (midHeads[i] - midHeads[i - 1]) + 0.5 * step * (midDrags[i] + midDrags[i - 1]);
    }
    this.ends[0].prepare(step);
    this.ends[1].prepare(step);
  }
}

/** Within a step, it gives the flow out of the vessel at the step's end, for any pressure there. */
export class VesselEnd {
  private speed = 0;
  private flowIfEmpty = 0;
  private readonly root: number;
  private readonly stiffness: number;

  constructor(
    private readonly vessel: Vessel,
    private readonly point: number,
    private readonly outward: 1 | -1,
  ) {
    [this.root, this.stiffness] = [vessel.roots[2 * point], vessel.stiffnesses[2 * point]];
  }

  get pressure(): number {
    return this.vessel.pressureAt(this.point);
  }

  /** The pressure at which it closes. */
  get collapse(): number {
    return -this.root * this.stiffness;
  }

  prepare(step: number): void {
    const { vessel, point, outward } = this;
    const area = vessel.areas[point];
    this.speed = vessel.spacing / step;
    this.flowIfEmpty =
      outward * (2 * vessel.midFlows[outward > 0 ? point - 1 : 0] - area * vessel.velocities[point]) +
      this.speed * area;
  }

  outflowAt(pressure: number): number {
    const root = this.root + pressure / this.stiffness;
    return this.flowIfEmpty - this.speed * root * root;
  }

  /** How fast the outflow falls as the pressure rises. */
  admittanceAt(pressure: number): number {
    return (2 * this.speed * (this.root + pressure / this.stiffness)) / this.stiffness;
  }

  accept(pressure: number): void {
    const root = pressure > this.collapse ? this.root + pressure / this.stiffness : NaN;
    this.vessel.areas[this.point] = root * root;
    this.vessel.velocities[this.point] = (this.outward * this.outflowAt(pressure)) / (root * root);
  }
}

/** Gives some ends the one pressure at which their outflows add up to `drawn`, by Newton's method. */
export function join(ends: readonly VesselEnd[], drawn = 0): void {
  let { pressure } = ends[0];
  for (let iteration = 0; iteration < 50; iteration++) {
    let excess = -drawn;
    let admittance = 0;
    for (const end of ends) {
      excess += end.outflowAt(pressure);
      admittance += end.admittanceAt(pressure);
    }
    pressure += excess / admittance;
    if (Math.abs(excess / admittance) > -1e-7 * ends[0].collapse) continue;
    for (const end of ends) end.accept(pressure);
    return;
  }
  for (const end of ends) end.accept(NaN);
}
