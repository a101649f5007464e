import { describeProgress } from '../progress';
import { loadHdf5 } from '../study/hdf5';
import type { StudyResult } from '../study/result';
import type { RunOptions } from '../study/run';
import { runStudy, type Study } from '../study/study';
import { cellDisplay } from './display';
import { watched } from './watched';
import { needsFile } from './widgets';

/**
 * Runs every genotype through the map and the experiment, and gives the table of their phenotypes.
 * In a notebook it shows its progress, and an interrupt stops it and keeps what is done.
 */
export async function study<Summary = undefined>(
  steps: Study<Summary>,
  options: RunOptions = {},
): Promise<StudyResult<Summary>> {
  const result = await watched(options, describeProgress, (own) => runStudy(steps, own));
  // `show` writes a large result to a file, and cannot wait.
  if (cellDisplay() && needsFile(result)) await loadHdf5();
  return result;
}
