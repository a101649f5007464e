import { Dialog } from '@jupyterlab/apputils';
import { Signal } from '@lumino/signaling';
import { call } from '../gateway';
import type { Listed } from '../library';
import { ask, reporting } from '../parts/dialog';
import { box, button, choice, note, type Child } from '../parts/dom';
import { labelled, textField } from '../parts/labelled';
import { message } from '../parts/pane';
import type { ItemRegistry } from '../parts/registry';
import { link, rowList } from '../parts/rows';
import { ServerPanel } from '../parts/server-panel';
import type { Browser } from './browser';
import { entryView, exposureView, listedRows, workspaceView } from './details';
import { repositoryIcon } from './icon';
import { searchBox } from './search-box';
import { signInDialog } from './sign-in';
import { WORDS, serverSource, type Source } from './sources';

const LISTS = [
  ['title', 'Models, A to Z'],
  ['date', 'Models, newest first'],
  ['mine', 'My workspaces'],
] as const;

interface Opened {
  href: string;
  source: Source;
}

/** Finds models in a repository, and shows its exposures and workspaces. */
export class RepositoryPanel extends ServerPanel {
  private readonly browser: Browser;
  private list: (typeof LISTS)[number][0] = 'title';
  private query: Record<string, string> = {};
  /** What was opened from the list, the one on show last. */
  private trail: Opened[] = [];
  private listScroll = 0;
  private serverSources: { dispose(): void }[] = [];

  constructor(
    private readonly sources: ItemRegistry<Source>,
    lab: Omit<Browser, 'show' | 'refresh'>,
  ) {
    super('Models', 'Repository', repositoryIcon);
    this.id = 'physiobook-models';
    this.browser = { ...lab, show: (href) => this.open(href, this.source), refresh: () => this.refresh() };
  }

  /** With no source, `href` is an address in any of the repositories. */
  open(href: string, source: Source = serverSource(this.server)): void {
    if (this.trail.length === 0) this.listScroll = this.pane.node.scrollTop;
    this.trail.push({ href, source });
    if (this.controls.hasChildNodes()) this.render();
  }

  private get source(): Source {
    return this.sources.items.find(({ id }) => id === this.server) ?? serverSource(this.server);
  }

  /** The repositories of the settings come first. */
  protected async servers(): Promise<string[]> {
    const repositories = await call('repositories', undefined);
    Signal.disconnectReceiver(this);
    for (const added of this.serverSources) added.dispose();
    const others = this.sources.items.map(({ id }) => id);
    this.serverSources = repositories
      .filter((id) => !others.includes(id))
      .map((id) => this.sources.add(serverSource(id)));
    this.sources.changed.connect(this.restart, this);
    return [...new Set([...repositories, ...others])];
  }

  protected override labelOf(server: string): string {
    return this.sources.items.find(({ id }) => id === server)?.label ?? server;
  }

  protected override hasAccounts(): boolean {
    return 'isServer' in this.source && super.hasAccounts();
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
    const repository = 'isServer' in this.source ? this.server : undefined;
    if (!repository && this.list === 'mine') this.list = 'title';
    // An address that was asked for before the panel had started stays on show.
    this.turnToList({}, this.controls.hasChildNodes() ? [] : this.trail);
    this.controls.replaceChildren(searchBox(repository, (values) => this.turnToList(values)));
  }

  private turnToList(query: Record<string, string>, trail: Opened[] = []): void {
    Object.assign(this, { query, trail, listScroll: 0 });
    this.render();
  }

  private render(): void {
    const opened = this.trail.at(-1);
    const back = box(
      'pb-crumbs',
      link('‹ Back', () => (this.trail.pop(), this.render())),
    );
    if (opened) return void this.pane.show((signal) => this.details(opened, signal), back);
    const isSearch = Object.keys(this.query).length > 0;
    const chooser = box(
      'pb-bar pb-picker',
      choice(
        'List',
        'isServer' in this.source ? LISTS : LISTS.slice(0, -1),
        this.list,
        (list) => (Object.assign(this, { list }), this.turnToList({})),
      ),
    );
    void this.pane
      .show((signal) => (isSearch ? this.hits(signal) : this.listing(signal)), isSearch ? undefined : chooser)
      .then(() => (this.pane.node.scrollTop = this.listScroll));
  }

  private async details({ href, source }: Opened, signal: AbortSignal): Promise<Child[]> {
    if (!('isServer' in source)) return entryView(this.browser, await source.open(href, signal));
    const browser = { ...this.browser, show: (address: string) => this.open(address, source) };
    const entry = await source.open(href, signal);
    return entry.kind === 'exposure' ? exposureView(browser, entry) : workspaceView(browser, entry);
  }

  private rows(listed: Listed[], label: string, empty: string): Child {
    return listed.length > 0 ? rowList(label, listedRows(this.browser, listed, this.list === 'date')) : message(empty);
  }

  private async hits(signal: AbortSignal): Promise<Child[]> {
    const { [WORDS]: words, ...otherFields } = this.query;
    const hits = await (Object.keys(otherFields).length > 0
      ? call('search', { repository: this.server, values: this.query }, signal)
      : this.source.find({ words, order: 'title' }, signal));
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
          await this.source.find({ words: '', order: list }, signal),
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
