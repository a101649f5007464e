import { CallError } from '../gateway';
import { messageOf } from '../library';
import { box, button, element, present, type Child } from './dom';

export const message = (text: string): HTMLElement => element('p', { className: 'pb-message' }, text);
export const errorMessage = (error: unknown): HTMLElement =>
  element('p', { className: 'pb-message pb-error', role: 'alert' }, messageOf(error));

/** A place for content that has to be fetched. It shows the wait and any failure, and only ever the latest request. */
export class Pane {
  readonly node = box('pb-pane');
  private controller = new AbortController();
  private latest: Parameters<Pane['show']> | undefined;

  /** `header` stands above the content, and above a failure too. */
  async show(fill: (signal: AbortSignal) => Promise<Child[]>, header?: Node): Promise<void> {
    this.controller.abort();
    const { signal } = (this.controller = new AbortController());
    this.latest = [fill, header];
    this.node.ariaBusy = 'true';
    if (!this.node.hasChildNodes()) this.node.append(message('Loading…'));
    const content = await fill(signal).catch((error: unknown) => [
      error instanceof CallError && error.isOffline && element('h3', { className: 'pb-title' }, 'Offline'),
      errorMessage(error),
      box(
        'pb-bar',
        button('Try again', () => void this.refresh()),
      ),
    ]);
    if (signal.aborted) return;
    const hadFocus = this.node.contains(document.activeElement);
    this.node.replaceChildren(...present([header, ...content]));
    this.node.ariaBusy = 'false';
    this.node.scrollTop = 0;
    if (hadFocus) this.node.querySelector<HTMLElement>('button, select')?.focus({ preventScroll: true });
  }

  async refresh(): Promise<void> {
    if (this.latest) await this.show(...this.latest);
  }

  dispose(): void {
    this.controller.abort();
  }
}
