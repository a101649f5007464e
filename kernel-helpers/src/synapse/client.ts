import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { PhysiobookError } from '../errors';
import { digestOf, type Content, type Digest } from '../files/hashes';
import { reasonFor } from '../files/local-files';
import { OutputFile } from '../files/output-file';
import { accessList, share } from './access';
import { decodeAnnotations, encodeAnnotations, type AnnotationValues } from './annotations';
import { download } from './download';
import { checkAnnotations, checkDescription, checkName, parseId } from './limits';
import {
  CONCRETE,
  ENTITY_KINDS,
  idOf,
  versionedId,
  type AccessLevel,
  type AccessList,
  type Activity,
  type ActivityContent,
  type Annotations,
  type Entity,
  type EntityHeader,
  type Reference,
  type TypedValues,
  type Used,
  type VersionInfo,
} from './protocol';
import { Rest, refetching, unless } from './rest';
import { checkToken, defaultService, serviceNamed, tokenFor } from './service';
import { upload } from './upload';

const PAGE = 100;
const MOST_BYTES_IN_MEMORY = 2 ** 29;

/** An entity's id, a URL, or a URL with a name. An id without a version means the latest. */
export type UsedItem = string | { url: string; name?: string };

export interface StoreOptions {
  description?: string;
  annotations?: AnnotationValues;
  /** The id of the activity that made this content. You must be that activity's creator. */
  generatedBy?: string;
}

function pathOf(id: string): string {
  const { targetId, targetVersionNumber } = parseId(id);
  return `/entity/${targetId}${targetVersionNumber ? `/version/${targetVersionNumber}` : ''}`;
}

const bare = (id: string): string => parseId(id).targetId;

/** A store that speaks Synapse's REST API. Wherever an id is taken for reading, `syn123.4` names a version. */
export class SynapseClient {
  /** @internal */
  declare readonly rest: Rest;
  /** `embedded`, `synapse.org`, or a hub's address. */
  readonly service: string;

  /** @internal */
  constructor(rest: Rest) {
    this.service = rest.service.name;
    // Not enumerable, so that printing a client shows nothing of its token.
    Object.defineProperty(this, 'rest', { value: rest });
  }

  /** Who is signed in. */
  profile(): Promise<{ ownerId: string; userName: string }> {
    return this.rest.repo('GET', '/userProfile');
  }

  async entity(id: string): Promise<Entity> {
    return this.rest.repo('GET', pathOf(id));
  }

  /** The id of the child with this name. With no parent, it looks among the projects. */
  async lookUp(parent: string | undefined, name: string): Promise<string | undefined> {
    const request = { parentId: parent && bare(parent), entityName: name };
    return (await unless(this.rest.repo<{ id: string }>('POST', '/entity/child', request), 404))?.id;
  }

  /** Finds the project with this name, or makes it. */
  project(name: string): Promise<Entity> {
    return this.container(undefined, name, CONCRETE.project);
  }

  /** Finds the folder with this name, or makes it. */
  folder(parent: string, name: string): Promise<Entity> {
    return this.container(parent, name, CONCRETE.folder);
  }

  /** What a project or a folder holds, by name. With no parent, the projects that you can see. */
  async children(parent?: string): Promise<EntityHeader[]> {
    const request = {
      parentId: parent && bare(parent),
      includeTypes: ENTITY_KINDS,
      sortBy: 'NAME',
      sortDirection: 'ASC',
    };
    // On synapse.org the root holds every public project, and /projects one's own.
    const isOwnProjects = parent === undefined && (await this.rest.token()) !== undefined;
    const children: EntityHeader[] = [];
    let nextPageToken: string | undefined;
    do {
      const query = new URLSearchParams({
        sort: 'PROJECT_NAME',
        sortDirection: 'ASC',
        ...(nextPageToken && { nextPageToken }),
      });
      const answer: { page?: EntityHeader[]; results?: EntityHeader[]; nextPageToken?: string } = await (isOwnProjects
        ? this.rest.repo('GET', `/projects?${query}`)
        : this.rest.repo('POST', '/entity/children', { ...request, nextPageToken }));
      children.push(
        ...(answer.page ?? answer.results?.map((project) => ({ ...project, type: CONCRETE.project })) ?? []),
      );
      nextPageToken = answer.nextPageToken;
    } while (nextPageToken);
    return children;
  }

  /** The project and folders down to an entity, and the entity itself. */
  async path(id: string): Promise<EntityHeader[]> {
    const { path } = await this.rest.repo<{ path: EntityHeader[] }>('GET', `/entity/${bare(id)}/path`);
    return path.slice(path.findIndex(({ type }) => type === CONCRETE.project));
  }

  /** A file's versions, the newest first. */
  async versions(id: string): Promise<VersionInfo[]> {
    return this.everyPage(`/entity/${bare(id)}/version`);
  }

  /**
   * Stores bytes or a file under a name. It makes a new version only if the content or the activity differs from the
   * latest one's, and uploads only if the content does.
   */
  async storeFile(
    parent: string,
    name: string,
    content: Uint8Array | { file: string },
    options: StoreOptions = {},
  ): Promise<Entity> {
    const { description, generatedBy } = options;
    const [parentId, annotations] = [bare(parent), encodeAnnotations(options.annotations ?? {})];
    checkName(name);
    checkDescription(description);
    checkAnnotations(annotations);
    const digest = await readableDigest(content);
    const stored = await refetching(async () => {
      const id = await this.lookUp(parentId, name);
      const latest = id === undefined ? undefined : await this.ofType(id, CONCRETE.file);
      const isSameContent = latest !== undefined && (await this.md5Of(latest)) === digest.md5;
      const isSame =
        isSameContent && (!generatedBy || (await this.generatedBy(versionedId(latest)))?.id === generatedBy);
      if (isSame && (description ?? latest.description) === latest.description) return latest;
      const dataFileHandleId = isSameContent
        ? latest.dataFileHandleId
        : await upload(this.rest, parentId, name, content, digest);
      const query = new URLSearchParams({
        ...(generatedBy && { generatedBy }),
        ...(latest && !isSame && { newVersion: 'true' }),
      });
      const fields = {
        name,
        parentId,
        concreteType: CONCRETE.file,
        dataFileHandleId,
        ...(description !== undefined && { description }),
      };
      if (!latest) return this.rest.repo<Entity>('POST', `/entity?${query}`, fields);
      const labels = isSame ? {} : { versionLabel: undefined, versionComment: undefined };
      return this.rest.repo<Entity>('PUT', `/entity/${latest.id}?${query}`, { ...latest, ...fields, ...labels });
    });
    return Object.keys(annotations).length > 0
      ? { ...stored, etag: await this.mergeAnnotations(stored.id, annotations) }
      : stored;
  }

  /** Writes a file's content to a path, which is replaced only once the content is whole and checked. */
  async download(id: string, path: string): Promise<{ size: number; md5: string; sha256: string }> {
    const [entity, output] = [await this.entity(id), new OutputFile(path)];
    try {
      const digest = await download(this.rest, entity, (chunk) => output.write(chunk));
      output.finish();
      return digest;
    } finally {
      output.discard();
    }
  }

  /** A file's content, checked. */
  async read(id: string, mostBytes = MOST_BYTES_IN_MEMORY): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    await download(this.rest, await this.entity(id), (chunk) => chunks.push(chunk), mostBytes);
    return Buffer.concat(chunks);
  }

  async annotations(id: string): Promise<AnnotationValues> {
    return decodeAnnotations((await this.typedAnnotations(id)).annotations);
  }

  /** Sets these annotations on the latest version, and keeps the others. An empty list removes one. */
  async annotate(id: string, annotations: AnnotationValues): Promise<void> {
    await this.mergeAnnotations(bare(id), encodeAnnotations(annotations));
  }

  async createActivity(activity: {
    name: string;
    description?: string;
    used?: UsedItem[];
    executed?: UsedItem[];
  }): Promise<Activity> {
    const { name, description, used = [], executed = [] } = activity;
    const entry = async (item: UsedItem, wasExecuted: boolean): Promise<Used> => {
      if (typeof item !== 'string')
        return { concreteType: CONCRETE.usedUrl, wasExecuted, url: item.url, name: item.name ?? item.url };
      if (URL.canParse(item)) return entry({ url: item }, wasExecuted);
      return {
        concreteType: CONCRETE.usedEntity,
        wasExecuted,
        reference: parseId(versionedId(await this.entity(item))),
      };
    };
    const entries = [...used.map((item) => entry(item, false)), ...executed.map((item) => entry(item, true))];
    return this.postActivity({ name, description, used: await Promise.all(entries) }, randomUUID());
  }

  /** The activity that made a version, if one is recorded. */
  async generatedBy(id: string): Promise<Activity | undefined> {
    const activity = await unless(this.rest.repo<Activity>('GET', `${pathOf(id)}/generatedBy`), 404);
    // The same status is given for an entity that does not exist.
    if (!activity) await this.entity(id);
    return activity;
  }

  /** The versions that an activity made. */
  async generated(activityId: string): Promise<string[]> {
    return (await this.everyPage<Reference>(`/activity/${encodeURIComponent(activityId)}/generated`)).map(idOf);
  }

  async accessList(id: string): Promise<AccessList> {
    return accessList(this.rest, bare(id));
  }

  /**
   * Sets the access of a user, a team, `PUBLIC` or `AUTHENTICATED_USERS`. An entity that has inherited its list gets
   * its own, which starts as a copy.
   */
  async share(id: string, who: string | number, level: AccessLevel = 'download'): Promise<void> {
    await share(this.rest, bare(id), who, level);
  }

  /** @internal */
  postActivity(activity: ActivityContent, idempotencyKey: string): Promise<Activity> {
    return this.rest.repo('POST', '/activity', activity, { idempotencyKey });
  }

  /** @internal */
  typedAnnotations(id: string): Promise<Annotations> {
    return this.rest.repo('GET', `${pathOf(id)}/annotations2?includeDerived=false`);
  }

  /** @internal Gives the entity's new etag. */
  mergeAnnotations(id: string, changes: Record<string, TypedValues>): Promise<string> {
    checkAnnotations(changes);
    return refetching(async () => {
      const { etag, annotations: before } = await this.typedAnnotations(id);
      const annotations = Object.fromEntries(
        Object.entries({ ...before, ...changes }).filter(([key, { value }]) => value.length > 0 || !(key in changes)),
      );
      if (isDeepStrictEqual(annotations, before)) return etag;
      checkAnnotations(annotations);
      return (await this.rest.repo<Annotations>('PUT', `/entity/${id}/annotations2`, { id, etag, annotations })).etag;
    });
  }

  /** @internal */
  async md5Of({ id, versionNumber }: Entity): Promise<string | undefined> {
    const { results } = await this.rest.repo<{ results: VersionInfo[] }>(
      'GET',
      `/entity/${id}/version?offset=0&limit=${PAGE}`,
    );
    const isWanted = (version: VersionInfo): boolean => version.versionNumber === versionNumber;
    return (results.find(isWanted) ?? (await this.versions(id)).find(isWanted))?.contentMd5;
  }

  private async everyPage<T>(path: string): Promise<T[]> {
    for (const all: T[] = []; ;) {
      const { results } = await this.rest.repo<{ results: T[] }>('GET', `${path}?offset=${all.length}&limit=${PAGE}`);
      all.push(...results);
      if (results.length < PAGE) return all;
    }
  }

  private async ofType(id: string, concreteType: string): Promise<Entity> {
    const entity = await this.entity(id);
    if (entity.concreteType === concreteType) return entity;
    throw new PhysiobookError(
      `The name "${entity.name}" belongs to ${id}, which is another kind of entity. Choose another name.`,
    );
  }

  /** A name is unique within its parent, so a repeated creation clashes and finds the first. */
  private async container(parent: string | undefined, name: string, concreteType: string): Promise<Entity> {
    checkName(name);
    const find = async (): Promise<Entity | undefined> => {
      const id = await unless(this.lookUp(parent, name), 403);
      return id === undefined ? undefined : this.ofType(id, concreteType);
    };
    const fields = { name, concreteType, parentId: parent && bare(parent) };
    const entity =
      (await find()) ?? (await unless(this.rest.repo<Entity>('POST', '/entity', fields), 409)) ?? (await find());
    if (entity) return entity;
    throw new PhysiobookError(`The name "${name}" is taken by something that you cannot see. Choose another name.`);
  }
}

async function readableDigest(content: Content): Promise<Digest> {
  try {
    return await digestOf(content);
  } catch (error) {
    throw new PhysiobookError(`Cannot read ${(content as { file: string }).file}: ${reasonFor(error)}`);
  }
}

export interface ServiceOptions {
  /** `embedded`, `synapse.org`, or a hub's address. The default is `PHYSIOBOOK_SERVICE`, or else `embedded`. */
  service?: string;
  signal?: AbortSignal;
}

/** @internal `isChosen` is as in `tokenFor`. */
export function clientFor(
  { service: name = defaultService(), signal }: ServiceOptions,
  isChosen = true,
  token?: string,
): SynapseClient {
  const service = serviceNamed(name);
  return new SynapseClient(
    new Rest(service, async () => (token === undefined ? tokenFor(service, isChosen) : checkToken(token)), signal),
  );
}

/** A client for a store. It finds the token by itself, so that none has to stand in a notebook. */
export const synapse = (options: ServiceOptions = {}): SynapseClient => clientFor(options);
