// One model at many points, as WebAssembly. Each pair of points has a block of vectors, one point in each lane: its
// slots, and then its outputs. Each routine takes the addresses of its first block and of the end.
import { Varies, type Node } from '../../engine/graph/graph';
import { substitute } from '../../engine/graph/walk';
import { Code, ModuleBuilder } from '../../engine/wasm/assembler';
import { batchCaller } from '../../engine/wasm/batches';
import { emitFit, emitSampleTerms } from '../../engine/wasm/emit-fit';
import { emitGraph, type EmitContext, type Output } from '../../engine/wasm/emit-graph';
import { MemoryPlan, VECTOR_BYTES } from '../../engine/wasm/memory';
import { expandPowers, regroupProducts } from '../../engine/wasm/optimise';
import { emitLookUp, placeTables, planTable, type TablePlan } from '../../engine/wasm/tabulate';
import type { PointSystem } from './point-system';
import { rushLarsenStages } from './rush-larsen';

/** With a step that never changes, a gate's whole update depends on the voltage alone, and is looked up. */
export interface Tabulation {
  slot: number;
  /** Millivolts in the voltage's unit. */
  rowsPerUnit: number;
  step: number;
}

export interface PointCode {
  bytes: Uint8Array;
  memory: MemoryPlan;
  /** The size of a block. */
  stride: number;
  timeAddress: number;
  stepAddress: number;
  /** For each stage that has one. Its functions' names end in the stage. */
  tables: { stage: number; plan: TablePlan; voltage: Node }[];
}

export function emitPoints(
  { graph, time, slots, states }: PointSystem,
  outputs: readonly Node[],
  tabulation?: Tabulation,
): PointCode {
  const builder = new ModuleBuilder([
    { name: 'applyRare', parameters: 3 },
    ...[0, 1].map((stage) => ({ name: `prepareRow${stage}`, parameters: 2, returnsInteger: true })),
  ]);
  const memory = new MemoryPlan();
  const context: EmitContext = { graph, memory, fixed: new Map(), callBatch: batchCaller(builder, memory) };
  const [step, midpoints] = [graph.input(Varies.ByTime), states.map(() => graph.input(Varies.ByState))];
  const inputs = new Map(
    [time, step, ...slots.map(({ input }) => input), ...midpoints].map((input) => [input, memory.allocate()]),
  );
  const addressOf = (input: Node): number => inputs.get(input) as number;
  const stride = Math.max(1, slots.length + outputs.length) * VECTOR_BYTES;
  const tables: PointCode['tables'] = [];

  const store = (code: Code, nodes: readonly Node[], addresses: number[], pointer?: number): void =>
    void emitGraph(
      context,
      code,
      inputs,
      expandPowers(graph, nodes).map((node, i): Output => [node, addresses[i]]),
      pointer,
    );
  const storeSlots = (code: Code, nodes: readonly Node[], into: number[]): void =>
    store(
      code,
      nodes,
      into.map((slot) => slot * VECTOR_BYTES),
      0,
    );

  function addRoutine(name: string, body: (code: Code) => void): void {
    const code = new Code(2);
    code.loop(
      0,
      stride,
      () => code.get(1),
      () => {
        // A block is copied out first, so that results can be stored into it as they come.
        slots.forEach(({ input }, slot) =>
          code
            .base()
            .load(slot * VECTOR_BYTES, 0)
            .store(addressOf(input)),
        );
        body(code);
      },
    );
    builder.add(name, code);
  }

  function lookedUp(code: Code, nodes: Node[], stage: number, voltage: Node | undefined): Node[] {
    if (!tabulation || voltage === undefined) return nodes;
    const plan = planTable(graph, memory, nodes, voltage, { coordinate: 0, rowsPerUnit: tabulation.rowsPerUnit });
    if (plan.terms.length === 0) return nodes;
    tables.push({ stage, plan, voltage });
    plan.values.forEach((value, k) => inputs.set(value, plan.valueAddress + k * VECTOR_BYTES));
    code.call(
      builder.add(
        `lookUp${stage}`,
        emitLookUp(memory, plan, addressOf(voltage), builder.imported(`prepareRow${stage}`), false),
      ),
    );
    return substitute(graph, nodes, new Map(plan.terms.map((term, k) => [term, plan.values[k]])));
  }

  const started = [...slots.keys()].filter((slot) => slots[slot].start !== undefined);
  addRoutine('start', (code) =>
    storeSlots(
      code,
      started.map((slot) => slots[slot].start as Node),
      started,
    ),
  );
  addRoutine('evaluate', (code) =>
    storeSlots(
      code,
      outputs,
      outputs.map((_, i) => slots.length + i),
    ),
  );
  addRoutine('step', (code) => {
    const own = states.map(({ slot }) => slots[slot].input);
    const at = states.findIndex(({ slot }) => slot === tabulation?.slot);
    const { middle, end } = rushLarsenStages(
      graph,
      regroupProducts(
        graph,
        states.map(({ rate }) => rate),
        own[at],
      ),
      {
        states: own,
        time,
        step: tabulation ? graph.constant(tabulation.step) : step,
        midpoints,
      },
    );
    store(code, lookedUp(code, middle, 0, own[at]), midpoints.map(addressOf));
    storeSlots(
      code,
      lookedUp(code, end, 1, midpoints[at]),
      states.map(({ slot }) => slot),
    );
  });
  for (const { stage, plan, voltage } of tables) {
    builder.add(`sampleTerms${stage}`, emitSampleTerms(context, plan, voltage));
    builder.add(`fitRow${stage}`, emitFit(memory, plan));
  }
  for (const { plan } of tables) placeTables(plan, memory);
  return {
    bytes: builder.encode(),
    memory,
    stride,
    timeAddress: addressOf(time),
    stepAddress: addressOf(step),
    tables,
  };
}
