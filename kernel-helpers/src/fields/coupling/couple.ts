// The coupling layer, for a solver of one's own.
import { lookUp, lookUpReadable, type Model } from '../../cellml/model';
import { PhysiobookError } from '../../errors';
import { suggestNearest } from '../../nearest';
import { gaussPoints, nodePoints } from '../mesh/points';
import { quadrature } from '../mesh/quadrature';
import type { Mesh } from '../mesh/mesh';
import { CoupledModels, fieldsFor } from './coupled-models';
import { link, place, type ModelUse } from './placement';

export interface CoupledModel extends ModelUse {
  model: Model;
  /** For each variable that a field sets, the field's name. */
  known?: Readonly<Record<string, string>>;
  /** For each variable that sets a field, the field's name. Every state also has a field under its own name. */
  wanted?: Readonly<Record<string, string>>;
}

export interface Coupling {
  /** A value for each point, which may be written to; NaN where no model has it. */
  field(name: string): Float64Array;
  /** Reads the known fields, and writes the wanted ones. */
  evaluate(time?: number): void;
  /** Moves the states on from `time` by `span`, both in ms, and then evaluates. */
  advance(time: number, span: number, steps?: number): void;
}

/** Puts a model at each node of a mesh, or at each of its Gauss points. */
export function couple(mesh: Mesh, models: readonly CoupledModel[], at: 'nodes' | 'gauss' = 'nodes'): Coupling {
  const points = at === 'gauss' ? gaussPoints(mesh, quadrature(mesh)) : nodePoints(mesh);
  const placements = place(models, points, 'models', (model, { known = {}, wanted = {} }) => {
    const links = Object.entries(known).map(([id, field]) => link(lookUp(model, id), field));
    const isState = (quantity: number): boolean => model.definition.quantities[quantity].kind === 'state';
    return {
      known: links,
      wanted: [
        ...[...Object.entries(wanted), ...model.states.map(({ id }) => [id, id])].map(([id, field]) =>
          link(lookUpReadable(model, id), field),
        ),
        ...links.filter(({ quantity }) => isState(quantity)),
      ],
    };
  });
  const coupled = new CoupledModels(placements, fieldsFor(placements, points.count));
  coupled.evaluate(0);
  return {
    field(name) {
      if (Object.hasOwn(coupled.fields, name)) return coupled.fields[name];
      throw new PhysiobookError(
        `There is no field "${name}". Name it under "known" or "wanted". ${suggestNearest(name, Object.keys(coupled.fields))}`.trim(),
      );
    },
    evaluate: (time = 0) => coupled.evaluate(time),
    advance(time, span, steps = 1) {
      if (!Number.isFinite(time + span) || !Number.isInteger(steps) || steps < 1)
        throw new PhysiobookError('advance takes a time, a span and a whole number of steps, from 1 up.');
      coupled.advance(time, span, steps);
      coupled.evaluate(time + span);
    },
  };
}
