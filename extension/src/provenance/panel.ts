import { Dialog } from '@jupyterlab/apputils';
import { fileIcon, folderIcon } from '@jupyterlab/ui-components';
import { call } from '../gateway';
import { CONCRETE, versionedId, type EntityHeader, type TypedValues } from '../library';
import { ask, reporting } from '../parts/dialog';
import { box, button, choice, element, type Child } from '../parts/dom';
import { message } from '../parts/pane';
import { crumbs, dateText, facts, rowList, subtitle, title } from '../parts/rows';
import { ServerPanel } from '../parts/server-panel';
import { isStudy, type Perform } from './commands';
import { lineageIcon } from './icon';
import { staleWarnings } from './stale';

function sizeText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

function annotationList(annotations: Record<string, TypedValues>): Child[] {
  const entries = Object.entries(annotations).map(
    ([key, { type, value }]) =>
      [
        key,
        value.map((text) => (type === 'TIMESTAMP_MS' ? new Date(Number(text)).toLocaleString() : text)).join(', ') ||
          '–',
      ] as const,
  );
  return entries.length > 0 ? [subtitle('Annotations'), facts(entries)] : [];
}

/** Browses a store's projects, and a file's versions and annotations. */
export class ResultsPanel extends ServerPanel {
  constructor(private readonly perform: Perform) {
    super('Results', 'Service', lineageIcon);
    this.id = 'physiobook-results';
  }

  protected servers(): Promise<string[]> {
    return call('services', undefined);
  }

  protected userName(): Promise<string | null> {
    return call('signedInAs', { service: this.server });
  }

  protected async signIn(): Promise<void> {
    const field = element('input', { type: 'password', ariaLabel: 'Personal access token', autocomplete: 'off' });
    const advice = message(
      'Paste a personal access token. It is kept on the server, in a file that only you can read.',
    );
    if (await ask(`Sign in to ${this.server}`, [advice, field], Dialog.okButton({ label: 'Sign in' })))
      await reporting('Cannot sign in', call('signIn', { service: this.server, token: field.value }));
  }

  protected signOut(): Promise<void> {
    return call('signOut', { service: this.server });
  }

  protected showHome(): void {
    this.showFolder();
  }

  private pathTo(path: readonly EntityHeader[]): HTMLElement {
    return crumbs([
      ['Projects', () => this.showHome()],
      ...path.map(({ id, name }) => [name, () => this.showFolder(id)] as const),
    ]);
  }

  private showFolder(id?: string): void {
    const service = this.server;
    void this.pane.show(async (signal) => {
      const { path, children, annotations } = await call('children', { service, id }, signal);
      const isFile = ({ type }: EntityHeader): boolean => type === CONCRETE.file;
      const rows = [...children.filter((child) => !isFile(child)), ...children.filter(isFile)].map((child) => ({
        text: child.name,
        icon: isFile(child) ? fileIcon : folderIcon,
        detail: (child.versionNumber ?? 1) > 1 ? `version ${child.versionNumber}` : undefined,
        open: () => (isFile(child) ? this.showFile(child.id, path) : this.showFolder(child.id)),
      }));
      const empty = id
        ? 'This folder is empty.'
        : 'There are no projects here that you can see. In a notebook, publish(result) makes one.';
      return [
        this.pathTo(path),
        rows.length > 0 ? rowList(id ? 'Contents' : 'Projects', rows) : message(empty),
        id !== undefined &&
          box(
            'pb-bar pb-actions',
            button('Share', () => this.perform('share', { service, id })),
          ),
        ...annotationList(annotations),
      ];
    });
  }

  private showFile(id: string, path: readonly EntityHeader[]): void {
    const service = this.server;
    void this.pane.show(async (signal) => {
      const { entity, versions, annotations, lineage } = await call('file', { service, id }, signal);
      const at = { service, id: versionedId(entity) };
      const version = versions.find(({ versionNumber }) => versionNumber === entity.versionNumber);
      const options = versions.map(
        ({ versionNumber }, i) =>
          [`${entity.id}.${versionNumber}`, `${versionNumber}${i === 0 ? ' (latest)' : ''}`] as const,
      );
      return [
        this.pathTo(path),
        title(entity.name),
        entity.description !== undefined && message(entity.description),
        ...(lineage ? staleWarnings(lineage) : []),
        box(
          'pb-bar pb-actions',
          button('Open', () => this.perform('open', at)),
          lineage && button('Lineage', () => this.perform('lineage', at)),
          lineage && isStudy(lineage) && button('Reproduce', () => this.perform('reproduce', at)),
          button('Download', () => this.perform('download', at)),
          button('Share', () => this.perform('share', at)),
        ),
        facts([
          ['Id', at.id],
          ['Version', choice('Version', options, at.id, (chosen) => this.showFile(chosen, path))],
          ['Comment', entity.versionComment],
          ['Stored', `${dateText(entity.modifiedOn)}${version?.modifiedBy ? ` by ${version.modifiedBy}` : ''}`],
          ['Size', version?.contentSize && sizeText(Number(version.contentSize))],
        ]),
        ...annotationList(annotations),
      ];
    });
  }
}
