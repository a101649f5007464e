// The user's own notebook or script, as it was executed.
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { COMMAND_SCRIPT } from '../files/folders';

const MOST_SCRIPT_BYTES = 2 ** 24;

export interface Program {
  role: 'notebook' | 'script';
  name: string;
  /** Made only if the result is published. */
  content(): Uint8Array;
}

function readScript(path: string | undefined): Program | undefined {
  try {
    const file = require.resolve(path as string);
    if (file === COMMAND_SCRIPT || file.includes('node_modules') || statSync(file).size > MOST_SCRIPT_BYTES)
      return undefined;
    const bytes = readFileSync(file);
    return { role: 'script', name: basename(file), content: () => bytes };
  } catch {
    return undefined;
  }
}

/** Read as the library loads, since the file may be edited while a long study runs. */
const script = readScript(process.argv[1]);
const cells: string[] = [];

/** The kernel reports each cell as it starts. */
export const noteCell = (source: string): void => void cells.push(source);

/** Every cell that the kernel has run, in that order. Outputs are left out. */
function notebookOf(sources: readonly string[]): Uint8Array {
  const notebook = {
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: 'tslab', display_name: 'TypeScript', language: 'typescript' } },
    cells: sources.map((source, i) => ({
      id: `cell-${i + 1}`,
      cell_type: 'code',
      execution_count: i + 1,
      metadata: {},
      outputs: [],
      source,
    })),
  };
  return Buffer.from(`${JSON.stringify(notebook, null, 1)}\n`);
}

export function runningProgram(): Program | undefined {
  if (cells.length === 0) return script;
  const name = `${basename(process.env.JPY_SESSION_NAME || 'notebook').replace(/\.ipynb.*/, '')}.ipynb`;
  const count = cells.length;
  return { role: 'notebook', name, content: () => notebookOf(cells.slice(0, count)) };
}
