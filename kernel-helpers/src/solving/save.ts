import { mkdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { csvLine } from '../csv';
import { PhysiobookError } from '../errors';
import { writeEx } from '../fields/mesh/write-ex';
import { vtkCollection, writeVtk } from '../fields/mesh/write-vtk';
import { OutputFile } from '../files/output-file';
import { Solution } from './solution';

export type SolutionFormat = 'csv' | 'ex' | 'vtu' | 'pvd';

const FORMATS = new Map<string, SolutionFormat>([
  ['.csv', 'csv'],
  ['.exf', 'ex'],
  ['.exregion', 'ex'],
  ['.vtu', 'vtu'],
  ['.pvd', 'pvd'],
]);
const CHUNK_CHARACTERS = 65536;

/** A row for each node. A cell is empty where the node has no value. */
export function* solutionCsv({ mesh, columns }: Solution): Generator<string> {
  yield csvLine(['node', ...columns.map(({ name }) => name)]);
  for (const [node, number] of mesh.nodes.entries())
    yield csvLine([number, ...columns.map(({ values }) => (Number.isNaN(values[node]) ? '' : values[node]))]);
}

function writeWhole(file: OutputFile, pieces: Iterable<string>): void {
  try {
    let chunk = '';
    for (const piece of pieces) {
      if ((chunk += piece).length < CHUNK_CHARACTERS) continue;
      file.write(chunk);
      chunk = '';
    }
    file.write(chunk);
    file.finish();
  } finally {
    file.discard();
  }
}

/** Opens the file at once, so that a wrong path shows before any work is done. */
export class SolutionFile {
  private readonly file: OutputFile;

  constructor(
    private readonly path: string,
    private readonly format: SolutionFormat,
  ) {
    this.file = new OutputFile(path);
  }

  write(solution: Solution): void {
    const { mesh, columns, inputs } = solution;
    const isMoved = inputs.problem.kind === 'elasticity';
    if (this.format === 'csv') writeWhole(this.file, solutionCsv(solution));
    else if (this.format === 'pvd') writeWhole(this.file, vtkCollection(this.writeFrames(solution, isMoved)));
    else writeWhole(this.file, (this.format === 'ex' ? writeEx : writeVtk)(mesh, columns, isMoved));
  }

  discard(): void {
    this.file.discard();
  }

  private writeFrames(solution: Solution, isMoved: boolean): { time: number; file: string }[] {
    const folder = `${this.path.slice(0, -extname(this.path).length)}-frames`;
    this.file.attempt(() => mkdirSync(folder, { recursive: true }));
    return solution.times.map((time, frame) => {
      const columns = solution.quantities.map((quantity) => ({
        ...quantity,
        values: solution.frame(frame, quantity.name),
      }));
      writeWhole(new OutputFile(join(folder, `${frame}.vtu`)), writeVtk(solution.mesh, columns, isMoved));
      return { time, file: `${basename(folder)}/${frame}.vtu` };
    });
  }
}

/** The name's ending chooses the format. */
export function saveSolution(solution: Solution, path: string): void {
  if (!(solution instanceof Solution))
    throw new PhysiobookError('saveSolution takes what solve gives. If the value is a promise, await it first.');
  const format = FORMATS.get(extname(path).toLowerCase());
  if (!format)
    throw new PhysiobookError(`Cannot write ${path}: end its name in one of ${[...FORMATS.keys()].join(', ')}.`);
  const file = new SolutionFile(path, format);
  try {
    file.write(solution);
  } finally {
    file.discard();
  }
}
