import type { Node } from '../../engine/graph/graph';
import type { Op } from '../../engine/graph/ops';
import { VoltageTable } from '../../engine/integrate/voltage-table';
import { applyRare } from '../../engine/wasm/batches';
import { LANES } from '../../engine/wasm/memory';
import { PhysiobookError } from '../../errors';
import { emitPoints, type PointCode, type Tabulation } from './emit-points';
import type { PointSystem } from './point-system';

const PAGE_BYTES = 65536;
const MOST_BYTES = 2 ** 31;
/** The blocks that take all their substeps together, while they are in the processor's cache. */
const BLOCKS_AT_ONCE = 64;

/** One model at many points, ready to run. */
export class PointKernel {
  /** The blocks. A point's slot is at `placeOf(point) + LANES * slot`, and its outputs follow its slots. */
  readonly values: Float64Array;
  private readonly heap: Float64Array;
  private readonly code: PointCode;
  private readonly routines: Record<string, (first: number, second?: number) => void>;

  constructor(system: PointSystem, outputs: readonly Node[], points: number, tabulation?: Tabulation) {
    const { memory: plan, bytes, stride, tables } = (this.code = emitPoints(system, outputs, tabulation));
    const end = plan.bytes + Math.ceil(points / LANES) * stride;
    if (end > MOST_BYTES)
      throw new PhysiobookError(`A model at ${points} points needs more than the limit of 2 GB. Use a coarser mesh.`);
    const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE_BYTES) });
    const heap = (this.heap = new Float64Array(memory.buffer));
    this.values = heap.subarray(plan.bytes / 8, end / 8);
    plan.constants.forEach((address, value) => this.fill(address, value));
    const preparers: ((lane: number) => number)[] = [];
    const host = {
      memory,
      applyRare: (op: Op, start: number, stop: number) => applyRare(heap, op, start, stop),
      prepareRow0: (lane: number) => preparers[0](lane),
      prepareRow1: (lane: number) => preparers[1](lane),
    };
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes as BufferSource), { host });
    const routines = (this.routines = instance.exports as typeof this.routines);
    for (const { stage, plan: own, voltage } of tables) {
      const fitting = { sampleTerms: routines[`sampleTerms${stage}`], fitRow: routines[`fitRow${stage}`] };
      // The terms have no parameter that differs between points, so the lanes share a table and keep their spare rows.
      const lanes = [0, 1].map((lane) => new VoltageTable(system.graph, own, voltage, heap, fitting, lane));
      lanes[0].adopt(system.graph.newValues());
      new Int32Array(memory.buffer, own.indexAddresses, LANES).fill(lanes[0].indexAddress);
      preparers[stage] = (lane) => lanes[0].prepare(heap[own.position / 8 + lane], lanes[lane].spareRow, false);
    }
  }

  placeOf(point: number): number {
    return (point >> 1) * (this.code.stride / 8) + (point & 1);
  }

  /** Fills the slots that have a start value. */
  start(): void {
    const { byteOffset, byteLength } = this.values;
    this.routines.start(byteOffset, byteOffset + byteLength);
  }

  evaluate(time: number): void {
    const { byteOffset, byteLength } = this.values;
    this.fill(this.code.timeAddress, time);
    this.routines.evaluate(byteOffset, byteOffset + byteLength);
  }

  advance(time: number, span: number, steps: number): void {
    const { byteOffset, byteLength } = this.values;
    const end = byteOffset + byteLength;
    const chunk = BLOCKS_AT_ONCE * this.code.stride;
    this.fill(this.code.stepAddress, span / steps);
    for (let start = byteOffset; start < end; start += chunk) {
      for (let step = 0; step < steps; step++) {
        this.fill(this.code.timeAddress, time + (span * step) / steps);
        this.routines.step(start, Math.min(end, start + chunk));
      }
    }
  }

  private fill(address: number, value: number): void {
    this.heap[address / 8] = this.heap[address / 8 + 1] = value;
  }
}
