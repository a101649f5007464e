import { LabIcon } from '@jupyterlab/ui-components';

/** An action potential. */
export const modelIcon = new LabIcon({
  name: 'physiobook:model',
  svgstr:
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">' +
    '<path class="pb-icon" d="M2 19h3.5L7 4l1.5 4.5C12 7 14 9 15.5 14s2 5 6.5 5" fill="none" stroke="var(--jp-brand-color1, #1976d2)" ' +
    'stroke-width="2.2" stroke-linecap="round" stroke-linejoin="round"/></svg>',
});

/** A label. JupyterLab's own has the arrow of a menu beside it. */
export const metadataIcon = new LabIcon({
  name: 'physiobook:metadata',
  svgstr:
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">' +
    '<path d="M4 4h7.5l9 9-7.5 7.5-9-9zM8.5 8.5h.01" fill="none" stroke="var(--jp-inverse-layout-color3, #616161)" ' +
    'stroke-width="2.2" stroke-linecap="round" stroke-linejoin="round"/></svg>',
});
