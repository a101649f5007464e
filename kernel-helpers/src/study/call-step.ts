import type { Source } from '../code/reference';
import { bundledSource, evaluate } from '../code/user-code';
import { PhysiobookError } from '../errors';
import type { CustomStep } from './custom';

/** Replaces the module that a step names by its code. */
export function resolveCode<Step>(step: Step): Step {
  const { run } = Object(step) as Partial<CustomStep>;
  return run && 'module' in run ? { ...step, run: bundledSource(run) } : step;
}

export function frozen<T>(value: T): T {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

/** A user's step as a function that is given its data. The data is frozen, so that one individual cannot change another. */
export function callStep({ run, data }: CustomStep, role: string): (...args: unknown[]) => unknown {
  const [fn, shared] = [evaluate(run as Source, role), frozen(structuredClone(data))];
  return (...args) => fn(...args, shared);
}

export function finiteNumbers(value: unknown, count: number, role: string): number[] {
  const numbers = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as number[]) : undefined;
  if (numbers?.length === count && numbers.every(Number.isFinite)) return numbers;
  throw new PhysiobookError(
    `${role} returned ${numbers ? `[${numbers.join(', ')}]` : String(value)}. Return a list of ${count} finite numbers.`,
  );
}

export function phenotypeValue(value: unknown, name: string): number {
  if (typeof value === 'number') return value;
  throw new PhysiobookError(`The phenotype ${name} came out as ${String(value)}. Return a number for it, or NaN.`);
}
