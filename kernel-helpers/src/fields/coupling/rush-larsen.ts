// The second-order Rush-Larsen step (Sundnes, Artebrant, Skavhaug and Tveito, IEEE Trans Biomed Eng 56, 2009), on the
// states whose rate is linear in themselves. The others take the explicit midpoint step.
import { differentiateAlong } from '../../engine/graph/differentiate';
import { ONE, ZERO, type Graph, type Node } from '../../engine/graph/graph';
import { Op } from '../../engine/graph/ops';
import { cone, substitute } from '../../engine/graph/walk';

/** Below this, (eᶻ − 1)/z is 1 + z/2 to 2e-11, and the quotient itself would be less exact. */
const SMALL_EXPONENT = 1e-5;

/** A gate's rate is `slope × state + rest`, where neither part depends on the state. Any other state has no slope. */
export function gateSlope(graph: Graph, state: Node, rate: Node): Node {
  const [slope] = differentiateAlong(graph, [rate], [[state, ONE]]);
  return cone(graph, [slope]).includes(state) ? ZERO : slope;
}

export interface StepInputs {
  states: Node[];
  time: Node;
  step: Node;
  /** Inputs that stand for the first stage's results in the second. */
  midpoints: Node[];
}

/** The states at the middle of a step, and at its end. */
export function rushLarsenStages(
  graph: Graph,
  rates: readonly Node[],
  { states, time, step, midpoints }: StepInputs,
): { middle: Node[]; end: Node[] } {
  const slopes = states.map((state, i) => gateSlope(graph, state, rates[i]));
  const half = graph.scale(0.5, step);
  // First order is enough here, so a decaying gate takes the implicit Euler step, which needs no exponential.
  const middle = states.map((state, i) => {
    const damping = graph.subtract(ONE, graph.apply(Op.Min, graph.multiply(half, slopes[i]), ZERO));
    const change = graph.multiply(half, rates[i]);
    return graph.add(state, slopes[i] === ZERO ? change : graph.divide(change, damping));
  });
  const moved = substitute(
    graph,
    [...rates, ...slopes],
    new Map([...states.map((state, i) => [state, midpoints[i]] as const), [time, graph.add(time, half)]]),
  );
  const end = states.map((state, i) => {
    const [rate, slope] = [moved[i], moved[states.length + i]];
    if (slope === ZERO) return graph.add(state, graph.multiply(step, rate));
    const z = graph.multiply(step, slope);
    const isSmall = graph.apply(Op.IsNegative, graph.subtract(graph.apply(Op.Abs, z), graph.constant(SMALL_EXPONENT)));
    const growth = graph.divide(graph.subtract(graph.apply(Op.Exp, z), ONE), z);
    const factor = graph.select(isSmall, graph.add(ONE, graph.scale(0.5, z)), growth);
    const rateAtStart = graph.add(rate, graph.multiply(slope, graph.subtract(state, midpoints[i])));
    return graph.add(state, graph.multiply(graph.multiply(step, factor), rateAtStart));
  });
  return { middle, end };
}
