import { createHash, randomBytes } from 'node:crypto';
import { afterEach, expect, test, vi } from 'vitest';
import { CONCRETE } from '../../kernel-helpers/lib/synapse/protocol.js';
import { api, hubHere } from '../support/hub';

const { origin, addUser } = await hubHere();
const [owner, other, admin] = [addUser('owner'), addUser('other'), addUser('admin', 'administrator')];
const { client, call } = owner;
const nobody = (line, body) => api(origin, undefined, line, body);
const statusOf = async (answer) => (await answer).status;
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
const text = (content) => Buffer.from(content);
let count = 0;
const newProject = () => client.project(`Project ${++count}`);

afterEach(() => void vi.useRealTimers());

test('a stale etag gives 412, and a name that is taken 409', async () => {
  const project = await newProject();
  const path = `/repo/v1/entity/${project.id}`;
  const acl = (await call(`GET ${path}/acl`)).body;
  const activity = await client.createActivity({ name: 'a' });
  const profile = (await call('GET /repo/v1/userProfile')).body;
  for (const [line, body] of [
    [`PUT ${path}`, project],
    [`PUT ${path}/acl`, acl],
    [`PUT /repo/v1/activity/${activity.id}`, activity],
    ['PUT /repo/v1/userProfile', profile],
  ])
    expect([await statusOf(call(line, body)), await statusOf(call(line, body))]).toEqual([200, 412]);
  expect(await statusOf(call(`PUT ${path}/annotations2`, { etag: project.etag, annotations: {} }))).toBe(412);

  const [a] = [await client.folder(project.id, 'a'), await client.folder(project.id, 'b')];
  expect(
    await statusOf(call('POST /repo/v1/entity', { name: 'a', parentId: project.id, concreteType: CONCRETE.folder })),
  ).toBe(409);
  expect(await statusOf(call(`PUT /repo/v1/entity/${a.id}`, { ...a, name: 'b' }))).toBe(409);
  expect(
    await statusOf(other.call('POST /repo/v1/entity', { name: project.name, concreteType: CONCRETE.project })),
  ).toBe(409);
});

test('a version is made when the content changes, and keeps its own content, annotations and activity', async () => {
  const { id: parent } = await newProject();
  const activity = await client.createActivity({ name: 'first' });
  const first = await client.storeFile(parent, 'a.txt', text('one'), {
    annotations: { n: 1 },
    generatedBy: activity.id,
  });
  const [same, changed] = [
    await client.storeFile(parent, 'same.txt', text('one')),
    await client.storeFile(parent, 'changed.txt', text('two')),
  ];
  const put = async (entity, { dataFileHandleId }, query = '') =>
    (await call(`PUT /repo/v1/entity/${first.id}${query}`, { ...entity, dataFileHandleId })).body;
  const unchanged = await put(first, same);
  const second = await put(unchanged, changed);
  const third = await put(second, changed, '?newVersion=true');
  expect([unchanged, second, third].map(({ versionLabel }) => versionLabel)).toEqual(['1', '2', '3']);
  await client.annotate(first.id, { n: 3 });
  expect([String(await client.read(`${first.id}.1`)), await client.annotations(`${first.id}.1`)]).toEqual([
    'one',
    { n: 1 },
  ]);
  expect([(await client.generatedBy(`${first.id}.1`)).id, await client.generatedBy(first.id)]).toEqual([
    activity.id,
    undefined,
  ]);
  expect(await statusOf(call(`PUT /repo/v1/entity/${first.id}`, await client.entity(`${first.id}.1`)))).toBe(412);
});

test('access comes from the benefactor, through users, teams and the two groups', async () => {
  const project = await newProject();
  const folder = await client.folder(project.id, 'inner');
  const file = await client.storeFile(folder.id, 'a.txt', text('a'));
  const reach = async (tail = '') =>
    Promise.all(
      [other.call, nobody].map(async (as) => (await statusOf(as(`GET /repo/v1/entity/${file.id}${tail}`))) < 400),
    );
  expect(await reach()).toEqual([false, false]);
  expect(await statusOf(admin.call(`GET /repo/v1/entity/${file.id}`))).toBe(200);
  await client.share(project.id, 'AUTHENTICATED_USERS', 'view');
  expect([await reach(), await reach('/file')]).toEqual([
    [true, false],
    [false, false],
  ]);
  await expect(other.client.read(file.id)).rejects.toThrow(/may see a.txt .* but not download/);
  await client.share(project.id, 'PUBLIC', 'edit');
  expect(await reach('/file')).toEqual([true, true]);
  expect(await statusOf(nobody(`PUT /repo/v1/entity/${file.id}`, file))).toBe(401);

  const own = { resourceAccess: [{ principalId: owner.id, accessType: ['READ', 'CHANGE_PERMISSIONS'] }] };
  await call(`POST /repo/v1/entity/${folder.id}/acl`, own);
  expect([await reach(), await other.client.children(project.id)]).toEqual([[false, false], []]);
  expect((await call(`GET /repo/v1/entity/${file.id}/benefactor`)).body.id).toBe(folder.id);
  const team = (await call('POST /repo/v1/team', { name: 'The lab' })).body;
  await client.share(folder.id, 'The lab', 'view');
  await call(`PUT /repo/v1/team/${team.id}/member/${other.id}`);
  expect(await reach()).toEqual([true, false]);
  await other.call(`DELETE /repo/v1/team/${team.id}/member/${other.id}`);
  expect(await reach()).toEqual([false, false]);
  expect(await statusOf(call(`DELETE /repo/v1/entity/${project.id}`))).toBe(403);
  await call(`DELETE /repo/v1/entity/${folder.id}/acl`);
  expect(await reach()).toEqual([true, true]);
  await client.share(project.id, 'PUBLIC', 'none');
  await expect(client.share(project.id, 'owner', 'view')).rejects.toThrow(/your own right/);
  expect(await statusOf(call(`DELETE /repo/v1/entity/${project.id}/acl`))).toBe(400);
});

test('an editor cannot take a file away, nor anyone use a file handle or an activity of another', async () => {
  const [project, theirs] = [await newProject(), await other.client.project('Theirs')];
  const activity = await client.createActivity({ name: 'mine' });
  const file = await client.storeFile(project.id, 'a.txt', text('private'), { generatedBy: activity.id });
  const decoy = await other.client.storeFile(theirs.id, 'decoy.txt', text('decoy'));
  const { dataFileHandleId } = file;
  expect(await statusOf(other.call(`PUT /repo/v1/entity/${decoy.id}`, { ...decoy, dataFileHandleId }))).toBe(403);
  const batch = {
    requestedFiles: [{ fileHandleId: dataFileHandleId, associateObjectId: decoy.id }],
    includePreSignedURLs: true,
  };
  expect((await other.call('POST /file/v1/fileHandle/batch', batch)).body.requestedFiles).toEqual([
    { fileHandleId: dataFileHandleId, failureCode: 'UNAUTHORIZED' },
  ]);
  expect(await statusOf(other.call(`PUT /repo/v1/entity/${decoy.id}/generatedBy?generatedBy=${activity.id}`))).toBe(
    403,
  );
  await client.share(project.id, 'other', 'edit');
  expect(await statusOf(other.call(`PUT /repo/v1/entity/${file.id}`, { ...file, parentId: theirs.id }))).toBe(403);
});

test('an activity is seen by whoever sees one thing that it generated, and changed only by its creator', async () => {
  const [project, activity] = [await newProject(), await client.createActivity({ name: 'a' })];
  const [shown] = await Promise.all(
    ['shown', 'hidden'].map((name) => client.storeFile(project.id, name, text(name), { generatedBy: activity.id })),
  );
  const path = `/repo/v1/activity/${activity.id}`;
  expect(await statusOf(other.call(`GET ${path}`))).toBe(403);
  await client.share(shown.id, 'other', 'administer');
  expect(await other.client.generated(activity.id)).toEqual([`${shown.id}.1`]);
  expect([await statusOf(other.call(`PUT ${path}`, activity)), await statusOf(other.call(`DELETE ${path}`))]).toEqual([
    403, 403,
  ]);
  expect((await other.client.path(shown.id)).map(({ name }) => name)).toEqual([project.id, 'shown']);
});

test('a file is served so that a browser never runs it, in ranges, and its URL expires', async () => {
  const file = await client.storeFile((await newProject()).id, "it's.html", text('<script>alert(1)</script>'));
  const url = (await call(`GET /repo/v1/entity/${file.id}/file?redirect=false`)).body;
  expect(Object.fromEntries((await fetch(url)).headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': expect.stringMatching(/^attachment;/),
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringContaining('sandbox'),
  });
  const ranged = async (range) => {
    const response = await fetch(url, { headers: { range: `bytes=${range}` } });
    return response.status === 206 ? response.text() : response.status;
  };
  expect(await Promise.all(['1-6', '-3', '22-99', '25-'].map(ranged))).toEqual(['script', 'pt>', 'pt>', 416]);
  for (const forged of [url.replace('Expires=900', 'Expires=9000'), url.replace(/content\/\d+/, 'content/1')])
    expect(await statusOf(fetch(forged))).toBe(403);
  vi.setSystemTime(Date.now() + 901_000);
  expect(await statusOf(fetch(url))).toBe(403);
});

test('an upload is complete only with every part, of the right size and MD5', async () => {
  const [content, size] = [randomBytes((5 << 20) + 3), 5 << 20];
  const start = async (hash) =>
    (
      await call('POST /file/v1/file/multipart', {
        fileName: 'a.bin',
        contentMD5Hex: hash,
        fileSizeBytes: content.length,
        partSizeBytes: size,
      })
    ).body;
  const sendPart = async ({ uploadId }, number, bytes, hash = md5(bytes)) => {
    const path = `/file/v1/file/multipart/${uploadId}`;
    const [{ uploadPresignedUrl }] = (await call(`POST ${path}/presigned/url/batch`, { partNumbers: [number] })).body
      .partPresignedUrls;
    const { status } = await fetch(uploadPresignedUrl, { method: 'PUT', body: bytes });
    return status === 200 ? (await call(`PUT ${path}/add/${number}?partMD5Hex=${hash}`)).body.addPartState : status;
  };
  const complete = ({ uploadId }) => call(`PUT /file/v1/file/multipart/${uploadId}/complete`);
  const upload = await start(md5('another file'));
  const tail = content.subarray(size);
  expect([
    await sendPart(upload, 2, text('ab')),
    await sendPart(upload, 2, text('abcd')),
    await sendPart(upload, 2, tail, md5('x')),
  ]).toEqual([400, 413, 'ADD_FAILED']);
  await sendPart(upload, 2, tail);
  expect([(await start(md5('another file'))).partsState, (await complete(upload)).body.reason]).toEqual([
    '01',
    expect.stringContaining('Part 1'),
  ]);
  await sendPart(upload, 1, content.subarray(0, size));
  expect((await complete(upload)).body.reason).toMatch(/does not have the MD5/);
  expect((await start(md5('another file'))).partsState).toBe('00');
});

test('limits and bad requests get a reason, and never a 500', async () => {
  const project = await newProject();
  const folder = (fields) =>
    call('POST /repo/v1/entity', { name: 'x', parentId: project.id, concreteType: CONCRETE.folder, ...fields });
  const annotate = (annotations) =>
    call(`PUT /repo/v1/entity/${project.id}/annotations2`, { etag: project.etag, annotations });
  const raw = (body) =>
    fetch(`${origin}/repo/v1/entity`, { method: 'POST', body, headers: { authorization: `Bearer ${owner.token}` } });
  const refused = [
    ...[
      { name: 'a/b' },
      { name: 'é' },
      { name: ' ' },
      { name: 'x'.repeat(257) },
      { name: 5 },
      { description: 'x'.repeat(1001) },
      { description: 'a\0b' },
    ].map(folder),
    ...[{ parentId: 'nonsense' }, { parentId: null }, { concreteType: 'Table' }, { concreteType: CONCRETE.file }].map(
      folder,
    ),
    annotate({ 'a b': { type: 'STRING', value: ['x'] } }),
    annotate({ a: { type: 'LONG', value: ['1.5'] } }),
    annotate({ a: { type: 'LONG', value: ['9223372036854775808'] } }),
    annotate({ a: { type: 'STRING', value: ['x'.repeat(501)] } }),
    call(`GET /repo/v1/entity/${project.id}/version?limit=-1`),
    call('GET /repo/v1/activity/1e99'),
    ...['{', '[]', 'null', ''].map(raw),
  ];
  expect(await Promise.all(refused.map(statusOf))).toEqual(refused.map(() => 400));
  const tooLarge = await raw(JSON.stringify({ name: 'x'.repeat(2 ** 20) }));
  expect([tooLarge.status, (await tooLarge.json()).reason]).toEqual([413, expect.stringContaining('1048576')]);

  const chain = [project];
  while (chain.length < 50) chain.push(await client.folder(chain.at(-1).id, 'deeper'));
  await expect(client.folder(chain[49].id, 'deeper')).rejects.toThrow(/nested 50 deep/);
  expect((await call(`PUT /repo/v1/entity/${chain[48].id}`, { ...chain[48], parentId: chain[49].id })).status).toBe(
    400,
  );
});
