import { join } from 'node:path';
import { LIMITS } from '../cellml/limits';
import { readableSource } from '../code/user-code';
import { PhysiobookError } from '../errors';
import { EMBEDDED } from '../net/address';
import { savedCredentials } from '../net/credentials';
import { traceLineage } from '../provenance/lineage';
import { provJson } from '../provenance/prov-json';
import { RecordedStudy } from '../provenance/recorded-study';
import type { Reproduction } from '../provenance/types';
import { clientFor, type SynapseClient } from '../synapse/client';
import { allowedName, parseId } from '../synapse/limits';
import { idOf, versionedId } from '../synapse/protocol';
import { unless } from '../synapse/rest';
import { SYNAPSE_ORG, defaultService, serviceNamed } from '../synapse/service';
import { signIn, signOut } from '../synapse/sign-in';
import { runApart } from './apart';
import { FETCHED_FOLDER, type Handlers, type StoreCalls } from './api';
import { listInSettings } from './settings';
import type { WorkingFolder } from './working-folder';

function services(): string[] {
  const names = [
    defaultService(),
    EMBEDDED,
    ...listInSettings('provenance', 'hubs'),
    ...Object.keys(savedCredentials('synapse')),
    SYNAPSE_ORG,
  ];
  return [...new Set(names.map((name) => serviceNamed(name).name))];
}

function known(service: string): string {
  if (services().includes(service)) return service;
  throw new PhysiobookError(
    `${service} is not among the hubs in the settings. Add it under Settings, Physiobook Results.`,
  );
}

const isDefault = (service: string): boolean => service === serviceNamed(defaultService()).name;
const clientAt = (service: string, signal: AbortSignal): SynapseClient =>
  clientFor({ service: known(service), signal }, isDefault(service));

function reproduceApart(service: string, id: string, allowCode: boolean, signal: AbortSignal): Promise<Reproduction> {
  const args = [
    'reproduce',
    idOf(parseId(id)),
    `--service=${known(service)}`,
    '--json',
    ...(allowCode ? ['--allow-code'] : []),
  ];
  return runApart(
    args,
    signal,
    isDefault(service) || service === SYNAPSE_ORG ? process.env : { ...process.env, SYNAPSE_AUTH_TOKEN: '' },
  );
}

export const storeCalls = (working: WorkingFolder): Handlers<StoreCalls> => ({
  services,
  signIn: ({ service, token }) => signIn(known(service), token),
  signOut: ({ service }) => signOut(known(service)),

  async signedInAs({ service }, signal) {
    const client = clientAt(service, signal);
    return (await client.rest.token()) === undefined ? null : ((await unless(client.profile(), 401))?.userName ?? null);
  },

  async children({ service, id }, signal) {
    const client = clientAt(service, signal);
    if (id === undefined) return { path: [], children: await client.children(), annotations: {} };
    const [path, children, { annotations }] = await Promise.all([
      client.path(id),
      client.children(id),
      client.typedAnnotations(id),
    ]);
    return { path, children, annotations };
  },

  async file({ service, id }, signal) {
    const client = clientAt(service, signal);
    const [entity, versions, { annotations }, activity] = await Promise.all([
      client.entity(id),
      client.versions(id),
      client.typedAnnotations(id),
      client.generatedBy(id),
    ]);
    return { entity, versions, annotations, lineage: activity && (await traceLineage(client, versionedId(entity))) };
  },

  lineage: ({ service, id }, signal) => traceLineage(clientAt(service, signal), id),
  provJson: async ({ service, id }, signal) => provJson(await traceLineage(clientAt(service, signal), id)),
  accessList: ({ service, id }, signal) => clientAt(service, signal).accessList(id),
  share: ({ service, id, who, level }, signal) => clientAt(service, signal).share(id, who, level),

  async fetch({ service, id, folder, inputOf }, signal) {
    const client = clientAt(service, signal);
    const place = (named: string): string => join(folder, FETCHED_FOLDER, idOf(parseId(named)));
    // A model is of no use without its imports, at the versions that the study read.
    const recorded =
      inputOf && (await RecordedStudy.of(client, await traceLineage(client, inputOf)).catch(() => undefined));
    const model =
      recorded && recorded.record.inputs.find(({ role, path }) => role === 'model' && recorded.fileAt(path)?.id === id);
    if (model)
      return `${await working.add(`${place(inputOf)} inputs`, (into) => recorded.fetchInputs(into))}/${model.path}`;
    const entity = await client.entity(id);
    const [name, version] = [allowedName(entity.name), versionedId(entity)];
    return `${await working.add(place(version), async (into) => void (await client.download(version, join(into, name))))}/${name}`;
  },

  async recordedCode({ service, id }, signal) {
    const client = clientAt(service, signal);
    const recorded = await RecordedStudy.of(client, await traceLineage(client, id));
    const read = async (path: string): Promise<string> =>
      Buffer.from(await client.read(recorded.needed(path).id, LIMITS.fileBytes)).toString();
    return Promise.all(
      recorded.functions().map(async (path) => ({ path, source: readableSource({ source: await read(path) }) })),
    );
  },

  reproduce: ({ service, id, allowCode }, signal) => reproduceApart(service, id, allowCode === true, signal),
});
