import { PhysiobookError } from '../errors';
import { suggestNearest } from '../nearest';
import type { FlatVariable, ModelDefinition, QuantityKind } from './definition';
import type { Issue } from './issues';

export interface ModelVariable {
  /** `component/variable` */
  id: string;
  units: string;
  kind: QuantityKind;
  /** A parameter's value or a state's first value, where the file gives it as a number. */
  value?: number;
}

/** A model that has been read and can be run. It never changes: values to use are given with each run. */
export class Model {
  /** @internal */
  readonly definition: ModelDefinition;
  /** @internal */
  readonly indexOf: ReadonlyMap<string, number>;

  /** What `loadModel` would read it again by: its path, its id with the version, or its address at the commit. */
  readonly location?: string;

  /** @internal */
  constructor(definition: ModelDefinition, location?: string) {
    this.location = location;
    this.definition = definition;
    this.indexOf = new Map(definition.variables.map(({ id }, index) => [id, index]));
  }

  get name(): string {
    return this.definition.name;
  }

  /** The harmless faults that were let through. */
  get warnings(): readonly Issue[] {
    return this.definition.warnings;
  }

  /** One entry for each set of connected variables, under the name of its source. */
  get variables(): ModelVariable[] {
    const { quantities, variables } = this.definition;
    return quantities.map(({ source }) => this.variable(variables[source].id));
  }

  get states(): ModelVariable[] {
    return this.variables.filter(({ kind }) => kind === 'state');
  }

  get parameters(): ModelVariable[] {
    return this.variables.filter(({ kind }) => kind === 'parameter');
  }

  /** Any variable, by any of its connected names, in the units that it has under that name. */
  variable(id: string): ModelVariable {
    const { unitsName: units, quantity, scale, offset } = lookUp(this, id);
    const { kind, initial } = this.definition.quantities[quantity];
    if (kind === 'computed' || typeof initial?.value !== 'number') return { id, units, kind };
    const written = this.definition.variables[initial.variable];
    return { id, units, kind, value: (scale * (initial.value - written.offset)) / written.scale + offset };
  }
}

/** Throws, with the nearest names, if there is no such variable. */
export function lookUp(model: Model, id: string): FlatVariable {
  const index = model.indexOf.get(String(id).replace(/\s/g, ''));
  if (index !== undefined) return model.definition.variables[index];
  throw new PhysiobookError(
    `The model has no variable "${id}". Names have the form component/variable. ${suggestNearest(String(id), model.indexOf.keys())}`.trim(),
  );
}

/** As `lookUp`, for a variable whose value is wanted. */
export function lookUpReadable(model: Model, id: string): FlatVariable {
  const variable = lookUp(model, id);
  if (model.definition.quantities[variable.quantity].kind !== 'undefined') return variable;
  throw new PhysiobookError(
    `${id} has no value in this model. Give it an initial value or an equation, or choose another variable.`,
  );
}

/** As `lookUp`, for a variable that is to be given a value. */
export function lookUpSettable(model: Model, id: string): FlatVariable {
  const variable = lookUp(model, id);
  const { kind } = model.definition.quantities[variable.quantity];
  if (kind === 'parameter' || kind === 'state') return variable;
  const reason = { time: 'is the time', computed: 'is computed by an equation', undefined: 'is not used by the model' }[
    kind
  ];
  const advice = suggestNearest(
    id,
    model.parameters.map((parameter) => parameter.id),
  );
  throw new PhysiobookError(
    `${id} ${reason}, so it cannot be set. Set a parameter or a state instead. ${advice}`.trim(),
  );
}

/** The variable that gives the time its units, if the model has any states. */
export function timeVariable(model: Model): FlatVariable | undefined {
  const { definition } = model;
  const time = definition.quantities.find(({ kind }) => kind === 'time');
  return time && definition.variables[time.source];
}
