import { withScratchFolder } from '../files/scratch';
import { StudyOutputs } from '../provenance/outputs';
import { Publisher, type Destination } from '../provenance/publisher';
import { SUMMARY_NAME } from '../provenance/record';
import { solutionWork } from '../provenance/solution-work';
import { studyWork } from '../provenance/study-work';
import type { Publication } from '../provenance/types';
import type { Solution } from '../solving/solution';
import type { ResultWriter } from '../study/result-file';
import type { StudyRun } from '../study/run';
import { EMBEDDED } from '../net/address';

/** `write` runs the study into the given writer, and gives the text of its summary if it has one. */
export async function publishRun(
  run: StudyRun,
  destination: Destination,
  write: (writer: ResultWriter) => Promise<string | undefined>,
): Promise<Publication> {
  const publisher = await Publisher.open(destination);
  const publication = await withScratchFolder(async (folder) => {
    const outputs = await StudyOutputs.open(folder, run.plan.columns, run.plan.individuals, run.origin);
    const summary = await write(outputs);
    const extras: [string, Uint8Array][] = summary === undefined ? [] : [[SUMMARY_NAME, Buffer.from(summary)]];
    return publisher.publish(studyWork(run.origin, run.inputs, outputs, extras));
  });
  return announced(publication);
}

/** The destination is checked now, before the problem is solved. */
export async function solutionPublisher(
  destination: Destination,
): Promise<(solution: Solution) => Promise<Publication>> {
  const publisher = await Publisher.open(destination);
  return async (solution) => announced(await publisher.publish(solutionWork(solution, [])));
}

function announced(publication: Publication): Publication {
  const { id, service, isNew } = publication;
  const again = `physiobook reproduce ${id}${service === EMBEDDED ? '' : ` --service ${service}`}`;
  console.error(
    `${isNew ? 'Published' : 'Unchanged, and published already,'} on ${service === EMBEDDED ? 'the embedded hub' : service}. "${again}" runs it again.`,
  );
  return publication;
}
