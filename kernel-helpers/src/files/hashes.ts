import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';

/** Bytes in memory, or a file that may be too large for that. */
export type Content = Uint8Array | { file: string };

export interface Digest {
  size: number;
  md5: string;
  sha256: string;
}

export const hashOf = (algorithm: 'md5' | 'sha1' | 'sha256', data: Uint8Array | string): string =>
  createHash(algorithm).update(data).digest('hex');

/** The bytes from `start` up to `end`. */
export function streamOf(content: Content, start = 0, end = Infinity): Readable {
  if (end <= start) return Readable.from([], { objectMode: false });
  return 'file' in content
    ? createReadStream(content.file, { start, end: end - 1 })
    : Readable.from([content.subarray(start, end)], { objectMode: false });
}

/** Hashes bytes as they pass through a pipeline. */
export class Digester {
  private readonly md5 = createHash('md5');
  private readonly sha256 = createHash('sha256');
  size = 0;

  add(chunk: Uint8Array): void {
    this.md5.update(chunk);
    this.sha256.update(chunk);
    this.size += chunk.length;
  }

  finish(): Digest {
    return { size: this.size, md5: this.md5.digest('hex'), sha256: this.sha256.digest('hex') };
  }
}

export async function digestOf(content: Content, start?: number, end?: number): Promise<Digest> {
  const digester = new Digester();
  for await (const chunk of streamOf(content, start, end)) digester.add(chunk as Uint8Array);
  return digester.finish();
}

/** Those that a curation manifest records. */
export async function checksumsOf(chunks: AsyncIterable<Uint8Array>): Promise<{ md5: string; sha1: string }> {
  const [md5, sha1] = [createHash('md5'), createHash('sha1')];
  for await (const chunk of chunks) for (const hash of [md5, sha1]) hash.update(chunk);
  return { md5: md5.digest('hex'), sha1: sha1.digest('hex') };
}
