import { join } from 'node:path';
import type { Issue } from '../cellml/issues';
import { isHidden, isModelPath } from '../curation/manifest/folder';
import { PhysiobookError } from '../errors';
import { simulate } from '../experiments/simulate';
import { packageVersion } from '../files/folders';
import { checkModel, loadModel } from '../models/load-model';
import { LiveModel } from '../views/live/live-model';
import { folderOnDisk } from './disk-folder';
import type { ModelCheck } from './types';

const FLAG = 'urn:pmr2:curation:';
/** A model that fails early would otherwise be run only up to its failure. */
const SHORTEST_RUN = 10;

type Finding = ModelCheck['findings'][number];

function findingOf(step: Finding['step'], faults: readonly Issue[], passed: string): Finding {
  const more = faults.length > 1 ? ` There are ${faults.length - 1} more; "physiobook check" lists them.` : '';
  return {
    step,
    hasPassed: faults.length === 0,
    text: faults.length === 0 ? passed : `Line ${faults[0].line}: ${faults[0].message}${more}`,
  };
}

async function run(path: string): Promise<Finding> {
  try {
    const model = await loadModel(path);
    const { time } = new LiveModel(model).outline();
    const end = time && Math.max(time.end, SHORTEST_RUN);
    const broken = simulate(model, { end }).columns.find(({ values }) => !values.every(Number.isFinite));
    if (broken) throw new PhysiobookError(`${broken.name} is not a finite number.`);
    return {
      step: 'run',
      hasPassed: true,
      text: time
        ? `It runs for ${end} ${time.units === 'dimensionless' ? 'units of time' : time.units}.`
        : 'Its values can be computed.',
    };
  } catch (error) {
    if (!(error instanceof PhysiobookError)) throw error;
    return { step: 'run', hasPassed: false, text: error.message.split('\n')[0].replace(`${path}:`, 'Line ') };
  }
}

async function checkOne(folder: string, path: string): Promise<ModelCheck> {
  const { valid, issues } = await checkModel(join(folder, path));
  const validity = findingOf(
    'validity',
    issues.filter(({ severity }) => severity === 'error'),
    'It is valid CellML.',
  );
  const units = findingOf(
    'units',
    issues.filter(({ rule }) => rule === 'units'),
    'The units of its equations agree.',
  );
  const ran = await run(join(folder, path));
  // The units of a file that could not be read have not been looked at.
  const areUnitsKnown = valid || ran.hasPassed || !units.hasPassed;
  const findings = [validity, ...(areUnitsKnown ? [units] : []), ran];
  const flags = {
    validity: `${FLAG}valid:true`,
    units: `${FLAG}units_checked:matched`,
    run: `${FLAG}physiobook:${packageVersion()}`,
  };
  const [supported, contradicted] = [true, false].map((wanted) =>
    findings.filter(({ hasPassed }) => hasPassed === wanted).map(({ step }) => flags[step]),
  );
  return { path, findings, supported, contradicted };
}

/** Validates each model in a folder, checks its units and runs it. It says which flags that supports, and sets none. */
export async function checkFolder(folder: string): Promise<ModelCheck[]> {
  const checks: ModelCheck[] = [];
  for (const path of folderOnDisk(folder).files.filter((file) => isModelPath(file) && !isHidden(file)))
    checks.push(await checkOne(folder, path));
  return checks;
}
