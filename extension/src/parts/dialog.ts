import { Dialog, showDialog, showErrorMessage } from '@jupyterlab/apputils';
import { Widget } from '@lumino/widgets';
import { messageOf } from '../library';
import { box, type Child } from './dom';

export const dialogBody = (content: Child[]): Widget => new Widget({ node: box('pb-widget pb-dialog', ...content) });

/** Resolves to whether the user has accepted. With no `accept` it only informs. */
export async function ask(
  title: string,
  content: Child[],
  accept?: Dialog.IButton,
  focusNodeSelector = 'input',
): Promise<boolean> {
  const body = dialogBody(content);
  const buttons = accept ? [Dialog.cancelButton(), accept] : [Dialog.okButton({ label: 'Close' })];
  // Enter must not be what allows something dangerous.
  const defaultButton = accept?.displayType === 'warn' ? 0 : buttons.length - 1;
  return (await showDialog({ title, body, buttons, defaultButton, focusNodeSelector })).button.accept;
}

/** Shows the failure of an action that has no place of its own for it. */
export function reporting(what: string, action: Promise<unknown>): Promise<unknown> {
  return action.catch((error: unknown) => showErrorMessage(what, messageOf(error)));
}
