import { fromExactJson } from '../library';
import { bytesOf } from '../parts/base64';

export function unpack(packed: string): Promise<ArrayBuffer> {
  return new Response(new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

export async function unpackJson<T>(packed: string): Promise<T> {
  return fromExactJson(new TextDecoder().decode(await unpack(packed))) as T;
}
