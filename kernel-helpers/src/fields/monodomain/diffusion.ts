// ∂V/∂t = ∇·(σ∇V) / (Am Cm) with insulated edges: bilinear Galerkin elements, a consistent mass matrix, Crank-Nicolson.
import { cos, sin } from '../../elementary';
import { PhysiobookError } from '../../errors';
import { valuesAt, type Spatial } from '../formula';
import { centreOf, nodesOf, type Mesh } from '../mesh/mesh';
import { gaussPoints } from '../mesh/points';
import { quadrature, type Quadrature } from '../mesh/quadrature';
import type { MonodomainProblem } from '../problem';
import { Ldl } from '../sparse/ldl';
import { SymmetricMatrix, patternOf } from '../sparse/symmetric-matrix';

/** Within a step, a node's influence dies away in some twenty elements. Leaving out the rest makes a step's cost linear. */
const NEGLIGIBLE = 1e-13;

function conductivitiesAt(
  mesh: Mesh,
  rule: Quadrature,
  given: MonodomainProblem['conductivity'],
): Record<'along' | 'across' | 'angle', Float64Array> {
  const points = gaussPoints(mesh, rule);
  const conductivity = (value: Spatial, field: string): Float64Array => {
    const values = valuesAt(value, points, field);
    const negative = values.findIndex((each) => each < 0);
    if (negative < 0) return values;
    throw new PhysiobookError(`${field}: it is negative in ${points.describe(negative)}. Make it 0 or more.`);
  };
  if (typeof given !== 'object' || !('along' in given)) {
    const along = conductivity(given, 'conductivity');
    return { along, across: along, angle: new Float64Array(points.count) };
  }
  return {
    along: conductivity(given.along, 'conductivity.along'),
    across: conductivity(given.across, 'conductivity.across'),
    angle: valuesAt(given.angle ?? 0, points, 'conductivity.angle'),
  };
}

export class Diffusion {
  /** The stiffness times the step. */
  private readonly stiffness: SymmetricMatrix;
  private readonly factors: Ldl;
  private readonly ordered: Float64Array;
  private readonly change: Float64Array;

  constructor(mesh: Mesh, { conductivity, surfaceToVolume, capacitance }: MonodomainProblem, step: number) {
    const rule = quadrature(mesh);
    const { along, across, angle } = conductivitiesAt(mesh, rule, conductivity);
    const elements = mesh.elements.map((_, element) => nodesOf(mesh, element));
    const pattern = patternOf(
      mesh.nodes.length,
      elements,
      elements.map((_, element) => centreOf(mesh, element)),
    );
    const [left, stiffness] = [new SymmetricMatrix(pattern), new SymmetricMatrix(pattern)];
    const [ownLeft, ownStiffness] = [new Float64Array(16), new Float64Array(16)];
    const { volumes, slopes, bases } = rule;
    for (let point = 0; point < volumes.length; point++) {
      const { values } = bases[point % 4];
      const c = angle[point] === 0 ? 1 : cos((angle[point] * Math.PI) / 180);
      const s = angle[point] === 0 ? 0 : sin((angle[point] * Math.PI) / 180);
      const weight = (volumes[point] * step) / (surfaceToVolume * capacitance);
      const xx = weight * (along[point] * c * c + across[point] * s * s);
      const yy = weight * (along[point] * s * s + across[point] * c * c);
      const xy = weight * (along[point] - across[point]) * c * s;
      for (let a = 0, i = 12 * point; a < 4; a++, i += 3) {
        const x = xx * slopes[i] + xy * slopes[i + 1];
        const y = xy * slopes[i] + yy * slopes[i + 1];
        for (let b = 0, j = 12 * point; b < 4; b++, j += 3) {
          const spread = x * slopes[j] + y * slopes[j + 1];
          ownStiffness[4 * a + b] += spread;
          ownLeft[4 * a + b] += volumes[point] * values[a] * values[b] + 0.5 * spread;
        }
      }
      if (point % 4 < 3) continue;
      left.addElement(elements[point >> 2], ownLeft);
      stiffness.addElement(elements[point >> 2], ownStiffness);
      ownLeft.fill(0);
      ownStiffness.fill(0);
    }
    this.stiffness = stiffness;
    this.factors = new Ldl(pattern);
    this.factors.factor(left);
    this.factors.prune(NEGLIGIBLE);
    [this.ordered, this.change] = [0, 1].map(() => new Float64Array(mesh.nodes.length));
  }

  /** Takes a step, and also gives the voltage half way. */
  advance(voltage: Float64Array, halfWay: Float64Array): void {
    const { ordered, change } = this;
    const { order } = this.stiffness.pattern;
    for (let rank = 0; rank < order.length; rank++) ordered[rank] = voltage[order[rank]];
    this.stiffness.multiply(ordered, change);
    this.factors.solve(change);
    for (let rank = 0; rank < order.length; rank++) {
      halfWay[order[rank]] = ordered[rank] - 0.5 * change[rank];
      voltage[order[rank]] = ordered[rank] - change[rank];
    }
  }
}
