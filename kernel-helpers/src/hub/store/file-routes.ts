import * as z from 'zod';
import { streamOf } from '../../files/hashes';
import { downloadHeaders } from '../../net/download-headers';
import { SYNAPSE_LIMITS, checkName } from '../../synapse/limits';
import { CONCRETE } from '../../synapse/protocol';
import { signedIn } from '../accounts/caller';
import { created, optional, parsed, wholeNumber, type Call, type Route } from '../api';
import type { Hub } from '../hub';
import { Refusal, refuse } from '../refusal';
import { ENTITY_PATHS, entityIn, entityNumber } from './entity-row';
import { STORAGE_LOCATION, contentPath, describeHandle, findHandle, ownHandle, type Handle } from './handles';
import { partCount, type Upload } from './uploads';

const md5 = z
  .string()
  .regex(/^[0-9a-f]{32}$/i, 'expected an MD5 in hexadecimal')
  .toLowerCase();
const UPLOAD = z.object({
  fileName: z.string(),
  contentType: optional(z.string().max(256)),
  contentMD5Hex: md5,
  fileSizeBytes: z.int().min(0).max(SYNAPSE_LIMITS.fileBytes),
  partSizeBytes: z.int().min(SYNAPSE_LIMITS.leastPartBytes).max(SYNAPSE_LIMITS.mostPartBytes),
});
const BATCH = z.object({
  requestedFiles: z.array(z.object({ fileHandleId: z.coerce.string(), associateObjectId: z.string() })).max(100),
  includeFileHandles: optional(z.boolean()),
  includePreSignedURLs: optional(z.boolean()),
});

const handleIdIn = (text: string): number => wholeNumber(text, "A file handle's id");

export function fileRoutes(route: Route, hub: Hub): void {
  const { uploads, signedUrls, entities, access, data } = hub;

  const ownUpload = ({ caller, params }: Call): Upload => {
    const upload = uploads.find(wholeNumber(params.id, "An upload's id"));
    return upload.startedBy === signedIn(caller).id
      ? upload
      : refuse(403, 'Only the user who started an upload may go on with it.');
  };
  const urlOf = ({ origin }: Call, { id }: Handle): string =>
    `${origin}/file/v1/content/${id}?${signedUrls.query(`GET ${id}`)}`;

  // synapseclient asks under both roots.
  for (const root of ['/file/v1', '/repo/v1'] as const) {
    route(`GET ${root}/entity/:id/uploadDestination`, 'view', (call) => {
      entityIn(hub, call);
      return { concreteType: CONCRETE.uploadDestination, storageLocationId: STORAGE_LOCATION, uploadType: 'S3' };
    });
  }

  route('POST /file/v1/file/multipart', 'modify', (call) => {
    const {
      fileName,
      contentType = 'application/octet-stream',
      contentMD5Hex,
      fileSizeBytes,
      partSizeBytes,
    } = call.body(UPLOAD);
    const request = { fileName, contentType, md5: contentMD5Hex, size: fileSizeBytes, partSize: partSizeBytes };
    checkName(fileName);
    if (partCount(request) > SYNAPSE_LIMITS.parts)
      refuse(400, `A file may have ${SYNAPSE_LIMITS.parts} parts. Make them larger.`);
    const isRestart = call.query.forceRestart?.toLowerCase() === 'true';
    return created(call, uploads.status(uploads.start(signedIn(call.caller).id, request, isRestart)));
  });

  route('POST /file/v1/file/multipart/:id/presigned/url/batch', 'modify', (call) => {
    const upload = ownUpload(call);
    const { partNumbers } = call.body(z.object({ partNumbers: z.array(z.int()).max(SYNAPSE_LIMITS.parts) }));
    const partPresignedUrls = partNumbers.map((partNumber) => {
      uploads.checkPart(upload, partNumber);
      const part = `${upload.id}/${partNumber}`;
      return {
        partNumber,
        uploadPresignedUrl: `${call.origin}/file/v1/part/${part}?${signedUrls.query(`PUT ${part}`)}`,
        signedHeaders: {},
      };
    });
    return created(call, { partPresignedUrls });
  });

  route('PUT /file/v1/file/multipart/:id/add/:part', 'modify', (call) => {
    const [upload, partNumber] = [ownUpload(call), wholeNumber(call.params.part, "A part's number")];
    uploads.checkPart(upload, partNumber);
    const state = uploads.add(upload, partNumber, parsed(z.object({ partMD5Hex: md5 }), call.query).partMD5Hex)
      ? { addPartState: 'ADD_SUCCESS' }
      : { addPartState: 'ADD_FAILED', errorMessage: 'No part with that MD5 has arrived. Upload it again.' };
    return created(call, { uploadId: String(upload.id), partNumber, ...state });
  });

  route('PUT /file/v1/file/multipart/:id/complete', 'modify', async (call) =>
    created(call, uploads.status(await uploads.complete(ownUpload(call)))),
  );

  route('GET /file/v1/fileHandle/:id', 'view', ({ caller, params }) =>
    describeHandle(ownHandle(data, handleIdIn(params.id), signedIn(caller).id)),
  );

  route('POST /file/v1/fileHandle/batch', 'download', (call) => {
    const { requestedFiles, includeFileHandles, includePreSignedURLs } = call.body(BATCH);
    const answers = requestedFiles.map(({ fileHandleId, associateObjectId }) => {
      const [id, entity] = [handleIdIn(fileHandleId), entityNumber(associateObjectId)];
      if (!entities.find(entity)) return { fileHandleId, failureCode: 'NOT_FOUND' };
      if (
        !access.allows(call.caller, entity, 'DOWNLOAD') ||
        !entities.versions(entity).some(({ handle }) => handle === id)
      )
        return { fileHandleId, failureCode: 'UNAUTHORIZED' };
      const handle = findHandle(data, id);
      return {
        fileHandleId,
        ...(includeFileHandles && { fileHandle: describeHandle(handle) }),
        ...(includePreSignedURLs && { preSignedURL: urlOf(call, handle) }),
      };
    });
    return created(call, { requestedFiles: answers });
  });

  for (const path of ENTITY_PATHS) {
    route(`GET ${path}/file`, 'download', (call) => {
      const { id, handle } = entityIn(hub, call, 'DOWNLOAD');
      const url = urlOf(call, findHandle(data, handle ?? refuse(400, `syn${id} is not a file.`)));
      if (call.query.redirect !== 'false') call.reply.status(307).header('location', url);
      return url;
    });
  }
}

/** The bytes that a `Range` header asks for, up to but without `end`. A header of any other form is ignored. */
function rangeOf(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  if (start < end) return { start, end };
  throw new Refusal(416, `The file has ${size} bytes. Ask for a range within them.`, {
    'content-range': `bytes */${size}`,
  });
}

/** The routes behind signed URLs, which carry the bytes. */
export function contentRoutes(route: Route, { uploads, signedUrls, data }: Hub): void {
  route('PUT /file/v1/part/:id/:part', 'open', async ({ params, query, request, reply }) => {
    signedUrls.check(`PUT ${params.id}/${params.part}`, query);
    const chunks = request.raw.iterator({ destroyOnReturn: false });
    reply.header('etag', `"${await uploads.receive(uploads.find(Number(params.id)), Number(params.part), chunks)}"`);
    return '';
  });

  route('GET /file/v1/content/:id', 'open', ({ params, query, request, reply }) => {
    signedUrls.check(`GET ${params.id}`, query);
    const { fileName, size, sha256 } = findHandle(data, Number(params.id));
    const range = rangeOf(request.headers.range, size);
    const { start, end } = range ?? { start: 0, end: size };
    reply.headers({ ...downloadHeaders(fileName), 'accept-ranges': 'bytes', 'content-length': end - start });
    if (range) reply.status(206).header('content-range', `bytes ${start}-${end - 1}/${size}`);
    return streamOf({ file: contentPath(data, sha256) }, start, end);
  });
}
