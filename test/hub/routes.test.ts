// Every route of the Synapse API, as the owner, as another user, and as nobody.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { CONCRETE } from '../../kernel-helpers/lib/synapse/protocol.js';
import { api, hubHere } from '../support/hub';

const { hub, origin, routes, addUser } = await hubHere();
const [owner, other] = [addUser('owner'), addUser('other')];
await hub.accounts.setPassword(owner.id, 'right password');
hub.accounts.acceptTerms(owner.id, true);
const PART = 'one part';
const md5 = createHash('md5').update(PART).digest('hex');
let count = 0;

/** Private things of the owner's, afresh for each route. */
async function things() {
  const { client, call } = owner;
  const name = `secret${++count}`;
  const project = await client.project(name);
  const activity = await client.createActivity({ name });
  const file = await client.storeFile(project.id, `${name}.txt`, Buffer.from(name), { generatedBy: activity.id });
  const folder = await client.folder(project.id, name);
  await client.share(folder.id, 'owner', 'administer');
  const uploadRequest = {
    fileName: `${name}.bin`,
    contentMD5Hex: md5,
    fileSizeBytes: PART.length,
    partSizeBytes: 5 << 20,
  };
  const { uploadId } = (await call('POST /file/v1/file/multipart', uploadRequest)).body;
  const batch = await call(`POST /file/v1/file/multipart/${uploadId}/presigned/url/batch`, { partNumbers: [1] });
  await fetch(batch.body.partPresignedUrls[0].uploadPresignedUrl, { method: 'PUT', body: PART });
  await call(`PUT /file/v1/file/multipart/${uploadId}/add/1?partMD5Hex=${md5}`);
  const team = (await call('POST /repo/v1/team', { name: `team ${count}` })).body.id;
  hub.tokens.issue(owner.id, 'personal', name);
  return {
    name,
    project,
    activity,
    file,
    folder,
    uploadRequest,
    uploadId,
    team,
    spare: await client.createActivity({ name }),
    token: hub.tokens.of(owner.id, 'personal').find((token) => token.name === name).id,
    acl: (await call(`GET /repo/v1/entity/${project.id}/acl`)).body,
    profile: (await call('GET /repo/v1/userProfile')).body,
  };
}

const PRIVATE = [200, 403, 403];
const MEMBERS = [200, 200, 401];
const owned = (status) => [status, 403, 401];
const file = (t) => ({ id: t.file.id, version: 1 });
const onFile = (statuses, body, query) => [statuses, (t) => ({ ...file(t), body: body?.(t), query: query?.(t) })];
const withBody = (statuses, body) => [statuses, (t) => ({ body: body(t) })];
const bothPaths = (method, tail, entry) => ({
  [`${method} /repo/v1/entity/:id${tail}`]: entry,
  [`${method} /repo/v1/entity/:id/version/:version${tail}`]: entry,
});
const filesOf = (t) => [
  { fileHandleId: t.file.dataFileHandleId, associateObjectId: t.file.id, associateObjectType: 'FileEntity' },
];

/** The statuses for the three callers, and what the request holds. */
const CASES = {
  'GET /repo/v1/version': [[200, 200, 200]],
  'POST /repo/v1/entity': withBody(owned(201), (t) => ({
    name: 'new',
    parentId: t.project.id,
    concreteType: CONCRETE.folder,
  })),
  'PUT /repo/v1/entity/:id': onFile(owned(200), (t) => t.file),
  'DELETE /repo/v1/entity/:id': onFile(owned(204)),
  ...bothPaths('GET', '', onFile(PRIVATE)),
  ...bothPaths(
    'POST',
    '/bundle2',
    onFile(PRIVATE, () => ({ includeEntity: true })),
  ),
  ...bothPaths('GET', '/annotations2', onFile(PRIVATE)),
  ...bothPaths('GET', '/filehandles', onFile(PRIVATE)),
  ...bothPaths('GET', '/generatedBy', onFile(PRIVATE)),
  ...bothPaths('GET', '/file', onFile([307, 403, 403])),
  ...Object.fromEntries(
    ['type', 'path', 'version', 'benefactor', 'permissions', 'uploadDestination'].map((tail) => [
      `GET /repo/v1/entity/:id/${tail}`,
      onFile(PRIVATE),
    ]),
  ),
  'GET /file/v1/entity/:id/uploadDestination': onFile(PRIVATE),
  'PUT /repo/v1/entity/:id/annotations2': onFile(owned(200), (t) => ({ etag: t.file.etag, annotations: {} })),
  'POST /repo/v1/entity/child': withBody(PRIVATE, (t) => ({ entityName: t.name })),
  'POST /repo/v1/entity/children': withBody(PRIVATE, (t) => ({ parentId: t.project.id, includeTypes: ['file'] })),
  'GET /repo/v1/projects': [[200, 200, 200]],
  'GET /repo/v1/entity/:id/access': onFile([200, 200, 200], undefined, () => 'accessType=READ'),
  'GET /repo/v1/entity/:id/acl': [PRIVATE, (t) => ({ id: t.project.id })],
  'POST /repo/v1/entity/:id/acl': onFile(owned(201), (t) => t.acl),
  'PUT /repo/v1/entity/:id/acl': [owned(200), (t) => ({ id: t.project.id, body: t.acl })],
  'DELETE /repo/v1/entity/:id/acl': [owned(204), (t) => ({ id: t.folder.id })],
  'POST /repo/v1/activity': withBody([201, 201, 401], () => ({ name: 'new' })),
  'GET /repo/v1/activity/:id': [PRIVATE, (t) => t.activity],
  'GET /repo/v1/activity/:id/generated': [PRIVATE, (t) => t.activity],
  'PUT /repo/v1/activity/:id': [owned(200), (t) => ({ id: t.activity.id, body: t.activity })],
  'DELETE /repo/v1/activity/:id': [owned(204), (t) => t.spare],
  'PUT /repo/v1/entity/:id/generatedBy': onFile(owned(200), undefined, (t) => `generatedBy=${t.spare.id}`),
  'DELETE /repo/v1/entity/:id/generatedBy': onFile(owned(204)),
  'POST /file/v1/file/multipart': withBody([201, 201, 401], (t) => t.uploadRequest),
  'POST /file/v1/file/multipart/:id/presigned/url/batch': [
    owned(201),
    (t) => ({ id: t.uploadId, body: { partNumbers: [1] } }),
  ],
  'PUT /file/v1/file/multipart/:id/add/:part': [
    owned(201),
    (t) => ({ id: t.uploadId, part: 1, query: `partMD5Hex=${md5}` }),
  ],
  'PUT /file/v1/file/multipart/:id/complete': [owned(201), (t) => ({ id: t.uploadId })],
  'GET /file/v1/fileHandle/:id': [owned(200), (t) => ({ id: t.file.dataFileHandleId })],
  'POST /file/v1/fileHandle/batch': withBody([201, 201, 201], (t) => ({
    requestedFiles: filesOf(t),
    includeFileHandles: true,
    includePreSignedURLs: true,
  })),
  'PUT /file/v1/part/:id/:part': [[403, 403, 403], (t) => ({ id: t.uploadId, part: 1 })],
  'GET /file/v1/content/:id': [[403, 403, 403], (t) => ({ id: t.file.dataFileHandleId })],
  'GET /repo/v1/userProfile': [MEMBERS],
  'GET /repo/v1/userProfile/:id': [MEMBERS, () => ({ id: owner.id })],
  'PUT /repo/v1/userProfile': withBody(owned(200), (t) => t.profile),
  'PUT /repo/v1/userProfile/:id': [owned(200), (t) => ({ id: owner.id, body: t.profile })],
  ...Object.fromEntries(
    ['user', 'userGroup', 'userGroupHeaders', 'userGroupHeaders/batch', 'teams'].map((path) => [
      `GET /repo/v1/${path}`,
      [MEMBERS],
    ]),
  ),
  'POST /repo/v1/userGroupHeaders/aliases': withBody(MEMBERS, () => ({ list: ['owner'] })),
  'POST /repo/v1/team': withBody([201, 201, 401], () => ({ name: `new team ${++count}` })),
  'GET /repo/v1/team/:id': [MEMBERS, (t) => ({ id: t.team })],
  'GET /repo/v1/teamMembers/:id': [MEMBERS, (t) => ({ id: t.team })],
  'DELETE /repo/v1/team/:id': [owned(204), (t) => ({ id: t.team })],
  'PUT /repo/v1/team/:id/member/:member': [owned(204), (t) => ({ id: t.team, member: other.id })],
  'DELETE /repo/v1/team/:id/member/:member': [owned(400), (t) => ({ id: t.team, member: owner.id })],
  'POST /auth/v1/personalAccessToken': withBody([201, 201, 401], () => ({})),
  'GET /auth/v1/personalAccessToken': [MEMBERS],
  'GET /auth/v1/personalAccessToken/:id': [[200, 404, 401], (t) => ({ id: t.token })],
  'DELETE /auth/v1/personalAccessToken/:id': [[204, 404, 401], (t) => ({ id: t.token })],
  'GET /auth/v1/secretKey': [MEMBERS],
  'DELETE /auth/v1/secretKey': [[204, 204, 401]],
  'POST /auth/v1/user': withBody(owned(403), () => ({ email: 'new@example.org' })),
  'GET /auth/v1/termsOfUse.html': [[200, 200, 200]],
};

// These take their credentials in the body, where only the owner has the right ones.
const password = (isOwner) => (isOwner ? 'right password' : 'wrong password');
const issued = (kind, isOwner) => (isOwner ? hub.tokens.issue(owner.id, kind) : 'guess');
const inBody = (status, body) => [[status, 401, 401], (_, isOwner) => ({ body: body(isOwner) })];
Object.assign(CASES, {
  'POST /auth/v1/login2': inBody(201, (is) => ({ username: 'owner', password: password(is) })),
  'POST /auth/v1/session': inBody(201, (is) => ({ email: 'owner', password: password(is) })),
  'POST /auth/v1/user/changePassword': inBody(204, (is) => ({
    username: 'owner',
    currentPassword: password(is),
    newPassword: password(true),
  })),
  'POST /auth/v1/termsOfUse2': inBody(204, (is) => ({ accessToken: issued('access', is) })),
  'PUT /auth/v1/session': inBody(204, (is) => ({ sessionToken: issued('session', is) })),
  'DELETE /auth/v1/session': inBody(204, (is) => ({ sessionToken: issued('session', is) })),
  'POST /auth/v1/termsOfUse': inBody(204, (is) => ({ sessionToken: issued('session', is), acceptsTermsOfUse: 'true' })),
  'POST /auth/v1/user/password': inBody(204, (is) => ({
    sessionToken: issued('session', is),
    password: password(true),
  })),
});

test('the cases cover every route', () => {
  expect(Object.keys(CASES).sort()).toEqual(routes.filter((route) => / \/(repo|file|auth)\/v1\//.test(route)).sort());
});

test.each(Object.entries(CASES))('%s', async (route, [expected, requestFor = () => ({})]) => {
  const t = await things();
  const statuses = [];
  // The owner comes last, since that call may delete the thing.
  for (const token of [undefined, other.token, owner.token]) {
    const { body, query, ...params } = requestFor(t, token === owner.token);
    const line = route.replace(/:(\w+)/g, (_, name) => params[name]) + (query ? `?${query}` : '');
    const answer = await api(origin, token, line, body);
    statuses.unshift(answer.status);
    if (token !== owner.token) expect(JSON.stringify(answer.body)).not.toMatch(/secret\d|X-Amz|"result":true/);
  }
  expect(statuses).toEqual(expected);
});
