// The second-order Rush-Larsen step (Sundnes, Artebrant, Skavhaug and Tveito, IEEE Trans Biomed Eng 56, 2009), on the
// states whose rate is linear in themselves. The others take the explicit midpoint step.
import { differentiateAlong } from '../../engine/graph/differentiate';
import { ONE, ZERO, type Graph, type Node } from '../../engine/graph/graph';
import { Op } from '../../engine/graph/ops';
import { cone, substitute } from '../../engine/graph/walk';

/** Below this, four terms of the series of (eᶻ − 1)/z are exact to 1e-14, and the quotient would be less so. */
const SMALL_EXPONENT = 1e-3;

/** A gate's rate is `slope × state + rest`, where neither part depends on the state. Any other state has no slope. */
function gateSlope(graph: Graph, state: Node, rate: Node): Node {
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

/** (eᶻ − 1)/z */
function relativeGrowth(graph: Graph, z: Node): Node {
  const series = [4, 3, 2].reduce((inner, k) => graph.add(ONE, graph.multiply(graph.scale(1 / k, z), inner)), ONE);
  const isSmall = graph.apply(Op.IsNegative, graph.subtract(graph.apply(Op.Abs, z), graph.constant(SMALL_EXPONENT)));
  return graph.select(isSmall, series, graph.divide(graph.subtract(graph.apply(Op.Exp, z), ONE), z));
}

/** The states at the middle of a step, and at its end. */
export function rushLarsenStages(
  graph: Graph,
  rates: readonly Node[],
  { states, time, step, midpoints }: StepInputs,
): { middle: Node[]; end: Node[] } {
  const slopes = states.map((state, i) => gateSlope(graph, state, rates[i]));
  const rests = states.map((state, i) =>
    slopes[i] === ZERO ? rates[i] : substitute(graph, [rates[i]], new Map([[state, ZERO]]))[0],
  );
  // The state stands outside both products, so that they can be tabulated.
  const moved = (state: Node, span: Node, slope: Node, rest: Node): Node =>
    graph.add(
      state,
      graph.add(slope === ZERO ? ZERO : graph.multiply(graph.multiply(span, slope), state), graph.multiply(span, rest)),
    );

  // First order is enough for the middle, so a decaying gate takes the implicit Euler step, which needs no exponential.
  const half = graph.scale(0.5, step);
  const middle = states.map((state, i) => {
    const damping =
      slopes[i] === ZERO ? ONE : graph.subtract(ONE, graph.apply(Op.Min, graph.multiply(half, slopes[i]), ZERO));
    return moved(state, graph.divide(half, damping), slopes[i], rests[i]);
  });
  const atMiddle = substitute(
    graph,
    [...slopes, ...rests],
    new Map([...states.map((state, i) => [state, midpoints[i]] as const), [time, graph.add(time, half)]]),
  );
  const end = states.map((state, i) => {
    const [slope, rest] = [atMiddle[i], atMiddle[states.length + i]];
    const growth = slope === ZERO ? ONE : relativeGrowth(graph, graph.multiply(step, slope));
    return moved(state, graph.multiply(step, growth), slope, rest);
  });
  return { middle, end };
}
