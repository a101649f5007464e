import { folderWith } from './files';
import { decayPart, importer } from './repository';

/** A study with an import, a table, and a function in a module. At equilibrium, y = s / k. */
export const decayStudy = (changes = {}) =>
  folderWith({
    'models/décay.cellml': importer('../parts/cell.cellml').replace('example', 'decay'),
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
