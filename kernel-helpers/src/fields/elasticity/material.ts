// The constitutive law at the Gauss points: Green strain in, and the second Piola-Kirchhoff stress less its pressure
// term out, with the derivatives that the engine takes from the law's own equations.
import { lookUp, lookUpReadable, type Model } from '../../cellml/model';
import { conversion } from '../../cellml/units';
import { PhysiobookError } from '../../errors';
import { CoupledModels, fieldsFor } from '../coupling/coupled-models';
import { link, place, slopeField, type Placement } from '../coupling/placement';
import type { Points } from '../formula';
import type { ElasticityProblem } from '../problem';
import { tensor, type Tensor } from '../tensor';

const COMPONENTS = ['11', '12', '13', '22', '23', '33'];
/** The component that stands for each entry of a symmetric tensor, and an entry for each component. */
const COMPONENT_AT = [0, 1, 2, 1, 3, 4, 2, 4, 5];
const ENTRY_OF = [0, 1, 2, 4, 5, 8];

function namedLike(model: Model, stem: string, option: string): string[] {
  return COMPONENTS.map((component) => {
    const found = model.definition.variables.filter(({ id }) => id.endsWith(`/${stem}${component}`));
    if (new Set(found.map(({ quantity }) => quantity)).size === 1) return found[0].id;
    throw new PhysiobookError(
      `the model has ${found.length === 0 ? 'no' : 'more than one'} variable ${stem}${component}. List its six variables under "${option}", in the order ${COMPONENTS.join(', ')}.`,
    );
  });
}

export function placeMaterials(
  materials: ElasticityProblem['materials'],
  points: Points,
): { placements: Placement[]; units: string } {
  let first: ReturnType<typeof lookUp> | undefined;
  const placements = place(materials, points, 'materials', (model, { strain, stress }) => {
    if (model.states.length > 0)
      throw new PhysiobookError(
        `${model.states[0].id} is a state, and this problem has no time. Give a law without states.`,
      );
    const known = (strain ?? namedLike(model, 'E', 'strain')).map((id, k) => link(lookUp(model, id), `E${k}`));
    const wanted = (stress ?? namedLike(model, 'Tdev', 'stress')).map((id, k) => {
      const variable = lookUpReadable(model, id);
      const factor = conversion(variable.units, (first ??= variable).units)?.scale;
      if (factor === undefined)
        throw new PhysiobookError(
          `${id} is in ${variable.unitsName}, and ${first.id} in ${first.unitsName}. Give every stress units that convert.`,
        );
      return link(variable, `S${k}`, factor);
    });
    return { known, wanted, withSlopes: true };
  });
  return { placements, units: first?.unitsName ?? '' };
}

export class Material {
  private readonly models: CoupledModels;
  private readonly strains: Float64Array[];
  private readonly stresses: Float64Array[];
  private readonly slopes: Float64Array[][];

  constructor(placements: readonly Placement[], points: number) {
    const { fields } = (this.models = new CoupledModels(placements, fieldsFor(placements, points)));
    [this.strains, this.stresses] = ['E', 'S'].map((stem) => COMPONENTS.map((_, k) => fields[`${stem}${k}`]));
    this.slopes = COMPONENTS.map((_, of) => COMPONENTS.map((__, by) => fields[slopeField(`S${of}`, `E${by}`)]));
  }

  evaluate(strains: readonly Tensor[]): void {
    strains.forEach((strain, point) => ENTRY_OF.forEach((entry, k) => (this.strains[k][point] = strain[entry])));
    this.models.evaluate(0);
  }

  stressAt(point: number): number[] {
    return tensor((i, j) => this.stresses[COMPONENT_AT[3 * i + j]][point]);
  }

  /** How the stress changes with a symmetric change of the strain. */
  stressChangeAt(point: number, strainChange: Tensor): number[] {
    const changes = this.slopes.map((row) =>
      row.reduce((sum, slope, k) => sum + slope[point] * strainChange[ENTRY_OF[k]], 0),
    );
    return COMPONENT_AT.map((component) => changes[component]);
  }
}
