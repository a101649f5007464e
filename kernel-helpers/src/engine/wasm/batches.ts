import { Op, applyOp } from '../graph/ops';
import type { ModuleBuilder } from './assembler';
import type { EmitContext } from './emit-graph';
import type { MemoryPlan } from './memory';
import { emitExp, emitLog } from './vector-math';

/** Adds exp and log to a module when they are first called. Any other operation goes to the host's `applyRare`. */
export function batchCaller(builder: ModuleBuilder, memory: MemoryPlan): EmitContext['callBatch'] {
  const batches = new Map<Op, number>();
  return (code, op, start, end) => {
    if (op === Op.Exp && !batches.has(op)) batches.set(op, builder.add('exp', emitExp(memory)));
    if (op === Op.Log && !batches.has(op)) batches.set(op, builder.add('log', emitLog(memory)));
    if (!batches.has(op)) code.integer(op);
    code
      .integer(start)
      .integer(end)
      .call(batches.get(op) ?? builder.imported('applyRare'));
  };
}

export function applyRare(heap: Float64Array, op: Op, start: number, end: number): void {
  for (let i = start / 8; i < end / 8; i++) heap[i] = applyOp(op, heap[i], 0, 0);
}
