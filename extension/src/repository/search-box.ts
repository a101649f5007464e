import { searchIcon } from '@jupyterlab/ui-components';
import { call } from '../gateway';
import { box, element, section } from '../parts/dom';
import { labelled } from '../parts/labelled';
import { Pane } from '../parts/pane';
import { controlFor } from './form-dialog';
import { WORDS } from './sources';

/** A field for words, and behind it the other fields of the repository's own template, if there is one. `onSearch` gets none for an empty form. */
export function searchBox(
  repository: string | undefined,
  onSearch: (values: Record<string, string>) => void,
): HTMLFormElement {
  const words = element('input', {
    type: 'search',
    name: WORDS,
    placeholder: 'Search models',
    ariaLabel: 'Search models',
  });
  const more =
    repository !== undefined &&
    section('More fields', false, (body) => {
      const pane = new Pane();
      body.append(pane.node);
      void pane.show(async (signal) => {
        const fields = (await call('searchFields', { repository }, signal)).filter(({ name }) => name !== WORDS);
        return fields.map((field) =>
          labelled(
            field.prompt === 'portal_type' ? 'Type' : field.prompt,
            Object.assign(controlFor(field, 'Any'), { name: field.name }),
          ),
        );
      });
    });
  const go = element(
    'button',
    { className: 'pb-button', title: 'Search', ariaLabel: 'Search' },
    searchIcon.element({ tag: 'span' }),
  );
  const form = element('form', { className: 'pb-search', role: 'search' }, box('pb-bar pb-picker', words, go), more);
  const search = (): void =>
    onSearch(
      Object.fromEntries(
        [...new FormData(form)].flatMap(([name, value]) =>
          String(value).trim() ? [[name, String(value).trim()]] : [],
        ),
      ),
    );
  form.onsubmit = (event) => (event.preventDefault(), search());
  form.onchange = ({ target }) => target instanceof HTMLSelectElement && search();
  words.oninput = () => words.value === '' && search();
  return form;
}
