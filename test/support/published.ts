import { cellml, component, importing } from './cellml';
import { folderWith } from './files';

export const decayPart = (rate = 1) => cellml(component('cell', `t k=${rate} s=2 y=0`, 'd(y, t) = s - k * y'));

/** A study with an import, a table, and a function in a module. At equilibrium, y = s / k. */
export const decayStudy = (changes = {}) =>
  folderWith({
    'models/décay.cellml': cellml(
      importing('../parts/cell.cellml', '<component name="cell" component_ref="cell"/>'),
    ).replace('example', 'decay'),
    'parts/cell.cellml': decayPart(),
    'genotypes.csv': 'id;g\r\na;0\r\nb;1\r\nc;2\r\n',
    'map.ts': 'export default ([g]: number[], [s]: number[]) => [s * (1 + g)];',
    'decay.json': {
      model: 'models/décay.cellml',
      genotypes: { design: 'table', file: 'genotypes.csv' },
      map: { kind: 'custom', loci: ['g'], parameters: ['cell/s'], run: { module: 'map.ts' } },
      experiment: { kind: 'equilibrium' },
      phenotypes: ['cell/y'],
    },
    ...changes,
  });
