// Newton's method for a body's equilibrium. Its first iteration spreads the prescribed moves through the body.
import { centreOf, type Mesh } from '../mesh/mesh';
import { Ldl } from '../sparse/ldl';
import { SymmetricMatrix, patternOf } from '../sparse/symmetric-matrix';
import type { Body, Fault } from './body';

const MOST_ITERATIONS = 25;
/** For the last correction of any position, relative to the body's size. */
const TOLERANCE = 1e-7;
/**
 * The tangent's diagonal is shifted by this part: up for positions, so that a body which is free to slide stays where
 * it is, and down for pressures, which have no pivot of their own. The residual is exact, so the solution is too.
 */
const SHIFT = 1e-9;

export class Equilibrium {
  /** The force at each place of the state, at the last solution. Where a position is prescribed, it is the reaction. */
  readonly forces: Float64Array;
  /** The unknown for each place of the state, or -1. */
  private readonly unknownAt: number[];
  private readonly unknowns: number[][];
  private readonly matrix: SymmetricMatrix;
  private readonly factors: Ldl;
  private readonly positions: number;
  private readonly size: number;

  constructor(
    mesh: Mesh,
    private readonly body: Body,
    prescribed: ReadonlySet<number>,
  ) {
    let count = 0;
    this.unknownAt = Array.from(body.state, (_, place) => (prescribed.has(place) ? -1 : count++));
    this.unknowns = body.places.map((places) => places.map((place) => this.unknownAt[place]));
    const pattern = patternOf(
      count,
      this.unknowns,
      mesh.elements.map((_, element) => centreOf(mesh, element)),
    );
    [this.matrix, this.factors] = [new SymmetricMatrix(pattern), new Ldl(pattern)];
    this.forces = new Float64Array(body.state.length);
    this.positions = mesh.coordinates.length;
    this.size = mesh.coordinates.reduce(
      (most, value, at) => Math.max(most, Math.abs(value - mesh.coordinates[at % 3])),
      0,
    );
  }

  /** Moves the prescribed places to their targets. It yields after each iteration, and returns what kept it from a solution. */
  *reach(targets: ReadonlyMap<number, number>): Generator<void, Fault | undefined, void> {
    const { body, unknownAt } = this;
    const { ranks } = this.matrix.pattern;
    let [largest, worst] = [Infinity, 0];
    for (let iteration = 0; ; iteration++) {
      const fault = body.update();
      if (fault) return fault;
      const correction = this.assemble(body.state.map((value, place) => (targets.get(place) ?? value) - value));
      if (largest <= TOLERANCE * this.size && iteration > 1) return this.swelling();
      if (iteration === MOST_ITERATIONS || Number.isNaN(largest))
        return { element: body.places.findIndex((places) => places.includes(worst)), what: 'does not come to rest' };
      this.factors.factor(this.matrix);
      this.factors.solve(correction);
      largest = 0;
      unknownAt.forEach((unknown, place) => {
        if (unknown < 0) return void (body.state[place] = targets.get(place) as number);
        const change = correction[ranks[unknown]];
        body.state[place] += change;
        if (place < this.positions && !Number.isNaN(largest) && !(Math.abs(change) <= largest))
          [largest, worst] = [Math.abs(change), place];
      });
      yield;
    }
  }

  /** Positions come to rest even where the displacements leave no way to keep the volume. */
  private swelling(): Fault | undefined {
    const { body, forces } = this;
    const allowed = (TOLERANCE * body.volume) / body.places.length;
    const element = body.places.findIndex((places) =>
      places.some((place) => place >= this.positions && Math.abs(forces[place]) > allowed),
    );
    return element < 0 ? undefined : { element, what: 'cannot keep its volume' };
  }

  /** Fills the matrix and the forces, and returns the right side. */
  private assemble(moves: Float64Array): Float64Array {
    const { body, matrix, forces } = this;
    const { ranks } = matrix.pattern;
    const right = new Float64Array(ranks.length);
    const shifts = new Float64Array(ranks.length);
    matrix.values.fill(0);
    forces.fill(0);
    body.places.forEach((places, element) => {
      const { residual, tangent } = body.linearise(element);
      const [unknowns, size] = [this.unknowns[element], places.length];
      matrix.addElement(unknowns, tangent);
      places.forEach((place, row) => {
        forces[place] += residual[row];
        if (unknowns[row] < 0) return;
        let [sum, schur] = [residual[row], 0];
        for (let column = 0; column < size; column++) {
          const entry = tangent[row * size + column];
          sum += entry * moves[places[column]];
          if (place >= this.positions && entry !== 0)
            schur += (entry * entry) / Math.abs(tangent[column * size + column]);
        }
        right[ranks[unknowns[row]]] -= sum;
        shifts[unknowns[row]] += place < this.positions ? Math.abs(tangent[row * size + row]) : -schur;
      });
    });
    shifts.forEach((shift, unknown) => (matrix.values[matrix.diagonalAt(unknown)] += SHIFT * shift));
    return right;
  }
}
