// Which model stands at which points, and how its variables meet the fields. All of it is plain data.
import type { FlatVariable, ModelDefinition } from '../../cellml/definition';
import { Model, lookUp, timeVariable } from '../../cellml/model';
import { SECOND, conversion } from '../../cellml/units';
import { Tape } from '../../engine/graph/tape';
import { lower } from '../../engine/lower/lower';
import { settableVariables, toQuantity } from '../../engine/settings';
import { PhysiobookError } from '../../errors';
import { pointsIn, valuesAt, type Points, type Region, type Spatial } from '../formula';

/** A model with its imports, as data. */
export interface Flattened {
  definition: ModelDefinition;
}

export interface ModelUse {
  /** A model, or what `loadModel` takes. In a study, leave it out to mean the individual. */
  model?: Model | string | Flattened;
  /** Everywhere by default. Where regions overlap, the later one counts. */
  where?: Region;
  /** Parameters and first values of states. In a formula, `value` is the value that the variable would have had. */
  set?: Readonly<Record<string, Spatial>>;
}

/** A variable and a field: `field = scale × quantity + offset`. */
export interface Link {
  quantity: number;
  field: string;
  scale: number;
  offset: number;
}

export interface Placement {
  definition: ModelDefinition;
  points: Int32Array;
  /** By quantity, in its units: one value, or one for every point of the field. */
  given: Map<number, number | Float64Array>;
  known: Link[];
  wanted: Link[];
  /** Whether each wanted variable's derivative by each known one is wanted too. */
  withSlopes?: boolean;
  /** A step, in ms, that `advance` will always take, and the link of the voltage in mV. They allow tables. */
  fixed?: { step: number; voltage: Link };
  /** The model's time in a millisecond. */
  timeScale: number;
}

/** A use of a model in a study, which brings the individual's values. */
export type ResolvedUse = ModelUse & { individual?: Readonly<Record<string, number>> };

/** `factor` turns the variable's units into the field's. */
export const link = ({ quantity, scale, offset }: FlatVariable, field: string, factor = 1): Link => ({
  quantity,
  field,
  scale: scale * factor,
  offset: offset * factor,
});

export const slopeField = (wanted: string, known: string): string => `d ${wanted}/d ${known}`;

/** Puts the name of a problem's field before a message. */
function within<T>(field: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof PhysiobookError) || error.message.startsWith(field)) throw error;
    throw new PhysiobookError(`${field}: ${error.message}`);
  }
}

function modelOf({ model }: ModelUse): Model {
  if (model instanceof Model) return model;
  if (typeof model === 'object') return new Model(model.definition);
  throw new PhysiobookError('the model is missing. Give "model", as `await loadModel(path)` returns it.');
}

/** What a settable variable starts from, which the file may give by naming another. */
function ownValue(model: Model, variable: FlatVariable, given: Placement['given']): number {
  const { graph, settable, initial } = lower(model.definition);
  const values = graph.newValues();
  const tape = Tape.live(graph, initial.values());
  for (let pass = 0; pass < 4; pass++) {
    tape.run(values);
    settable.forEach(
      (input, quantity) => (values[input] = Number(given.get(quantity) ?? values[initial.get(input) ?? 0])),
    );
  }
  return variable.scale * values[settable.get(variable.quantity) ?? 0] + variable.offset;
}

function givenValues(model: Model, use: ResolvedUse, points: Points, own: number[], field: string): Placement['given'] {
  const { set = {}, individual = {} } = use;
  const base: Placement['given'] = new Map(
    Object.entries(individual).map(([id, value]) => [lookUp(model, id).quantity, toQuantity(lookUp(model, id), value)]),
  );
  const given = new Map(base);
  settableVariables(model, Object.keys(set)).forEach((variable, i) => {
    const [id, spatial] = Object.entries(set)[i];
    const isRelative = typeof spatial === 'string' && /\bvalue\b/.test(spatial);
    if (base.has(variable.quantity) && !isRelative)
      throw new PhysiobookError(`the study sets ${id} too. Remove it here, or give a formula in "value".`);
    if (typeof spatial === 'number' && !Number.isFinite(spatial))
      throw new PhysiobookError(`${id} cannot be set to ${spatial}. Give a finite number.`);
    const value = isRelative && { value: () => new Float64Array(points.count).fill(ownValue(model, variable, base)) };
    const values = valuesAt(spatial, { ...points, names: { ...points.names, ...value } }, `${field}.set.${id}`, own);
    given.set(
      variable.quantity,
      typeof spatial === 'number' ? toQuantity(variable, spatial) : values.map((each) => toQuantity(variable, each)),
    );
  });
  return given;
}

/** Gives every point its model. `field` names the list in messages, and `linksOf` says what each model exchanges. */
export function place<Use extends ModelUse>(
  uses: readonly Use[],
  points: Points,
  field: string,
  linksOf: (model: Model, use: Use) => Pick<Placement, 'known' | 'wanted' | 'withSlopes' | 'fixed'> & { model?: Model },
): Placement[] {
  const fieldOf = (i: number): string => (field === 'inlet' ? field : `${field}[${i}]`);
  const owners = new Int32Array(points.count).fill(-1);
  uses.forEach(({ where }, i) =>
    pointsIn(where, points, `${fieldOf(i)}.where`).forEach((point) => (owners[point] = i)),
  );
  if (owners.includes(-1))
    throw new PhysiobookError(
      `${field}: ${points.describe(owners.indexOf(-1))} has no model. Widen a "where", or add a model.`,
    );
  return uses.map((use, i) =>
    within(fieldOf(i), () => {
      const own = [...owners.keys()].filter((point) => owners[point] === i);
      if (own.length === 0)
        throw new PhysiobookError('later models cover all its points. Put it after them, or remove it.');
      const given = modelOf(use);
      const { model = given, ...links } = linksOf(given, use);
      const time = timeVariable(model);
      const known = links.known.map(({ quantity }) => quantity);
      const faulty = known.find((quantity, k) => known.indexOf(quantity) < k || quantity === time?.quantity);
      if (faulty !== undefined) {
        const { variables, quantities } = model.definition;
        throw new PhysiobookError(
          `${variables[quantities[faulty].source].id} is the time, or is known twice. Remove it.`,
        );
      }
      return {
        definition: model.definition,
        points: Int32Array.from(own),
        given: givenValues(model, use, points, own, fieldOf(i)),
        ...links,
        timeScale: (time && 0.001 / (conversion(time.units, SECOND)?.scale ?? 0.001)) ?? 1,
      };
    }),
  );
}
