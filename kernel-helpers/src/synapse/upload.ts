// Synapse's multipart upload. The service remembers the parts of a file by its MD5, so starting again resumes.
import { PhysiobookError } from '../errors';
import { digestOf, streamOf, type Content, type Digest } from '../files/hashes';
import { plainText, send } from '../net/http';
import { SYNAPSE_LIMITS } from './limits';
import { CONCRETE, type UploadStatus } from './protocol';
import { hasStatus, type Rest } from './rest';

const PART_BYTES = 8 * 2 ** 20;
const PARTS_AT_ONCE = 4;
const JOINING_MS = 3_600_000;

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  cellml: 'application/cellml+xml',
  csv: 'text/csv',
  h5: 'application/x-hdf5',
  ipynb: 'application/x-ipynb+json',
  json: 'application/json',
  png: 'image/png',
  svg: 'image/svg+xml',
  xml: 'application/xml',
};

interface PartUrl {
  uploadPresignedUrl: string;
  signedHeaders?: Record<string, string>;
}

async function sendPart(
  rest: Rest,
  uploadId: string,
  part: number,
  content: Content,
  start: number,
  end: number,
): Promise<void> {
  const path = `/file/multipart/${encodeURIComponent(uploadId)}`;
  const put = async (): Promise<void> => {
    const batch = { uploadId, partNumbers: [part] };
    const { partPresignedUrls } = await rest.file<{ partPresignedUrls: PartUrl[] }>(
      'POST',
      `${path}/presigned/url/batch`,
      batch,
    );
    const url = new URL(partPresignedUrls[0].uploadPresignedUrl);
    const headers = { ...partPresignedUrls[0].signedHeaders, 'content-length': String(end - start) };
    await rest.retrying(async () => {
      const response = await send(url, {
        method: 'PUT',
        headers,
        body: streamOf(content, start, end),
        signal: rest.signal,
      });
      if (response.statusCode >= 300) throw await rest.refusal(url, response);
      await response.body.dump();
    });
  };
  const { md5 } = await digestOf(content, start, end);
  for (let isLastTry = false; ; isLastTry = true) {
    // A signed URL may have expired on the way.
    await put().catch((error: unknown) => (hasStatus(error, 403) ? put() : Promise.reject(error as Error)));
    const added = await rest.file<{ addPartState: string; errorMessage?: string }>(
      'PUT',
      `${path}/add/${part}?partMD5Hex=${md5}`,
    );
    if (added.addPartState === 'ADD_SUCCESS') return;
    if (isLastTry)
      throw new PhysiobookError(`Part ${part} did not arrive whole. ${plainText(added.errorMessage ?? '')}`);
  }
}

/** Gives the id of a file handle with this content. Only the parts that the service lacks are sent. */
export async function upload(
  rest: Rest,
  parentId: string,
  fileName: string,
  content: Content,
  { size, md5 }: Digest,
): Promise<string> {
  if (size > SYNAPSE_LIMITS.fileBytes)
    throw new PhysiobookError(`${fileName} is larger than Synapse's limit of 5 TB. Split it.`);
  const { storageLocationId } = await rest.file<{ storageLocationId: number }>(
    'GET',
    `/entity/${parentId}/uploadDestination`,
  );
  const partSizeBytes = Math.max(PART_BYTES, Math.ceil(size / SYNAPSE_LIMITS.parts));
  const extension = fileName.split('.').at(-1)?.toLowerCase() ?? '';
  const status = await rest.file<UploadStatus>('POST', '/file/multipart?forceRestart=false', {
    concreteType: CONCRETE.uploadRequest,
    contentType: Object.hasOwn(CONTENT_TYPES, extension) ? CONTENT_TYPES[extension] : 'application/octet-stream',
    contentMD5Hex: md5,
    fileName,
    fileSizeBytes: size,
    partSizeBytes,
    generatePreview: false,
    storageLocationId,
  });
  if (status.state === 'COMPLETED') return status.resultFileHandleId as string;

  const missing = [...status.partsState].flatMap((state, i) => (state === '0' ? [i + 1] : []));
  const sender = async (): Promise<void> => {
    for (let part = missing.shift(); part !== undefined; part = missing.shift()) {
      const start = (part - 1) * partSizeBytes;
      await sendPart(rest, status.uploadId, part, content, start, Math.min(size, start + partSizeBytes));
    }
  };
  const senders = Array.from({ length: PARTS_AT_ONCE }, sender);
  try {
    await Promise.all(senders);
  } finally {
    missing.length = 0;
    await Promise.allSettled(senders);
  }
  const complete = `/file/multipart/${encodeURIComponent(status.uploadId)}/complete`;
  return (await rest.file<UploadStatus>('PUT', complete, undefined, { timeoutMs: JOINING_MS }))
    .resultFileHandleId as string;
}
