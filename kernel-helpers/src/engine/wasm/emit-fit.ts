// Fits one row of a table, by interpolation at Chebyshev points, and checks each term at the row's two ends, where
// the error of such a fit is greatest.
import { cos } from '../../elementary';
import type { Node } from '../graph/graph';
import { PivotedLu } from '../pivoted-lu';
import { Code, Simd, Type } from './assembler';
import { emitGraph, type EmitContext, type Output } from './emit-graph';
import { VECTOR_BYTES, type MemoryPlan } from './memory';
import { expandPowers } from './optimise';
import { DEGREE, type TablePlan } from './tabulate';

/** The largest error of a fit, relative to the term's size in its row. */
export const TABLE_TOLERANCE = 1e-7;

const POINTS = DEGREE + 1;
const NODES = Array.from({ length: POINTS }, (_, k) => -cos((Math.PI * (k + 0.5)) / POINTS) / 2);
const ENDS = [-0.5, 0.5];
/** Where the terms are sampled, in rows from the row's centre; two at a time, one in each lane. */
export const FIT_POINTS = [...NODES, ...ENDS];

/** For each node, the coefficients of the polynomial that is 1 there and 0 at the others. */
function lagrangeBasis(): Float64Array[] {
  const lu = new PivotedLu(POINTS);
  NODES.forEach((x, k) => {
    for (let power = 0, value = 1; power < POINTS; power++, value *= x) lu.matrix[k * POINTS + power] = value;
  });
  lu.factor();
  return NODES.map((_, k) => {
    const coefficients = new Float64Array(POINTS).fill(1, k, k + 1);
    lu.solve(coefficients);
    return coefficients;
  });
}

/** A function of an address, at which it stores each term for the two sample voltages. */
export function emitSampleTerms(context: EmitContext, plan: TablePlan, voltage: Node): Code {
  const outputs = expandPowers(context.graph, plan.terms).map((node, i): Output => [node, i * VECTOR_BYTES]);
  return emitGraph(
    { ...context, fixed: plan.parameters },
    new Code(1),
    new Map([[voltage, plan.sampleVoltage]]),
    outputs,
    0,
  );
}

/** A function of a row's address. It leaves, for each term, a double that is 1 if its fit is good and 0 if not. */
export function emitFit(memory: MemoryPlan, plan: TablePlan): Code {
  const code = new Code(1);
  const basis = lagrangeBasis();
  const constant = (value: number): Code => code.load(memory.constant(value));
  const [pair, verdict] = [code.local(Type.I32), code.local(Type.I32)];
  code.loop(
    pair,
    2 * VECTOR_BYTES,
    () => code.integer(plan.terms.length * VECTOR_BYTES),
    () => {
      const samples = FIT_POINTS.map((_, k) => {
        const address = plan.sampleAddresses[k >> 1];
        return code
          .load(address, pair)
          .load(address + VECTOR_BYTES, pair)
          .shuffle(k & 1, (k & 1) + 2)
          .keep();
      });
      const coefficients = NODES.map((_, power) => {
        basis.forEach((weights, k) => {
          constant(weights[power]).get(samples[k]).simd(Simd.Multiply);
          if (k > 0) code.simd(Simd.Add);
        });
        const coefficient = code.keep();
        code
          .get(0)
          .get(coefficient)
          .store(power * VECTOR_BYTES);
        return coefficient;
      });
      const truths = samples.slice(POINTS);
      code.get(verdict);
      ENDS.forEach((x, end) => {
        code.get(coefficients[DEGREE]);
        for (let power = DEGREE - 1; power >= 0; power--)
          constant(x).simd(Simd.Multiply).get(coefficients[power]).simd(Simd.Add);
        code.get(truths[end]).simd(Simd.Subtract).simd(Simd.Abs);
      });
      // Subtracting, not comparing, fails an infinite term too.
      code.simd(Simd.Max).get(truths[0]).simd(Simd.Abs).get(truths[1]).simd(Simd.Abs).simd(Simd.Max);
      constant(TABLE_TOLERANCE).simd(Simd.Multiply).simd(Simd.Subtract);
      constant(0).simd(Simd.LessOrEqual);
      constant(1).simd(Simd.And).store(plan.verdictAddress);
      code.advance(0, POINTS * VECTOR_BYTES).advance(verdict, VECTOR_BYTES);
    },
  );
  return code;
}
