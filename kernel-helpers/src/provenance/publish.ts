import { PhysiobookError } from '../errors';
import { toExactJson } from '../exact-json';
import type { Content } from '../files/hashes';
import { withScratchFolder } from '../files/scratch';
import { Solution } from '../solving/solution';
import { StudyResult } from '../study/result';
import { writeResult } from '../study/result-file';
import { checkName } from '../synapse/limits';
import { Plot } from '../views/plot';
import { StudyOutputs } from './outputs';
import { Publisher, type Destination } from './publisher';
import { SUMMARY_NAME } from './record';
import { solutionWork } from './solution-work';
import { studyWork } from './study-work';
import type { Publication } from './types';

export interface PublishOptions extends Destination {
  /** Further figures, by name. Each is stored as Vega-Lite, in `NAME.vl.json`, which JupyterLab draws. */
  figures?: Record<string, Plot>;
}

function figureFile([name, plot]: [string, Plot]): [string, Content] {
  if (!(plot instanceof Plot))
    throw new PhysiobookError(`The figure "${name}" is no plot. Give what a plot function returns.`);
  checkName(`${name}.vl.json`);
  return [`${name}.vl.json`, Buffer.from(JSON.stringify(plot.spec))];
}

function summaryFile(summary: unknown): [string, Content][] {
  try {
    return summary === undefined ? [] : [[SUMMARY_NAME, Buffer.from(`${toExactJson(summary)}\n`)]];
  } catch {
    throw new PhysiobookError("The result's summary cannot be stored as JSON. Let its function return plain data.");
  }
}

/**
 * Stores a result with its figures, its study and all its inputs, as they were when it ran, and an activity that joins
 * them. It is private until it is shared. Publishing the same again changes nothing.
 */
export async function publish(
  result: StudyResult | Solution,
  { figures = {}, ...destination }: PublishOptions = {},
): Promise<Publication> {
  if (result instanceof Solution)
    return (await Publisher.open(destination)).publish(solutionWork(result, Object.entries(figures).map(figureFile)));
  if (!(result instanceof StudyResult))
    throw new PhysiobookError(
      "publish takes a study's result or a solution. If the value is a promise, await it first.",
    );
  const extras = [...Object.entries(figures).map(figureFile), ...summaryFile(result.summary)];
  const publisher = await Publisher.open(destination);
  return withScratchFolder(async (folder) => {
    const outputs = await StudyOutputs.open(folder, result.columns, result.length, result.origin);
    writeResult(result, outputs);
    return publisher.publish(studyWork(result.origin, result.inputs, outputs, extras));
  });
}
