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
    const [ownLeft, ownStiffness, onFibre, offFibre] = [16, 16, 4, 4].map((length) => new Float64Array(length));
    elements.forEach((nodes, element) => {
      ownLeft.fill(0);
      ownStiffness.fill(0);
      rule.bases.forEach(({ values }, k) => {
        const point = 4 * element + k;
        const [c, s] = angle[point] === 0 ? [1, 0] : [cos, sin].map((part) => part((angle[point] * Math.PI) / 180));
        for (let a = 0; a < 4; a++) {
          const [x, y] = [rule.slopes[12 * point + 3 * a], rule.slopes[12 * point + 3 * a + 1]];
          [onFibre[a], offFibre[a]] = [c * x + s * y, c * y - s * x];
        }
        const weight = (rule.volumes[point] * step) / (surfaceToVolume * capacitance);
        for (let a = 0; a < 4; a++) {
          for (let b = 0; b < 4; b++) {
            const spread =
              weight * (along[point] * onFibre[a] * onFibre[b] + across[point] * offFibre[a] * offFibre[b]);
            ownStiffness[4 * a + b] += spread;
            ownLeft[4 * a + b] += rule.volumes[point] * values[a] * values[b] + 0.5 * spread;
          }
        }
      });
      left.addElement(nodes, ownLeft);
      stiffness.addElement(nodes, ownStiffness);
    });
    this.stiffness = stiffness;
    this.factors = new Ldl(pattern);
    this.factors.factor(left);
    [this.ordered, this.change] = [0, 1].map(() => new Float64Array(mesh.nodes.length));
  }

  advance(voltage: Float64Array): void {
    const { ordered, change } = this;
    const { order } = this.stiffness.pattern;
    for (let rank = 0; rank < order.length; rank++) ordered[rank] = voltage[order[rank]];
    this.stiffness.multiply(ordered, change);
    this.factors.solve(change);
    for (let rank = 0; rank < order.length; rank++) voltage[order[rank]] -= change[rank];
  }
}
