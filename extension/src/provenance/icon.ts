import { LabIcon } from '@jupyterlab/ui-components';

/** Two inputs that lead to one result. */
export const lineageIcon = new LabIcon({
  name: 'physiobook:lineage',
  svgstr:
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24"><g class="jp-icon3" fill="#616161">' +
    '<circle cx="5" cy="5" r="3"/><circle cx="19" cy="5" r="3"/><rect x="8" y="15" width="8" height="7" rx="1"/>' +
    '<path d="M4 7h2v3h12V7h2v5h-7v4h-2v-4H4z"/></g></svg>',
});
