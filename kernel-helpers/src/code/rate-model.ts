import { ModelBuilder, type Term } from '../cellml/builder';
import type { Model } from '../cellml/model';
import { PhysiobookError } from '../errors';
import type { UserFunction } from './reference';
import { Symbolic, Tracer, symbolicMath, termOf, withOperatorCalls } from './symbolic';
import { bundledSource, evaluate, sourceOf } from './user-code';

export interface RateModel<State extends string = string, Parameter extends string = string> {
  name?: string;
  /** Each state's first value. */
  states: Readonly<Record<State, number>>;
  parameters?: Readonly<Record<Parameter, number>>;
  /** Gives the rate of each state: by name, or in the order of `states`. */
  rates: UserFunction<
    (
      states: Record<State, number>,
      parameters: Record<Parameter, number>,
      time: number,
    ) => Record<State, number> | number[]
  >;
}

const ROLE = 'The rate function';
const TIME = 'time';

const sources = new WeakMap<Model, string>();

/** @internal The text of the function that a model was made from. */
export const rateSourceOf = (model: Model): string | undefined => sources.get(model);

/**
 * A model from a plain function. The function is run once on symbols to find its formula, and the model is then
 * compiled like any other: as fast, and with its switches located. Variables go by their plain names.
 */
export function rateModel<State extends string, Parameter extends string = never>(
  options: RateModel<State, Parameter>,
): Model {
  const { name = 'rate_model', states, parameters = {}, rates } = options as RateModel;
  checkNames(states, parameters);
  const { source } =
    typeof rates === 'function' ? sourceOf(rates, ROLE) : 'module' in rates ? bundledSource(rates) : rates;
  const tracer = new Tracer();
  const run = evaluate({ source: withOperatorCalls(source, '$tracer') }, ROLE, { $tracer: tracer, Math: symbolicMath });

  const builder = new ModelBuilder(TIME);
  const symbols = (values: Readonly<Record<string, number>>, kind: 'state' | 'parameter'): Record<string, Symbolic> =>
    Object.freeze(
      Object.fromEntries(Object.entries(values).map(([id, value]) => [id, new Symbolic(builder[kind](id, value))])),
    );
  const [y, p] = [symbols(states, 'state'), symbols(parameters, 'parameter')];
  const ids = Object.keys(y);
  const terms = tracer.explore(() => {
    const result = Object(run(y, p, new Symbolic(builder.time))) as Record<string, unknown>;
    const values = Array.isArray(result) ? result : ids.map((id) => result[id]);
    if (Object.keys(result).length === ids.length && !values.includes(undefined)) return values.map(termOf);
    throw new PhysiobookError(`${ROLE} must return exactly one rate for each of ${ids.join(', ')}.`);
  });
  withSharedNamed(builder, terms).forEach((term, i) => builder.rate(y[ids[i]].term, term));
  const model = builder.build(name);
  sources.set(model, source);
  return model;
}

function checkNames(states: RateModel['states'], parameters: RateModel['states']): void {
  if (Object.keys(states).length === 0)
    throw new PhysiobookError('A rate model needs states. Give each with its first value.');
  const taken = new Set([TIME]);
  for (const [id, value] of [...Object.entries(states), ...Object.entries(parameters)]) {
    if (taken.has(id) || !/^\p{L}[\p{L}\w]*$/u.test(id))
      throw new PhysiobookError(`"${id}" is taken, or is not a plain name. Rename it.`);
    if (!Number.isFinite(value)) throw new PhysiobookError(`${id} cannot be ${value}. Give a finite number.`);
    taken.add(id);
  }
}

/** Makes a variable of each part that is used twice or nested deeply, so that the model stays small as plain data. */
function withSharedNamed(builder: ModelBuilder, terms: Term[]): Term[] {
  const uses = new Map<Term, number>();
  const order: Extract<Term, { operands: unknown }>[] = [];
  // Without recursion, since a loop can build a very long chain.
  for (const work = terms.map((term) => ({ term, isDone: false })); work.length > 0;) {
    const { term, isDone } = work.pop() as (typeof work)[number];
    if (!('operands' in term)) continue;
    if (isDone) order.push(term);
    else if (uses.set(term, (uses.get(term) ?? 0) + 1).get(term) === 1)
      work.push({ term, isDone: true }, ...term.operands.map((operand) => ({ term: operand, isDone: false })));
  }
  const rebuilt = new Map<Term, { term: Term; height: number }>();
  let named = 0;
  for (const original of order) {
    const parts = original.operands.map((operand) => rebuilt.get(operand) ?? { term: operand, height: 0 });
    const term = { ...original, operands: parts.map((part) => part.term) };
    const height = 1 + Math.max(...parts.map((part) => part.height));
    rebuilt.set(
      original,
      (uses.get(original) ?? 0) > 1 || height > 50
        ? { term: builder.computed(`_${++named}`, term), height: 0 }
        : { term, height },
    );
  }
  return terms.map((term) => rebuilt.get(term)?.term ?? term);
}
