import type { Program } from '../code/running-program';
import { PhysiobookError } from '../errors';
import { digestOf, hashOf, type Content } from '../files/hashes';
import type { StudySteps } from '../study/spec';
import { encodeAnnotations, type AnnotationValues } from '../synapse/annotations';
import { clientFor, type ServiceOptions, type SynapseClient } from '../synapse/client';
import { allowedName, checkAnnotations, checkDescription, checkName, parseId } from '../synapse/limits';
import { CONCRETE, versionedId, type Used } from '../synapse/protocol';
import { activityFor, folderMaker, projectIn, usesAll, versionsWith } from './placing';
import { RECORD_NAME, recordBytes, type InputFile, type StudyRecord } from './record';
import type { Publication } from './types';

export interface Destination extends ServiceOptions {
  /** A project's name, or the id of a project or a folder. The default is "Studies of" and your name. */
  project?: string;
  /** The study's folder. Publishing under a name again makes new versions of what has changed. */
  name?: string;
  description?: string;
  /** For the result. */
  annotations?: AnnotationValues;
}

/** A study or a field problem, and what it gave. */
export interface Work {
  record: StudyRecord;
  files: InputFile[];
  program?: Program;
  /** For its folder, unless the user gives one. */
  name: string;
  /** The name of its model. */
  model: string;
  /** The result itself comes first. */
  generated: [string, Content][];
  annotations: AnnotationValues;
}

const MODELS_FOLDER = 'models';
const EXECUTED = ['function', 'module', 'study-file', 'script'];
/** Shorter text could stand in a file by chance. */
const SHORTEST_TOKEN = 16;

const usedEntity = (id: string, wasExecuted: boolean): Used => ({
  concreteType: CONCRETE.usedEntity,
  wasExecuted,
  reference: parseId(id),
});
const usedUrl = (url: string, name: string, wasExecuted = false): Used => ({
  concreteType: CONCRETE.usedUrl,
  wasExecuted,
  url,
  name,
});

/** As the package-url specification has it. */
const packageUrl = (name: string, version: string): string =>
  `pkg:npm/${name.split('/').map(encodeURIComponent).join('/')}@${encodeURIComponent(version)}`;

function softwareOf({ physiobook, engine, seed, steps }: StudyRecord): Used[] {
  const { plugins = [] } = steps as Partial<StudySteps>;
  return [
    usedUrl(
      `urn:physiobook:release:${physiobook}:engine:${engine}`,
      `Physiobook ${physiobook}, engine ${engine}`,
      true,
    ),
    ...plugins.map(({ name, version }) => usedUrl(packageUrl(name, version), `${name} ${version}`, true)),
    ...(seed === undefined ? [] : [usedUrl(`urn:physiobook:seed:${seed}`, `Seed ${seed}`)]),
  ];
}

/**
 * Stores a study's inputs, its activity and its outputs, in that order. Each step first looks for what an earlier
 * attempt has left, so a publish that was cut off can be repeated.
 */
export class Publisher {
  private constructor(
    private readonly client: SynapseClient,
    private readonly userId: string,
    private readonly destination: Destination,
  ) {}

  /** Checks all that it can, so that a wrong name or token shows before a long study has run. */
  static async open(destination: Destination): Promise<Publisher> {
    const { project, name, description, annotations = {} } = destination;
    for (const given of [project, name]) if (given !== undefined) checkName(given);
    checkDescription(description);
    checkAnnotations(encodeAnnotations(annotations));
    const client = clientFor(destination);
    return new Publisher(client, (await client.profile()).ownerId, destination);
  }

  async publish(work: Work): Promise<Publication> {
    const { client, destination } = this;
    const { record, files, program, generated } = work;
    const notebook =
      program?.role === 'notebook'
        ? { path: `inputs/${allowedName(program.name)}`, bytes: program.content() }
        : undefined;
    const recordFile = { path: RECORD_NAME, bytes: recordBytes(record) };
    const everyInput = [...files, recordFile, ...(notebook ? [notebook] : [])];
    await this.refuseTokens(everyInput);

    const name = destination.name?.trim() ?? allowedName(work.name);
    const project = await projectIn(client, destination.project);
    const folderAt = folderMaker(client, project.id);
    const folder = await folderAt([name]);
    // A project's studies share their models, so that each can be told of a newer version.
    const keep = async ({ path, bytes }: Pick<InputFile, 'path' | 'bytes'>): Promise<string> => {
      const [top, ...below] = path.split('/');
      const names = top === 'model' ? [MODELS_FOLDER, allowedName(work.model), ...below] : [name, top, ...below];
      return this.keepInput(await folderAt(names.slice(0, -1)), names.at(-1) as string, bytes);
    };

    const used = softwareOf(record);
    for (const file of files) {
      used.push(
        usedEntity(
          file.entity?.service === client.service ? file.entity.id : await keep(file),
          EXECUTED.includes(file.role),
        ),
      );
      if (file.url) used.push(usedUrl(file.url, file.url));
    }
    used.push(usedEntity(await keep(recordFile), false));

    const [[resultName, result]] = generated;
    const { md5, sha256 } = await digestOf(result);
    const earlier = await this.earlierActivity(folder, resultName, md5, used);
    // A kernel's history grows with every cell, so it alone never makes a result new.
    if (notebook && !earlier) used.push(usedEntity(await keep(notebook), true));
    const description = [
      'SHA-256 of the inputs:',
      ...everyInput.map(({ path, bytes }) => `${hashOf('sha256', bytes)}  ${path}`),
    ].join('\n');
    const activity =
      earlier ?? (await activityFor(client, { name: `Study: ${name}`.slice(0, 256), description, used }, sha256));

    const ids: Record<string, string> = {};
    for (const [fileName, content] of generated) {
      const about = fileName === resultName && {
        description: destination.description,
        annotations: {
          model: work.model.slice(0, 500),
          ...work.annotations,
          engine: record.engine,
          seed: record.seed ?? [],
          sha256,
          ...destination.annotations,
        },
      };
      ids[fileName] = versionedId(
        await client.storeFile(folder, fileName, content, { ...about, generatedBy: activity }),
      );
    }
    return {
      id: ids[resultName],
      service: client.service,
      project: project.id,
      folder,
      activity,
      files: ids,
      isNew: !earlier,
    };
  }

  private async refuseTokens(files: readonly Pick<InputFile, 'path' | 'bytes'>[]): Promise<void> {
    const tokens = [await this.client.rest.token(), process.env.SYNAPSE_AUTH_TOKEN].filter(
      (token = '') => token.length >= SHORTEST_TOKEN,
    );
    const leak = files.find(({ bytes }) => tokens.some((token) => Buffer.from(bytes).includes(token as string)));
    if (leak) {
      throw new PhysiobookError(
        `${leak.path} holds your access token, so nothing was published. Take it out, sign in with "physiobook login", and run the study again; in a notebook, restart the kernel first.`,
      );
    }
  }

  private async keepInput(parent: string, name: string, bytes: Uint8Array): Promise<string> {
    const [stored] = await versionsWith(this.client, parent, name, hashOf('md5', bytes));
    return stored ?? versionedId(await this.client.storeFile(parent, name, bytes));
  }

  /** The activity of the latest result, if this user has published those bits from these inputs before. */
  private async earlierActivity(folder: string, name: string, md5: string, used: Used[]): Promise<string | undefined> {
    const id = await this.client.lookUp(folder, name);
    if (id === undefined || (await this.client.md5Of(await this.client.entity(id))) !== md5) return undefined;
    const activity = await this.client.generatedBy(id);
    return activity?.createdBy === this.userId && usesAll(activity, used) ? activity.id : undefined;
  }
}
