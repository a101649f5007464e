import { call } from '../gateway';
import type { CloneStatus } from '../library';
import { box, busyButton, element, note, type Child } from '../parts/dom';
import { textField } from '../parts/labelled';
import { Pane, errorMessage } from '../parts/pane';
import { link, subtitle } from '../parts/rows';
import type { Browser } from './browser';

const MOST_LINES = 8;

const lines = (heading: string, all: readonly string[]): Child[] =>
  all.length === 0
    ? []
    : [
        note(heading),
        element(
          'ul',
          {},
          ...all.slice(0, MOST_LINES).map((line) => element('li', {}, line)),
          all.length > MOST_LINES && `and ${all.length - MOST_LINES} more`,
        ),
      ];

/** The clones of a workspace on this computer: what each has not sent yet, and syncing. */
export function cloneSection(browser: Browser, address: string): HTMLElement {
  const pane = new Pane();
  let trouble: HTMLElement | undefined;

  const card = ({ path, changed, unpushed }: CloneStatus & { path: string }): HTMLElement => {
    const what = textField({ placeholder: 'What has changed?', ariaLabel: 'Commit message' });
    const sync = async (): Promise<void> => {
      try {
        await call('sync', { path, message: changed.length > 0 ? what.value : undefined });
        browser.refresh();
      } catch (error) {
        trouble = errorMessage(error);
        await pane.refresh();
      }
    };
    return box(
      'pb-card',
      link(path || '/', () => browser.reveal(path)),
      ...lines('Changed', changed),
      ...lines(
        'Commits that are not pushed yet',
        unpushed.map(({ commit, subject }) => `${commit.slice(0, 8)} ${subject}`),
      ),
      changed.length + unpushed.length === 0 && note('Nothing is waiting to be sent.'),
      changed.length > 0 && what,
      box('pb-chips', busyButton(changed.length > 0 ? 'Commit and sync' : 'Sync', sync)),
    );
  };

  void pane.show(async (signal) => {
    const clones = await call('clonesOf', { address, folder: browser.folder() }, signal);
    return clones.length > 0 ? [subtitle('On this computer'), trouble, ...clones.map(card)] : [];
  });
  return pane.node;
}
