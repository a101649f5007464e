import { PhysiobookError } from '../errors';
import { EMBEDDED } from '../net/address';
import { repositoryRoot } from './addresses';
import { cloneWorkspace, commitAll, pull, push, statusOf } from './clones';
import { detailsOf, listedIn, newestFirst, workspaceAddress } from './details';
import { pinnedAddress } from './fetch-model';
import { submitForm } from './forms';
import type { CloneStatus, Exposure, FormField, Listed, Page, Workspace } from './types';
import { Web, ifOffered, type WebOptions } from './web';

export interface RepositoryOptions extends WebOptions {
  /** `embedded`, which is the default, `models.physiomeproject.org`, or an address. */
  address?: string;
}

/** A server that speaks the protocol of the Physiome Model Repository. Addresses may be relative to its root. */
export class RepositoryClient {
  /** @internal */
  readonly web: Web;
  /** Its root. */
  readonly address: string;

  /** @internal */
  constructor({ address = EMBEDDED, ...options }: RepositoryOptions) {
    this.address = repositoryRoot(address);
    this.web = new Web(options);
  }

  /** Any page: its links, its items and its form's fields. */
  async page(address = ''): Promise<Page> {
    return this.web.page(this.resolve(address));
  }

  /**
   * Fills the form at an address and presses a button, by default its first. Names need no `form.widgets.` or
   * `form.buttons.`. It rejects with the form's errors, and otherwise gives the page that it leads to.
   */
  async submit(address: string, values: Record<string, unknown>, button?: string): Promise<Page> {
    return submitForm(this.web, await this.page(address), values, button);
  }

  async exposures(order: 'title' | 'date' = 'title'): Promise<Listed[]> {
    const listed = listedIn(await this.page('exposure'));
    const { compare } = new Intl.Collator('en', { numeric: true });
    return order === 'date' ? newestFirst(listed) : listed.sort((a, b) => compare(a.title, b.title));
  }

  /** The fields that this server's search takes. */
  async searchFields(): Promise<FormField[]> {
    return (await this.page('search')).fields;
  }

  /** Searches for words, or by those fields. */
  async search(query: string | Record<string, string>): Promise<Listed[]> {
    return listedIn(await this.submit('search', typeof query === 'string' ? { SearchableText: query } : query));
  }

  /** The exposure or the workspace that an address lies in. */
  async open(address: string): Promise<Exposure | Workspace> {
    return detailsOf(this.web, this.resolve(address));
  }

  /** The address, at a commit, of the model that an address stands for. */
  async pin(address: string): Promise<string> {
    return pinnedAddress(this.web, this.resolve(address));
  }

  async myWorkspaces(): Promise<Listed[]> {
    return listedIn(await this.web.page(this.resolve('my-workspaces'), { isPublic: false }));
  }

  /** Gives its address. `id` is used where the server lets its users choose one. */
  async createWorkspace({
    title,
    description,
    id,
  }: {
    title: string;
    description?: string;
    id?: string;
  }): Promise<string> {
    const link = (await ifOffered(this.page('pmr2-dashboard')))?.links.find(({ name }) => name === 'workspace-add');
    const form = await this.page(link?.href ?? 'workspace/+/addWorkspace');
    const idField = form.fields.find(({ name }) => name === 'form.widgets.id');
    const fromTitle = idField?.required ? title.toLowerCase().replace(/[^a-z0-9]+/g, '_') : undefined;
    const made = await submitForm(
      this.web,
      form,
      { title, description, storage: 'git', id: idField && (id ?? fromTitle) },
      'add',
    );
    if (made.href === form.href)
      throw new PhysiobookError(`${this.address} did not say where the workspace is. Look for it among your own.`);
    return workspaceAddress(made);
  }

  /** Clones a workspace, or that of an exposure, into a new or empty folder. */
  async clone(address: string, folder: string): Promise<CloneStatus> {
    return cloneWorkspace(this.web, this.resolve(address), folder);
  }

  status(folder: string): Promise<CloneStatus> {
    return statusOf(folder);
  }

  /** Commits every change in a clone. */
  commit(folder: string, message: string): Promise<CloneStatus> {
    return commitAll(folder, message);
  }

  /** Merges the workspace's new commits. On a conflict it changes nothing. */
  pull(folder: string): Promise<CloneStatus> {
    return pull(this.web, folder);
  }

  /** If it fails, the commits stay, and the error lists them. */
  push(folder: string): Promise<CloneStatus> {
    return push(this.web, folder);
  }

  /** Commits every change if there is a message, then pulls, and then pushes. */
  async sync(folder: string, message?: string): Promise<CloneStatus> {
    if (message !== undefined) await this.commit(folder, message);
    await this.pull(folder);
    return this.push(folder);
  }

  private resolve(address: string): string {
    return /^[a-z][a-z0-9+.-]*:/i.test(address) ? address : `${this.address}/${address.replace(/^\//, '')}`;
  }
}

/** A client for a repository. It finds the user's credentials by itself. */
export const repository = (options: RepositoryOptions = {}): RepositoryClient => new RepositoryClient(options);
