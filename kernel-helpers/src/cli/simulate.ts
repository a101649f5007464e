import { timeVariable } from '../cellml/model';
import { isReal } from '../cellml/numbers';
import { PhysiobookError } from '../errors';
import { simulate } from '../experiments/simulate';
import { loadModel } from '../models/load-model';
import { print, printWarnings } from './output';

interface Flags {
  end?: number;
  points?: number;
  set?: string[];
  log?: string[];
  tolerance?: number;
}

function parseSetting(setting: string): [string, number] {
  const [id, value = '', ...extra] = setting.split('=').map((part) => part.trim());
  if (isReal(value) && extra.length === 0) return [id, Number(value)];
  throw new PhysiobookError(`--set ${setting} is not understood. Write --set component/variable=1.5.`);
}

export async function simulateCommand(path: string, { set = [], ...flags }: Flags): Promise<void> {
  const values = Object.fromEntries(set.map(parseSetting));
  const model = await loadModel(path);
  printWarnings(model);
  const time = timeVariable(model);
  if (time && flags.end === undefined)
    throw new PhysiobookError(`This model has states. Say how long to run it with --end, in ${time.unitsName}.`);
  await print(simulate(model, { ...flags, set: values }).csvLines());
}
