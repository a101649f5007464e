// Putting files into a store so that doing it again changes nothing.
import { PhysiobookError } from '../errors';
import type { SynapseClient } from '../synapse/client';
import { allowedName, checkName, isSynapseId } from '../synapse/limits';
import { CONCRETE, idOf, versionedId, type ActivityContent, type Entity, type Used } from '../synapse/protocol';
import { hashOf } from '../files/hashes';

/** A project by its id or its name. It is made if the name is new. */
export async function projectIn(client: SynapseClient, project: string | undefined): Promise<Entity> {
  if (project === undefined) return client.project(allowedName(`Studies of ${(await client.profile()).userName}`));
  if (!isSynapseId(project)) return client.project(project);
  const entity = await client.entity(project);
  if (entity.concreteType !== CONCRETE.file) return entity;
  throw new PhysiobookError(`${project} is a file. Give a project or a folder.`);
}

/** Finds or makes the folders of a path below one parent, each once. */
export function folderMaker(client: SynapseClient, parent: string): (names: readonly string[]) => Promise<string> {
  const known = new Map<string, string>();
  const folderAt = async (names: readonly string[]): Promise<string> => {
    if (names.length === 0) return parent;
    const key = names.join('/');
    if (!known.has(key))
      known.set(key, (await client.folder(await folderAt(names.slice(0, -1)), names.at(-1) as string)).id);
    return known.get(key) as string;
  };
  return folderAt;
}

/** The versions under a name that have this content, the newest first. */
export async function versionsWith(
  client: SynapseClient,
  parent: string,
  name: string,
  md5: string | undefined,
): Promise<string[]> {
  checkName(name);
  const id = await client.lookUp(parent, name);
  const versions = id === undefined ? [] : await client.versions(id);
  return versions
    .filter(({ contentMd5 }) => contentMd5 === md5)
    .map(({ versionNumber }) => versionedId({ id: id as string, versionNumber }));
}

const usedKey = ({ reference, url, wasExecuted = false }: Used): string =>
  `${wasExecuted} ${reference ? idOf(reference) : url}`;

/** Synapse keeps what was used as a set, in no order. */
export function usesAll(activity: ActivityContent, wanted: readonly Used[]): boolean {
  const keys = new Set(activity.used?.map(usedKey));
  return wanted.every((used) => keys.has(usedKey(used)));
}

/** After a cut, a hub gives back the activity that it has made for this content and purpose. */
export async function activityFor(client: SynapseClient, content: ActivityContent, purpose: string): Promise<string> {
  return (await client.postActivity(content, hashOf('sha256', JSON.stringify([content, purpose])))).id;
}
