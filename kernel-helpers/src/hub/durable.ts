// Writing files so that they survive the end of the process, or of the power.
import { createWriteStream } from 'node:fs';
import { mkdir, open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Digester, type Digest } from '../files/hashes';
import { refuse } from './refusal';

async function sync(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

export async function writeDraft(draft: string, chunks: AsyncIterable<Uint8Array>, mostBytes: number): Promise<Digest> {
  const digester = new Digester();
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      digester.add(chunk);
      if (digester.size > mostBytes) refuse(413, 'The content is longer than was announced.');
      yield chunk;
    }
  }
  await pipeline(counted(), createWriteStream(draft, { mode: 0o600, flush: true }));
  return digester.finish();
}

export async function putInPlace(draft: string, path: string): Promise<void> {
  const isNewFolder = await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await rename(draft, path);
  // Windows cannot open a folder.
  if (process.platform === 'win32') return;
  await sync(dirname(path));
  if (isNewFolder) await sync(dirname(dirname(path)));
}
