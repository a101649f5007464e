import { PhysiobookError } from '../errors';
import { Digester, type Digest } from '../files/hashes';
import { NetworkError, networkError, send } from '../net/http';
import { versionedId, type Entity, type FileHandle } from './protocol';
import { SynapseError, type Rest } from './rest';

interface FileResult {
  fileHandle?: FileHandle;
  preSignedURL?: string;
  failureCode?: string;
}

async function locate(rest: Rest, file: Entity): Promise<Required<Omit<FileResult, 'failureCode'>>> {
  const named = `${file.name} (${versionedId(file)})`;
  if (!file.dataFileHandleId) throw new PhysiobookError(`${named} is not a file. Name one of the files in it.`);
  const { requestedFiles } = await rest.file<{ requestedFiles: FileResult[] }>('POST', '/fileHandle/batch', {
    includeFileHandles: true,
    includePreSignedURLs: true,
    requestedFiles: [
      { fileHandleId: file.dataFileHandleId, associateObjectId: file.id, associateObjectType: 'FileEntity' },
    ],
  });
  const [{ fileHandle, preSignedURL, failureCode }] = requestedFiles;
  if (failureCode === 'UNAUTHORIZED')
    throw new SynapseError(`You may see ${named} but not download it. Sign in, or ask its owner for that right.`, 403);
  if (!fileHandle?.contentMd5 || !preSignedURL)
    throw new PhysiobookError(`The service does not hold the content of ${named}. Ask its owner to upload it.`);
  return { fileHandle, preSignedURL };
}

/**
 * Hands a file's bytes to `write` in order, and goes on where it was after a broken connection. It rejects unless the
 * whole has the recorded MD5. The signed URL gets no token.
 */
export async function download(
  rest: Rest,
  file: Entity,
  write: (chunk: Uint8Array) => void,
  mostBytes = Infinity,
): Promise<Digest> {
  const digester = new Digester();
  let located = await locate(rest, file);
  const { contentSize, contentMd5 } = located.fileHandle;
  if (contentSize > mostBytes)
    throw new PhysiobookError(
      `${file.name} is larger than the limit of ${mostBytes / 2 ** 20} MB. Download it to a file.`,
    );
  await rest.retrying(async () => {
    if (digester.size > 0) located = await locate(rest, file);
    const url = new URL(located.preSignedURL);
    const headers = digester.size > 0 ? { range: `bytes=${digester.size}-` } : undefined;
    const response = await send(url, { headers, signal: rest.signal });
    if (response.statusCode >= 300) throw await rest.refusal(url, response);
    // A server may ignore the range and start over.
    let position = response.statusCode === 206 ? digester.size : 0;
    try {
      for await (const chunk of response.body as AsyncIterable<Buffer>) {
        const fresh = chunk.subarray(digester.size - position);
        position += chunk.length;
        digester.add(fresh);
        if (digester.size > contentSize) return;
        write(fresh);
      }
    } catch (error) {
      throw networkError(url, error);
    }
    if (digester.size < contentSize) throw new NetworkError(`${file.name} arrived cut short. Try again.`, true, true);
  });
  const digest = digester.finish();
  if (digest.md5 === contentMd5.toLowerCase()) return digest;
  throw new PhysiobookError(
    `${file.name} (${versionedId(file)}) arrived damaged: its MD5 is ${digest.md5}, and should be ${contentMd5}. Try again; if it stays so, tell the service's administrator.`,
  );
}
