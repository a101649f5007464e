import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { PhysiobookError } from '../errors';

/** One line of standard input, unseen at a terminal. A secret is never an argument, which other users could read. */
export async function readSecret(what: string): Promise<string> {
  const { stdin, stderr } = process;
  if (stdin.isTTY) stderr.write(`Enter ${what}: `);
  const lines = createInterface({
    input: stdin,
    output: new Writable({ write: (_chunk, _encoding, done) => done() }),
    terminal: stdin.isTTY,
  });
  try {
    for await (const line of lines) return line.replace(/^\ufeff/, '');
  } finally {
    lines.close();
    stdin.unref?.();
    if (stdin.isTTY) stderr.write('\n');
  }
  throw new PhysiobookError(`Nothing was entered. Type ${what}, or pipe it in.`);
}
