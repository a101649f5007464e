import { Dialog, showDialog } from '@jupyterlab/apputils';
import { call } from '../gateway';
import type { FormField, Link, Page } from '../library';
import { ask, dialogBody } from '../parts/dialog';
import { choice, element } from '../parts/dom';
import { labelled, textField } from '../parts/labelled';
import { errorMessage, message } from '../parts/pane';

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** `blank` adds a first choice for none. */
export function controlFor({ prompt, value, type, options }: FormField, blank?: string): Control {
  const text = typeof value === 'string' ? value : '';
  if (!options) return type === 'Text' ? element('textarea', { value: text, rows: 3 }) : textField({ value: text });
  const choices = [
    ...(blank === undefined ? [] : [['', blank] as const]),
    ...options.map((option) => [option.value, option.prompt] as const),
  ];
  return choice(prompt, choices, text || (choices.at(0)?.[0] ?? ''), () => {});
}

/** Shows any of a server's forms, until it is accepted or cancelled. Gives the page that it leads to. */
export async function formDialog({ href: address, prompt }: Link, advice?: string): Promise<Page | undefined> {
  const { fields } = await call('page', { address });
  const [buttons, inputs] = [true, false].map((wanted) =>
    fields.filter(({ name }) => name.startsWith('form.buttons.') === wanted),
  );
  const controls = inputs.map((field) => controlFor(field));
  for (let trouble: HTMLElement | undefined; ;) {
    const body = dialogBody([
      trouble,
      advice !== undefined && message(advice),
      ...inputs.map((field, i) => labelled(field.prompt, controls[i], field.description)),
    ]);
    const choices = buttons.map((button) => Dialog.okButton({ label: button.prompt, actions: [button.name] }));
    const { button } = await showDialog({
      title: prompt,
      body,
      buttons: [Dialog.cancelButton(), ...choices],
      defaultButton: 1,
      focusNodeSelector: 'input',
    });
    if (!button.accept) return undefined;
    try {
      const page = await call('submit', {
        address,
        button: button.actions[0],
        values: Object.fromEntries(inputs.map(({ name }, i) => [name, controls[i].value])),
      });
      const shared = page.links.find(({ rel }) => rel === 'share');
      if (shared)
        await ask(prompt, [
          message('Anyone with this link can read the exposure until the link expires.'),
          textField({ value: shared.href, readOnly: true, ariaLabel: 'Link' }),
        ]);
      return page;
    } catch (error) {
      trouble = errorMessage(error);
    }
  }
}
