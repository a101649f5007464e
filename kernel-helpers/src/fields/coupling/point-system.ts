// A model's equations for one point of a field: what varies is read from slots, and all else is folded into constants.
import type { ModelDefinition } from '../../cellml/definition';
import { Varies, ZERO, type Graph, type Node } from '../../engine/graph/graph';
import { Op } from '../../engine/graph/ops';
import { cone } from '../../engine/graph/walk';
import { lower } from '../../engine/lower/lower';
import { PhysiobookError } from '../../errors';

export interface PointSystem {
  graph: Graph;
  time: Node;
  /** What each point stores, with the value to start from; none where the host gives it. */
  slots: { input: Node; start?: Node }[];
  states: { slot: number; rate: Node }[];
  /** The slot of each state and each known parameter, by quantity. */
  slotOf: Map<number, number>;
  /** The slot for each quantity whose given value differs between points. */
  givenSlotOf: Map<number, number>;
  valueOf(quantity: number): Node;
}

/** A computed quantity that is known, such as a model's own stimulus, loses its equation. */
function withParameters(definition: ModelDefinition, known: ReadonlySet<number>): ModelDefinition {
  const blocks = definition.blocks.filter(
    ({ unknowns }) => unknowns.length > 1 || unknowns[0].isRate || !known.has(unknowns[0].quantity),
  );
  const solved = new Set(blocks.flatMap(({ unknowns }) => unknowns.map(({ quantity }) => quantity)));
  const quantities = definition.quantities.map((quantity, index) =>
    known.has(index) && !solved.has(index) && quantity.kind !== 'parameter' && quantity.kind !== 'state'
      ? { ...quantity, kind: 'parameter' as const, initial: { variable: quantity.source, value: 0 } }
      : quantity,
  );
  return { ...definition, blocks, quantities };
}

/** Rebuilds expressions on other inputs. A fixed step locates no events, so switches follow their guards at once. */
function rebuilder(graph: Graph, replace: (input: Node) => Node): (root: Node) => Node {
  const made = new Map<Node, Node>();
  const now = (node: Node): Node => made.get(node) ?? node;
  const rebuilt = (node: Node): Node => {
    const [op, a] = [graph.op[node], now(graph.a[node])];
    if (op === Op.Input) return replace(node);
    if (op === Op.Hold) return a;
    if (op === Op.Sign)
      return graph.subtract(graph.apply(Op.IsNegative, graph.negate(a)), graph.apply(Op.IsNegative, a));
    return graph.apply(op, a, now(graph.b[node]), now(graph.c[node]));
  };
  return (root) => {
    for (const node of cone(graph, [root], (leaf) => made.has(leaf)))
      if (!made.has(node)) made.set(node, rebuilt(node));
    return now(root);
  };
}

/** `given` holds the values that are set, by quantity: a number, or `undefined` for one that differs between points. */
export function pointSystem(
  definition: ModelDefinition,
  known: ReadonlySet<number>,
  given: ReadonlyMap<number, number | undefined>,
): PointSystem {
  const system = lower(withParameters(definition, known));
  const { graph, coordinates, settable, initial } = system;
  const obstacle = system.blocks.at(0) ?? system.resets.at(0);
  if (obstacle) {
    throw new PhysiobookError(
      `${definition.name} ${system.blocks.length > 0 ? 'has to solve an equation for' : 'resets'} ${obstacle.name}, and a model in a field can do neither. Write it with explicit equations.`,
    );
  }
  const slots: PointSystem['slots'] = [];
  const addSlot = (start?: Node): number => slots.push({ input: graph.input(Varies.ByState), start }) - 1;
  const givenSlotOf = new Map<number, number>();
  const givenNodes = new Map<Node | undefined, Node>();
  given.forEach((value, quantity) => {
    if (value === undefined) givenSlotOf.set(quantity, addSlot());
    givenNodes.set(settable.get(quantity), value === undefined ? slots[slots.length - 1].input : graph.constant(value));
  });
  const atStart: (root: Node) => Node = rebuilder(
    graph,
    (input) => givenNodes.get(input) ?? atStart(initial.get(input) ?? ZERO),
  );

  const slotOf = new Map<number, number>();
  const slotOfInput = new Map<Node, number>();
  settable.forEach((input, quantity) => {
    if (!known.has(quantity) && definition.quantities[quantity].kind !== 'state') return;
    slotOf.set(quantity, addSlot(atStart(input)));
    slotOfInput.set(input, slots.length - 1);
  });
  const time = graph.input(Varies.ByTime);
  const live = rebuilder(graph, (input) =>
    input === system.time ? time : (slots[slotOfInput.get(input) ?? -1]?.input ?? atStart(input)),
  );
  return {
    graph,
    time,
    slots,
    states: coordinates.map(({ input, rate }) => ({ slot: slotOfInput.get(input) as number, rate: live(rate) })),
    slotOf,
    givenSlotOf,
    valueOf: (quantity) => live(system.quantities[quantity]),
  };
}
