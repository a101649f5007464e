// The limits of docs/hub.md, docs/hub-repository.md and docs/provenance.md. Those of time are tested with a set clock in test/hub.
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DataFolder } from '../../kernel-helpers/lib/hub/data-folder.js';
import { Hub } from '../../kernel-helpers/lib/hub/hub.js';
import { CONCRETE } from '../../kernel-helpers/lib/synapse/protocol.js';
import { folderWith } from '../support/files';
import { api, clientAs, hubProcess } from '../support/hub';
import { commitIn, gitNow, visitor } from '../support/repository';
import { cappedScript, expectEnd, withCaps } from './capped';

const data = folderWith();
// The hub's own commands also open its folder while it runs.
const { db, accounts, tokens } = new Hub(new DataFolder(data));
const user = { name: 'user', token: tokens.issue(accounts.add('user').id, 'personal') };
const { origin } = await hubProcess(data, 0, withCaps);
const [client, site] = [clientAs(origin, user.token), visitor(origin, user)];
const call = (line, body) => api(origin, user.token, line, body);
const project = await client.project('Limits');
const MB = 2 ** 20;

const folder = (fields) =>
  call('POST /repo/v1/entity', {
    name: `f${Math.random()}`,
    parentId: project.id,
    concreteType: CONCRETE.folder,
    ...fields,
  });
async function annotate(annotations) {
  const { id, etag } = (await folder()).body;
  return call(`PUT /repo/v1/entity/${id}/annotations2`, { etag, annotations });
}
const texts = (...value) => ({ type: 'STRING', value });
const upload = (fileSizeBytes, partSizeBytes) =>
  call('POST /file/v1/file/multipart', { fileName: 'a', contentMD5Hex: '0'.repeat(32), fileSizeBytes, partSizeBytes });

test.each([
  ['bytes of JSON', MB, (size) => call('POST /repo/v1/activity', { name: 'x'.repeat(size - 11) })],
  ['characters of a name', 256, (size) => folder({ name: 'x'.repeat(size) })],
  ['characters of a description', 1000, (size) => folder({ description: 'x'.repeat(size) })],
  [
    'annotations',
    100,
    (count) => annotate(Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, texts('x')]))),
  ],
  ['values of an annotation', 100, (count) => annotate({ a: texts(...Array(count).fill('x')) })],
  ['characters of an annotation', 500, (size) => annotate({ a: texts('x'.repeat(size)) })],
  ['bytes of a part', 5 * 1024 * MB, (size) => upload(1, size)],
  ['bytes of a part, counted downwards', -5 * MB, (size) => upload(1, -size)],
  // No disk of a test has room for these, so 507 shows that the size itself was taken.
  ['bytes of a file', 5 * MB * MB, (size) => upload(size, 1024 * MB)],
  ['parts', 10_000, (count) => upload(count * 500 * MB, 500 * MB)],
])('%s: %d, and no more', async (_, limit, send) => {
  expect([200, 201, 507]).toContain((await send(limit)).status);
  expect([400, 413]).toContain((await send(limit + 1)).status);
});

test('a file may have 15,000 versions', async () => {
  const { id } = await client.storeFile(project.id, 'versions', Buffer.from('a'));
  db.run('UPDATE versions SET number = 14999 WHERE entity = ?', Number(id.slice(3)));
  db.run('UPDATE entities SET latest = 14999 WHERE id = ?', Number(id.slice(3)));
  expect((await client.storeFile(project.id, 'versions', Buffer.from('b'))).versionNumber).toBe(15_000);
  await expect(client.storeFile(project.id, 'versions', Buffer.from('c'))).rejects.toThrow(/15000 versions/);
});

test('folders may be 50 deep', async () => {
  let { id } = project;
  for (let depth = 2; depth <= 50; depth++) ({ id } = await client.folder(id, 'deeper'));
  await expect(client.folder(id, 'deeper')).rejects.toThrow(/nested 50 deep/);
});

test('a user keeps 100 tokens', async () => {
  const first = tokens.issue(accounts.add('collector').id, 'personal');
  const made = [];
  while (made.length < 100)
    made.push(
      (await api(origin, made.at(-1) ?? first, 'POST /auth/v1/personalAccessToken', { scope: ['view', 'authorize'] }))
        .body.token,
    );
  const statusWith = async (token) => (await api(origin, token, 'GET /repo/v1/userProfile')).status;
  expect([await statusWith(first), await statusWith(made[0])]).toEqual([401, 200]);
});

test('an unfinished upload is kept for 30 days', async () => {
  const own = folderWith();
  const hub = new Hub(new DataFolder(own));
  const { id } = hub.accounts.add('user');
  const request = { contentType: 'text/plain', size: 1, partSize: 5 * MB, md5: '' };
  for (const days of [29.9, 30.1])
    hub.db.insert('uploads', {
      ...request,
      startedBy: id,
      startedOn: Date.now() - Math.round(days * 864e5),
      fileName: String(days),
    });
  await hubProcess(own, 0, withCaps);
  expect(hub.db.column('SELECT fileName FROM uploads')).toEqual(['29.9']);
});

const asUser = (code) =>
  cappedScript(`process.env.SYNAPSE_AUTH_TOKEN = '${user.token}'; const service = '${origin}'; ${code}`);

test('a lineage may have 5,000 files, and read gives up to 512 MB', async () => {
  const used = Array.from({ length: 5000 }, (_, i) => ({
    concreteType: CONCRETE.usedEntity,
    reference: { targetId: `syn${900_000 + i}`, targetVersionNumber: 1 },
  }));
  const fileOf = async (name, inputs) =>
    client.storeFile(project.id, name, Buffer.from(name), {
      generatedBy: (await call('POST /repo/v1/activity', { name, used: inputs })).body.id,
    });
  const [most, beyond] = [await fileOf('most', used.slice(1)), await fileOf('beyond', used)];
  expectEnd(await asUser(`console.log((await pb.lineage('${most.id}', { service })).files.length)`), 0, /^5000\n/);
  expectEnd(await asUser(`await pb.lineage('${beyond.id}', { service })`), 1, /limit of 5000 files/);
  db.run('UPDATE handles SET size = ? WHERE id = ?', 512 * MB + 1, Number(most.dataFileHandleId));
  expectEnd(await asUser(`await pb.synapse({ service }).read('${most.id}')`), 1, /512 MB/);
});

test('an exposure may list 2,000 files, and be shared for a year', async () => {
  const files = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.md`, 'text']));
  const exposure = await (await site.workspace('most', files(2000))).expose();
  await expect((await site.workspace('beyond', files(2001))).expose()).rejects.toThrow(/may list 2000 files/);
  const share = async (days) => (await site.press(`${exposure}/@@share`, 'share', { days })).error?.errors[0].message;
  expect([await share(365), await share(366)]).toEqual([undefined, expect.stringContaining('up to 365')]);
});

test('a push of more than 1 GB is refused', async () => {
  const workspace = await site.workspace('heavy', { 'data.bin': '' });
  truncateSync(join(workspace.folder, 'data.bin'), 1025 * MB);
  gitNow(workspace.folder, 'config', 'core.compression', '0');
  commitIn(workspace.folder);
  await expect(workspace.push()).rejects.toThrow(/exceeds maximum allowed size/);
  expect((await site.get(workspace.href)).data.commit_id).toBe(workspace.commit);
});

test('fifty failed logins block an address', async () => {
  const logIn = async (i) =>
    (await api(origin, undefined, 'POST /auth/v1/login2', { username: `name${i}`, password: 'wrong' })).status;
  const statuses = await Promise.all(Array.from({ length: 51 }, (_, i) => logIn(i)));
  expect(statuses.sort()).toEqual([...Array(50).fill(401), 429]);
});
