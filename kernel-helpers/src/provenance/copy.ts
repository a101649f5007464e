import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PhysiobookError } from '../errors';
import { withScratchFolder } from '../files/scratch';
import { EMBEDDED } from '../net/address';
import { clientFor, type ServiceOptions, type SynapseClient } from '../synapse/client';
import { parseId } from '../synapse/limits';
import { CONCRETE, versionedId, type Used } from '../synapse/protocol';
import { traceLineage } from './lineage';
import { activityFor, folderMaker, projectIn, usesAll, versionsWith } from './placing';
import type { Lineage, LineageActivity, LineageFile } from './types';

export interface CopyOptions extends ServiceOptions {
  /** The service to copy to. */
  to: string;
  /** A project's name there, or the id of a project or a folder. The default is "Studies of" and your name there. */
  project?: string;
}

/** Copies files and activities, each after all that it needs. Whatever is there already is used again. */
class Copier {
  private readonly copies = new Map<string, string>();
  private readonly activities = new Map<string, string | undefined>();

  constructor(
    private readonly source: SynapseClient,
    private readonly target: SynapseClient,
    private readonly lineage: Lineage,
    private readonly folderOf: (file: LineageFile) => Promise<string>,
    private readonly scratch: string,
  ) {}

  async file(id: string): Promise<string> {
    if (!this.copies.has(id))
      this.copies.set(id, await this.copyFile(this.lineage.files.find((file) => file.id === id) as LineageFile));
    return this.copies.get(id) as string;
  }

  private async copyFile(file: LineageFile): Promise<string> {
    const { source, target } = this;
    const parent = await this.folderOf(file);
    if (!file.md5) return (await target.folder(parent, file.name)).id;
    const generatedBy = file.generatedBy && (await this.activity(file.generatedBy));
    let copy: string | undefined;
    for (const version of await versionsWith(target, parent, file.name, file.md5))
      if (!copy && (!generatedBy || (await target.generatedBy(version))?.id === generatedBy)) copy = version;
    if (!copy) {
      const content = { file: join(this.scratch, 'content') };
      await source.download(file.id, content.file);
      const { description } = await source.entity(file.id);
      copy = versionedId(await target.storeFile(parent, file.name, content, { description, generatedBy }));
      await rm(content.file);
    }
    const { targetId } = parseId(copy);
    if (versionedId(await target.entity(targetId)) === copy)
      await target.mergeAnnotations(targetId, (await source.typedAnnotations(file.id)).annotations);
    return copy;
  }

  private async activity(id: string): Promise<string> {
    if (!this.activities.has(id)) {
      this.activities.set(id, undefined);
      this.activities.set(
        id,
        await this.copyActivity(this.lineage.activities.find((activity) => activity.id === id) as LineageActivity),
      );
    }
    const copy = this.activities.get(id);
    if (copy === undefined)
      throw new PhysiobookError(`The activity ${id} uses what it has generated, so it cannot be copied. Correct it.`);
    return copy;
  }

  private async copyActivity({ id, name, description, used: entries }: LineageActivity): Promise<string> {
    const used: Used[] = [];
    for (const entry of entries) {
      if ('url' in entry) used.push({ concreteType: CONCRETE.usedUrl, ...entry });
      else
        used.push({
          concreteType: CONCRETE.usedEntity,
          wasExecuted: entry.wasExecuted,
          reference: parseId(await this.file(entry.file)),
        });
    }
    const generated = this.lineage.files.filter(({ generatedBy }) => generatedBy === id);
    for (const file of generated) {
      for (const version of await versionsWith(this.target, await this.folderOf(file), file.name, file.md5)) {
        const earlier = await this.target.generatedBy(version);
        if (earlier?.name === name && earlier.description === description && usesAll(earlier, used)) return earlier.id;
      }
    }
    return activityFor(this.target, { name, description, used }, `${this.source.service} ${id}`);
  }
}

/** Copies a result with its whole lineage to another service, and gives its id there. Repeating it changes nothing. */
export async function copyResult(id: string, { to, project, ...options }: CopyOptions): Promise<string> {
  if (!to) throw new PhysiobookError('Say which service to copy to, in the option "to".');
  const target = clientFor({ ...options, service: to });
  const source = clientFor(options, target.service === EMBEDDED);
  const lineage = await traceLineage(source, id);
  const hidden = lineage.files.find(({ isReadable }) => !isReadable);
  if (hidden)
    throw new PhysiobookError(
      `The lineage holds ${hidden.id}, which is deleted or not shared with you. Ask its owner to share it.`,
    );

  const [home] = await source.path(lineage.root);
  const folderAt = folderMaker(target, (await projectIn(target, project)).id);
  const folderOf = async (file: LineageFile): Promise<string> => {
    const path = (await source.path(file.id)).slice(0, -1);
    return folderAt(path.slice(path[0]?.id === home.id ? 1 : 0).map(({ name }) => name));
  };
  return withScratchFolder(async (scratch) => {
    const copier = new Copier(source, target, lineage, folderOf, scratch);
    // Older versions go first, so that they stay older.
    const ids = lineage.files.map((file) => file.id).sort(new Intl.Collator('en', { numeric: true }).compare);
    for (const each of ids) await copier.file(each);
    return copier.file(lineage.root);
  });
}
