import { refreshIcon, type LabIcon } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import { reporting } from './dialog';
import { box, button, choice, element, note } from './dom';
import { Pane } from './pane';

const EMBEDDED = 'embedded';

export const serverLabel = (server: string): string =>
  server === EMBEDDED ? 'Embedded hub' : server.replace(/^https:\/\//, '');

/** A sidebar panel on one of several servers, with signing in and out. It asks nothing of any until it is shown. */
export abstract class ServerPanel extends Widget {
  server = EMBEDDED;
  protected readonly pane = new Pane();
  /** Stays in place while the pane changes. */
  protected readonly controls = box('');
  private readonly picker = box('pb-bar pb-picker');
  private readonly account = box('pb-bar pb-account');
  private isStarted = false;

  constructor(
    caption: string,
    private readonly serverKind: string,
    icon: LabIcon,
  ) {
    super({ node: box('pb-widget pb-sidebar') });
    Object.assign(this.title, { icon, caption });
    Object.assign(this.node, { role: 'region', ariaLabel: caption });
    this.node.append(
      element('h2', { className: 'pb-sidebar-title' }, caption),
      this.picker,
      this.account,
      this.controls,
      this.pane.node,
    );
  }

  /** Reads the list of servers again, and starts from the top. */
  restart(): void {
    if (!this.isStarted) return;
    void this.pane.show(async () => {
      const servers = await this.servers();
      const options = servers.map((server) => [server, this.labelOf(server)] as const);
      const current = this.picker.hasChildNodes() && servers.includes(this.server) ? this.server : servers[0];
      this.picker.replaceChildren(
        choice(this.serverKind, options, current, (server) => this.turnTo(server)),
        button(refreshIcon.element({ tag: 'span' }), () => this.refresh(), 'Refresh'),
      );
      this.turnTo(current);
      return [];
    });
  }

  refresh(): void {
    void this.pane.refresh();
  }

  override dispose(): void {
    this.pane.dispose();
    super.dispose();
  }

  protected abstract servers(): Promise<string[]>;
  protected abstract userName(): Promise<string | null>;
  protected abstract signIn(): Promise<void>;
  protected abstract signOut(): Promise<void>;
  protected abstract showHome(): void;

  protected labelOf(server: string): string {
    return serverLabel(server);
  }

  protected hasAccounts(): boolean {
    return this.server !== EMBEDDED;
  }

  protected override onAfterShow(): void {
    if (this.isStarted) return this.refresh();
    this.isStarted = true;
    this.restart();
  }

  private turnTo(server: string): void {
    this.server = server;
    this.pane.node.replaceChildren();
    this.account.replaceChildren();
    this.showHome();
    if (this.hasAccounts()) void this.showAccount(server);
  }

  private async showAccount(server: string): Promise<void> {
    // The pane reports a server that cannot be reached.
    const name = await this.userName().catch(() => null);
    if (server !== this.server) return;
    const change = (): void =>
      void reporting(`Cannot sign ${name ? 'out' : 'in'}`, name ? this.signOut() : this.signIn()).then(() =>
        this.restart(),
      );
    this.account.replaceChildren(
      note(name ? `Signed in as ${name}` : 'Not signed in'),
      button(name ? 'Sign out' : 'Sign in', change),
    );
  }
}
