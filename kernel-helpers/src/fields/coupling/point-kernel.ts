// One model at many points, compiled to WebAssembly. Each pair of points has a block of vectors, one point in each lane.
import { Varies, type Node } from '../../engine/graph/graph';
import { Op, applyOp } from '../../engine/graph/ops';
import { Code, ModuleBuilder } from '../../engine/wasm/assembler';
import { emitGraph, type EmitContext, type Output } from '../../engine/wasm/emit-graph';
import { LANES, MemoryPlan, VECTOR_BYTES } from '../../engine/wasm/memory';
import { expandPowers, regroupProducts } from '../../engine/wasm/optimise';
import { emitExp, emitLog } from '../../engine/wasm/vector-math';
import { PhysiobookError } from '../../errors';
import type { PointSystem } from './point-system';
import { rushLarsenStages } from './rush-larsen';

const PAGE_BYTES = 65536;
const MOST_BYTES = 2 ** 31;
/** The blocks that take all their substeps together, while they are in the processor's cache. */
const BLOCKS_AT_ONCE = 64;

type Routine = (start: number, end: number) => void;

export class PointKernel {
  /** The blocks. A point's slot is at `placeOf(point) + LANES * slot`, and its outputs follow its slots. */
  readonly values: Float64Array;
  private readonly heap: Float64Array;
  private readonly routines: Record<'start' | 'evaluate' | 'step', Routine>;
  private readonly stride: number;
  private readonly first: number;
  private readonly memory = new MemoryPlan();
  private readonly timeAddress = this.memory.allocate();
  private readonly stepAddress = this.memory.allocate();

  constructor(system: PointSystem, outputs: readonly Node[], points: number) {
    this.stride = Math.max(1, system.slots.length + outputs.length) * VECTOR_BYTES;
    const module = new WebAssembly.Module(this.emit(system, outputs) as BufferSource);
    const bytes = Math.ceil(points / LANES) * this.stride;
    this.first = this.memory.bytes;
    if (this.first + bytes > MOST_BYTES)
      throw new PhysiobookError(`A model at ${points} points needs more than the limit of 2 GB. Use a coarser mesh.`);
    const memory = new WebAssembly.Memory({ initial: Math.ceil((this.first + bytes) / PAGE_BYTES) });
    const heap = (this.heap = new Float64Array(memory.buffer));
    this.values = heap.subarray(this.first / 8, (this.first + bytes) / 8);
    this.memory.constants.forEach((address, value) => this.fill(address, value));
    const applyRare = (op: Op, start: number, end: number): void => {
      for (let i = start / 8; i < end / 8; i++) heap[i] = applyOp(op, heap[i], 0, 0);
    };
    this.routines = new WebAssembly.Instance(module, { host: { applyRare, memory } }).exports as typeof this.routines;
  }

  placeOf(point: number): number {
    return (point >> 1) * (this.stride / 8) + (point & 1);
  }

  /** Fills the slots that have a start value. */
  start(): void {
    this.routines.start(this.first, this.first + this.values.byteLength);
  }

  evaluate(time: number): void {
    this.fill(this.timeAddress, time);
    this.routines.evaluate(this.first, this.first + this.values.byteLength);
  }

  advance(time: number, span: number, steps: number): void {
    const [end, chunk] = [this.first + this.values.byteLength, BLOCKS_AT_ONCE * this.stride];
    this.fill(this.stepAddress, span / steps);
    for (let start = this.first; start < end; start += chunk) {
      for (let step = 0; step < steps; step++) {
        this.fill(this.timeAddress, time + (span * step) / steps);
        this.routines.step(start, Math.min(end, start + chunk));
      }
    }
  }

  private fill(address: number, value: number): void {
    this.heap[address / 8] = this.heap[address / 8 + 1] = value;
  }

  private emit({ graph, time, slots, states }: PointSystem, outputs: readonly Node[]): Uint8Array {
    const { memory } = this;
    const builder = new ModuleBuilder([{ name: 'applyRare', parameters: 3 }]);
    const batches = new Map([
      [Op.Exp, builder.add('exp', emitExp(memory))],
      [Op.Log, builder.add('log', emitLog(memory))],
    ]);
    const context: EmitContext = {
      graph,
      memory,
      fixed: new Map(),
      callBatch(code, op, start, end) {
        if (!batches.has(op)) code.integer(op);
        code
          .integer(start)
          .integer(end)
          .call(batches.get(op) ?? builder.imported('applyRare'));
      },
    };
    const step = graph.input(Varies.ByTime);
    const midpoints = states.map(() => graph.input(Varies.ByState));
    const inputs = new Map([
      [time, this.timeAddress],
      [step, this.stepAddress],
      ...[...slots.map(({ input }) => input), ...midpoints].map((input) => [input, memory.allocate()] as const),
    ]);
    const addressOf = (input: Node): number => inputs.get(input) as number;
    const store = (code: Code, nodes: readonly Node[], addresses: number[], pointer?: number): void => {
      const ready = expandPowers(graph, nodes).map((node, i): Output => [node, addresses[i]]);
      emitGraph(context, code, inputs, ready, pointer);
    };
    // A block is copied out first, so that results can be stored into it as they come.
    const addRoutine = (name: string, nodes: readonly Node[], into: number[], before?: (code: Code) => void): void => {
      const code = new Code(2);
      const body = (): void => {
        slots.forEach(({ input }, slot) =>
          code
            .base()
            .load(slot * VECTOR_BYTES, 0)
            .store(addressOf(input)),
        );
        before?.(code);
        store(
          code,
          nodes,
          into.map((slot) => slot * VECTOR_BYTES),
          0,
        );
      };
      code.loop(0, this.stride, () => code.get(1), body);
      builder.add(name, code);
    };

    const started = [...slots.keys()].filter((slot) => slots[slot].start !== undefined);
    addRoutine(
      'start',
      started.map((slot) => slots[slot].start as Node),
      started,
    );
    addRoutine(
      'evaluate',
      outputs,
      outputs.map((_, i) => slots.length + i),
    );
    const rates = regroupProducts(
      graph,
      states.map(({ rate }) => rate),
      undefined,
    );
    const { middle, end } = rushLarsenStages(graph, rates, {
      states: states.map(({ slot }) => slots[slot].input),
      time,
      step,
      midpoints,
    });
    addRoutine(
      'step',
      end,
      states.map(({ slot }) => slot),
      (code) => store(code, middle, midpoints.map(addressOf)),
    );
    return builder.encode();
  }
}
