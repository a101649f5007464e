import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { curationPlugin } from './curation/plugin';
import { filesPlugin } from './files/plugin';
import { provenancePlugin } from './provenance/plugin';
import { repositoryPlugin } from './repository/plugin';
import { simulationPlugin } from './simulation/plugin';

const plugins: JupyterFrontEndPlugin<unknown>[] = [
  filesPlugin,
  simulationPlugin,
  repositoryPlugin,
  curationPlugin,
  provenancePlugin,
];

export default plugins;
