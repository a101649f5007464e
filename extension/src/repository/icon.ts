import { LabIcon } from '@jupyterlab/ui-components';

/** Books on a shelf. */
export const repositoryIcon = new LabIcon({
  name: 'physiobook:repository',
  svgstr:
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24"><g class="jp-icon3" fill="#616161">' +
    '<path d="M2 3h4v15H2zM8 6h4v12H8zM13.2 5.2l3.8-1.1 4 13-3.8 1.1zM1 19.5h22V22H1z"/></g></svg>',
});
