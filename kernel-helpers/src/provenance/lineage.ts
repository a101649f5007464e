import { PhysiobookError } from '../errors';
import { clientFor, type ServiceOptions, type SynapseClient } from '../synapse/client';
import { CONCRETE, idOf, versionedId, type Activity, type Entity } from '../synapse/protocol';
import { unless } from '../synapse/rest';
import { RESULT_NAME, SOLUTION_NAME } from './record';
import type { Lineage, LineageActivity, LineageFile } from './types';

const MOST_FILES = 5000;

/** The file that an id means. A study's folder stands for its result. */
async function fileMeant(client: SynapseClient, id: string): Promise<Entity> {
  const entity = await client.entity(id);
  if (entity.concreteType === CONCRETE.file) return entity;
  const result = (await client.lookUp(id, RESULT_NAME)) ?? (await client.lookUp(id, SOLUTION_NAME));
  if (result === undefined)
    throw new PhysiobookError(
      `${entity.name} (${id}) is not a file, and holds no ${RESULT_NAME}. Give the id of a result.`,
    );
  return client.entity(result);
}

function describeActivity({
  id,
  name = `Activity ${id}`,
  description,
  createdOn,
  createdBy,
  used = [],
}: Activity): LineageActivity {
  const entries = used.map(({ reference, url = '', name: label, wasExecuted = false }) =>
    reference ? { wasExecuted, file: idOf(reference) } : { wasExecuted, url, name: label ?? url },
  );
  return { id, name, description, createdOn, createdBy, used: entries };
}

export async function traceLineage(client: SynapseClient, id: string): Promise<Lineage> {
  const root = versionedId(await fileMeant(client, id));
  const files: LineageFile[] = [];
  const activities = new Map<string, LineageActivity>();
  // A set's iteration also visits what is added on the way.
  const found = new Set([root]);
  for (const next of found) {
    if (found.size > MOST_FILES)
      throw new PhysiobookError(
        `The lineage of ${root} has more than the limit of ${MOST_FILES} files. Ask for one of its inputs.`,
      );
    const entity = await unless(client.entity(next), 403, 404);
    if (!entity) {
      files.push({ id: next, name: next, isReadable: false });
      continue;
    }
    const [activity, versions] = await Promise.all([
      client.generatedBy(next),
      entity.dataFileHandleId ? client.versions(next) : [],
    ]);
    const md5 = versions.find(({ versionNumber }) => versionNumber === entity.versionNumber)?.contentMd5;
    const isOld = versions.length > 0 && versions[0].versionNumber !== entity.versionNumber;
    const newerVersion = isOld ? versionedId({ id: entity.id, versionNumber: versions[0].versionNumber }) : undefined;
    files.push({ id: next, name: entity.name, isReadable: true, md5, newerVersion, generatedBy: activity?.id });
    if (!activity || activities.has(activity.id)) continue;
    const described = describeActivity(activity);
    activities.set(activity.id, described);
    for (const used of described.used) if ('file' in used) found.add(used.file);
    for (const sibling of await client.generated(activity.id)) found.add(sibling);
  }
  return { service: client.service, root, files, activities: [...activities.values()] };
}

/** Follows a result back through every activity that led to it. */
export const lineage = async (id: string, options: ServiceOptions = {}): Promise<Lineage> =>
  traceLineage(clientFor(options), id);
