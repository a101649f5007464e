import { Dialog } from '@jupyterlab/apputils';
import { call } from '../gateway';
import type { Listed } from '../library';
import { ask, reporting } from '../parts/dialog';
import { box, button, choice, note, type Child } from '../parts/dom';
import { labelled, textField } from '../parts/labelled';
import { message } from '../parts/pane';
import { link, rowList } from '../parts/rows';
import { ServerPanel } from '../parts/server-panel';
import type { Browser } from './browser';
import { exposureView, listedRows, workspaceView } from './details';
import { repositoryIcon } from './icon';
import { searchBox } from './search-box';
import { signInDialog } from './sign-in';

const LISTS = [
  ['title', 'Models, A to Z'],
  ['date', 'Models, newest first'],
  ['mine', 'My workspaces'],
] as const;

/** Finds models in a repository, and shows its exposures and workspaces. */
export class RepositoryPanel extends ServerPanel {
  private readonly browser: Browser;
  private list: (typeof LISTS)[number][0] = 'title';
  private query: Record<string, string> = {};
  /** The addresses that were opened from the list, the one on show last. */
  private trail: string[] = [];
  private listScroll = 0;

  constructor(lab: Omit<Browser, 'show' | 'refresh'>) {
    super('Models', 'Repository', repositoryIcon);
    this.id = 'physiobook-models';
    this.browser = { ...lab, show: (address) => this.open(address), refresh: () => this.refresh() };
  }

  open(address: string): void {
    if (this.trail.length === 0) this.listScroll = this.pane.node.scrollTop;
    this.trail.push(address);
    if (this.controls.hasChildNodes()) this.render();
  }

  protected servers(): Promise<string[]> {
    return call('repositories', undefined);
  }

  protected userName(): Promise<string | null> {
    return call('repositoryUser', { repository: this.server });
  }

  protected signIn(): Promise<void> {
    return signInDialog(this.server);
  }

  protected signOut(): Promise<void> {
    return call('leave', { repository: this.server });
  }

  protected showHome(): void {
    // An address that was asked for before the panel had started stays on show.
    this.turnToList({}, this.controls.hasChildNodes() ? [] : this.trail);
    this.controls.replaceChildren(searchBox(this.server, (values) => this.turnToList(values)));
  }

  private turnToList(query: Record<string, string>, trail: string[] = []): void {
    Object.assign(this, { query, trail, listScroll: 0 });
    this.render();
  }

  private render(): void {
    const address = this.trail.at(-1);
    const back = box(
      'pb-crumbs',
      link('‹ Back', () => (this.trail.pop(), this.render())),
    );
    const details = async (signal: AbortSignal): Promise<Child[]> => {
      const opened = await call('open', { address: address as string }, signal);
      return opened.kind === 'exposure' ? exposureView(this.browser, opened) : workspaceView(this.browser, opened);
    };
    if (address !== undefined) return void this.pane.show(details, back);
    const isSearch = Object.keys(this.query).length > 0;
    const chooser = box(
      'pb-bar pb-picker',
      choice('List', LISTS, this.list, (list) => (Object.assign(this, { list }), this.turnToList({}))),
    );
    void this.pane
      .show((signal) => (isSearch ? this.hits(signal) : this.listing(signal)), isSearch ? undefined : chooser)
      .then(() => (this.pane.node.scrollTop = this.listScroll));
  }

  private rows(listed: Listed[], label: string, empty: string): Child {
    return listed.length > 0 ? rowList(label, listedRows(this.browser, listed, this.list === 'date')) : message(empty);
  }

  private async hits(signal: AbortSignal): Promise<Child[]> {
    const hits = await call('search', { repository: this.server, values: this.query }, signal);
    return [
      hits.length > 0 && box('pb-crumbs', note(`${hits.length} found`)),
      this.rows(hits, 'Hits', 'Nothing matches. Try fewer or shorter words.'),
    ];
  }

  private async listing(signal: AbortSignal): Promise<Child[]> {
    const { server: repository, list } = this;
    if (list !== 'mine')
      return [
        this.rows(
          await call('exposures', { repository, order: list }, signal),
          'Exposures',
          'This repository has no models that you can see.',
        ),
      ];
    return [
      this.rows(await call('myWorkspaces', { repository }, signal), 'Workspaces', 'You have no workspace here yet.'),
      box(
        'pb-bar',
        button('New workspace', () => void reporting('Cannot create the workspace', this.createWorkspace())),
      ),
    ];
  }

  private async createWorkspace(): Promise<void> {
    const [title, description] = [textField(), textField()];
    if (
      await ask(
        'New workspace',
        [labelled('Title', title), labelled('Description', description)],
        Dialog.okButton({ label: 'Create' }),
      )
    )
      this.open(
        await call('createWorkspace', { repository: this.server, title: title.value, description: description.value }),
      );
  }
}
