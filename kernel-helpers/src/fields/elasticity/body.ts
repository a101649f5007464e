// An incompressible body in the total Lagrangian form, with triquadratic positions and trilinear pressure (Taylor-Hood).
// The first Piola-Kirchhoff stress is F S − p J F⁻ᵀ, and the constraint J = 1 holds weakly. See Bonet and Wood,
// "Nonlinear Continuum Mechanics for Finite Element Analysis", 2008, chapters 6, 8 and 9.
import { nodesOf, type Mesh } from '../mesh/mesh';
import { basisAt, gradientOf, type Quadrature } from '../mesh/quadrature';
import { determinant, inverse, product, tensor, type Tensor } from '../tensor';
import type { Material } from './material';
import { greenStrain } from './strain';

const CORNERS = [0, 2, 6, 8, 18, 20, 24, 26];
/** In an element: its Gauss points, its positions, and those with its pressures. */
const [POINTS, POSITIONS, SIZE] = [27, 81, 89];

/** What went wrong in an element. */
export interface Fault {
  element: number;
  what: string;
}

export class Body {
  /** Three coordinates for each node, then a pressure for each corner. */
  readonly state: Float64Array;
  /** Each element's places in the state. */
  readonly places: number[][];
  private readonly nodes: number[][];
  private readonly pressureBases: number[][];
  private deformations: number[][] = [];

  constructor(
    mesh: Mesh,
    private readonly rule: Quadrature,
    private readonly material: Material,
  ) {
    const corners = new Map<number, number>();
    this.nodes = mesh.elements.map((_, element) => nodesOf(mesh, element));
    this.places = this.nodes.map((nodes) => [
      ...nodes.flatMap((node) => [3 * node, 3 * node + 1, 3 * node + 2]),
      ...CORNERS.map((a) => {
        if (!corners.has(nodes[a])) corners.set(nodes[a], mesh.coordinates.length + corners.size);
        return corners.get(nodes[a]) as number;
      }),
    ]);
    this.state = new Float64Array(mesh.coordinates.length + corners.size);
    this.state.set(mesh.coordinates);
    this.pressureBases = rule.xi.map((xi) => basisAt(1, xi).values);
    // A law may have a stress at rest, which the pressure has to balance.
    this.update();
    this.places.forEach((places, element) => {
      const stress = material.stressAt(POINTS * element + 13);
      for (const place of places.slice(POSITIONS)) this.state[place] = (stress[0] + stress[4] + stress[8]) / 3;
    });
  }

  get volume(): number {
    return this.deformations.reduce((sum, each, point) => sum + determinant(each) * this.rule.volumes[point], 0);
  }

  /** Evaluates the law for the present state. */
  update(): Fault | undefined {
    const { rule, nodes, state, material } = this;
    this.deformations = Array.from(rule.volumes, (_, point) =>
      gradientOf(state, nodes[Math.floor(point / POINTS)], rule.slopes, point * POSITIONS),
    );
    material.evaluate(this.deformations.map(greenStrain));
    for (const [point, deformation] of this.deformations.entries()) {
      const element = Math.floor(point / POINTS);
      if (determinant(deformation) <= 0) return { element, what: 'is inverted' };
      if (!material.stressAt(point).every(Number.isFinite)) return { element, what: 'has a stress that is not finite' };
    }
    return undefined;
  }

  /** An element's residual, and its derivatives by the element's part of the state, row by row. */
  linearise(element: number): { residual: Float64Array; tangent: Float64Array } {
    const [residual, tangent] = [new Float64Array(SIZE), new Float64Array(SIZE * SIZE)];
    const { slopes, volumes } = this.rule;
    this.pressureBases.forEach((shares, k) => {
      const point = POINTS * element + k;
      const [from, volume, deformation] = [point * POSITIONS, volumes[point], this.deformations[point]];
      const pressure = shares.reduce(
        (sum, share, c) => sum + share * this.state[this.places[element][POSITIONS + c]],
        0,
      );
      const { stress, cofactors, moduli } = this.piola(point, deformation, pressure);
      const along = (m: ArrayLike<number>, at: number, node: number): number =>
        volume *
        (m[at] * slopes[from + node] + m[at + 1] * slopes[from + node + 1] + m[at + 2] * slopes[from + node + 2]);
      for (let column = 0; column < POSITIONS; column++) {
        const [axis, node] = [column % 3, column - (column % 3)];
        residual[column] += along(stress, 3 * axis, node);
        const swelling = along(cofactors, 3 * axis, node);
        for (let c = 0; c < shares.length; c++) {
          tangent[(POSITIONS + c) * SIZE + column] -= shares[c] * swelling;
          tangent[column * SIZE + POSITIONS + c] -= shares[c] * swelling;
        }
        for (let i = 0; i < 3; i++) {
          const x = along(moduli, 27 * i + 3 * axis, node);
          const y = along(moduli, 27 * i + 9 + 3 * axis, node);
          const z = along(moduli, 27 * i + 18 + 3 * axis, node);
          for (let a = 0; a < POSITIONS; a += 3)
            tangent[(a + i) * SIZE + column] +=
              slopes[from + a] * x + slopes[from + a + 1] * y + slopes[from + a + 2] * z;
        }
      }
      shares.forEach((share, c) => (residual[POSITIONS + c] -= share * volume * (determinant(deformation) - 1)));
    });
    return { residual, tangent };
  }

  /** The first Piola-Kirchhoff stress, J F⁻ᵀ, and the derivative of each entry of the stress by each of F. */
  private piola(
    point: number,
    deformation: Tensor,
    pressure: number,
  ): { stress: Tensor; cofactors: Tensor; moduli: Float64Array } {
    const [size, back, second] = [determinant(deformation), inverse(deformation), this.material.stressAt(point)];
    const cofactors = tensor((i, j) => size * back[3 * j + i]);
    const moduli = new Float64Array(81);
    for (let by = 0; by < 9; by++) {
      const [k, l] = [Math.floor(by / 3), by % 3];
      const strainChange = tensor(
        (m, n) => ((m === l ? deformation[3 * k + n] : 0) + (n === l ? deformation[3 * k + m] : 0)) / 2,
      );
      product(deformation, this.material.stressChangeAt(point, strainChange)).forEach((material, of) => {
        const [i, j] = [Math.floor(of / 3), of % 3];
        const swelling = size * (back[3 * j + i] * back[3 * l + k] - back[3 * j + k] * back[3 * l + i]);
        moduli[9 * of + by] = material + (i === k ? second[3 * l + j] : 0) - pressure * swelling;
      });
    }
    return {
      stress: product(deformation, second).map((value, at) => value - pressure * cofactors[at]),
      cofactors,
      moduli,
    };
  }
}
