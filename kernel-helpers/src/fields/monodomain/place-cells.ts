// The cells of a sheet. They share the fields "V" and "stimulus", and one for each logged variable.
import { lookUpReadable, type Model } from '../../cellml/model';
import { MILLIVOLT, conversion } from '../../cellml/units';
import { PhysiobookError } from '../../errors';
import { guessVoltage } from '../../experiments/landmarks';
import { findPacingSite, type PacingSite } from '../../experiments/pacing/find-stimulus';
import { link, place, type Placement } from '../coupling/placement';
import type { Points } from '../formula';
import type { MonodomainProblem } from '../problem';
import type { Quantity } from '../solver';

/** A cell that beats by itself may have no stimulus. */
function siteOf(
  model: Model,
  named: { voltage?: string; stimulus?: string },
): Omit<PacingSite, 'stimulus'> & Partial<PacingSite> {
  try {
    return findPacingSite(model, named);
  } catch (error) {
    const voltage = named.voltage === undefined ? guessVoltage(model) : lookUpReadable(model, named.voltage);
    if (error instanceof PhysiobookError && voltage && named.stimulus === undefined) return { model, voltage };
    throw error;
  }
}

/** A placement whose voltage is in mV has `fixed`, with the step still to be filled in. */
export function placeCells(
  { cells, log = [] }: MonodomainProblem,
  points: Points,
  stimulated: ReadonlySet<number>,
): { placements: Placement[]; quantities: Quantity[] } {
  const units = new Map<string, string>();
  const models: Model[] = [];
  const placements = place(cells, points, 'cells', (given, named) => {
    const { model, voltage, stimulus } = siteOf(given, named);
    if (model.definition.quantities[voltage.quantity].kind !== 'state')
      throw new PhysiobookError(`${voltage.id} is no state, so it cannot diffuse. Name a state with "voltage".`);
    const toMillivolts = conversion(voltage.units, MILLIVOLT)?.scale;
    const shared = link(voltage, 'V', toMillivolts);
    const logged = log.filter((id) => model.indexOf.has(id)).map((id) => lookUpReadable(model, id));
    units.set('V', toMillivolts ? 'mV' : voltage.unitsName);
    for (const { id, unitsName } of logged) units.set(id, unitsName);
    models.push(model);
    return {
      model,
      fixed: toMillivolts ? { step: NaN, voltage: shared } : undefined,
      known: stimulus ? [shared, link(stimulus, 'stimulus')] : [shared],
      wanted: [shared, ...logged.map((each) => link(each, each.id))],
    };
  });
  for (const id of log) if (!units.has(id)) lookUpReadable(models[0], id);
  placements.forEach(({ known, given, points: own }, i) => {
    if (known.length > 1 && given.has(known[1].quantity))
      throw new PhysiobookError(
        `cells[${i}]: its stimulus variable is set, and the sheet would overrule that. Use "stimuli" instead.`,
      );
    const deaf = known.length === 1 ? own.find((point) => stimulated.has(point)) : undefined;
    if (deaf !== undefined)
      throw new PhysiobookError(
        `cells[${i}]: ${points.describe(deaf)} is stimulated, but its model's stimulus was not recognised. Name it with "stimulus".`,
      );
  });
  return { placements, quantities: [...units].map(([name, own]) => ({ name, units: own })) };
}
