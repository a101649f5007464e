import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { PhysiobookError } from '../errors';

/** Lends a reader of standard input's lines, unseen at a terminal. A secret is never an argument, which other users could read. */
export async function withSecrets<T>(use: (read: (what: string) => Promise<string>) => Promise<T>): Promise<T> {
  const { stdin, stderr } = process;
  const reader = createInterface({
    input: stdin,
    output: new Writable({ write: (_chunk, _encoding, done) => done() }),
    terminal: stdin.isTTY,
  });
  const lines = reader.on('SIGINT', () => process.exit(130))[Symbol.asyncIterator]();
  try {
    return await use(async (what) => {
      if (stdin.isTTY) stderr.write(`Enter ${what}: `);
      const line = await lines.next();
      if (stdin.isTTY) stderr.write('\n');
      if (line.done) throw new PhysiobookError(`Nothing was entered. Type ${what}, or pipe it in.`);
      return line.value.replace(/^\ufeff/, '');
    });
  } finally {
    reader.close();
    stdin.unref?.();
  }
}

export const readSecret = (what: string): Promise<string> => withSecrets((read) => read(what));
