import { randomBytes } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { synapse } from '../../kernel-helpers/lib/index.js';
import { serviceNamed, tokenFor } from '../../kernel-helpers/lib/synapse/service.js';
import { folderWith } from '../support/files';
import { clientAs, command, faultyProxy, hubHere, serve } from '../support/hub';

const { hub, origin, addUser } = await hubHere();
const user = addUser('user');
const proxy = await faultyProxy(origin);
const client = clientAs(proxy.origin, user.token);
const { id: project } = await client.project('Tests');
const rows = (table) => hub.db.column(`SELECT count(*) FROM ${table}`)[0];

/** A fault for the first requests that match. */
const first =
  (pattern, fault, times = 1) =>
  (line) =>
    pattern.test(line) && times-- > 0 && fault;

beforeEach(() => void Object.assign(proxy, { seen: [], fault: () => {} }));
afterEach(() => void vi.unstubAllEnvs());

test.each([500, 503, 'drop'])(
  'when the first answer to every write is lost (%s), nothing is made twice',
  async (after) => {
    const before = ['entities', 'versions', 'activities', 'handles'].map(rows);
    const lost = new Set();
    proxy.fault = (line) =>
      /^(POST|PUT)/.test(line) &&
      !/\/child$/.test(line) &&
      lost.size < lost.add(line.split('X-Amz')[0]).size && { after };
    const folder = await client.folder(project, `lost ${after}`);
    const activity = await client.createActivity({ name: 'once' });
    await client.storeFile(folder.id, 'a.txt', Buffer.from(`one ${after}`), { generatedBy: activity.id });
    const file = await client.storeFile(folder.id, 'a.txt', Buffer.from(`two ${after}`), { annotations: { a: 1 } });
    await client.share(file.id, 'PUBLIC', 'view');
    expect(['entities', 'versions', 'activities', 'handles'].map((table, i) => rows(table) - before[i])).toEqual([
      2, 3, 1, 2,
    ]);
    expect([file.versionNumber, await client.annotations(file.id)]).toEqual([2, { a: 1 }]);
  },
);

test('a service that is no hub is not sent an activity twice, unless it surely has not made it', async () => {
  const plain = clientAs(proxy.origin, user.token);
  const faults = [{ before: 429 }, { after: 502 }];
  proxy.fault = () => ({ hide: 'physiobook-hub', ...faults.shift() });
  await expect(plain.createActivity({ name: 'once' })).rejects.toThrow(/answered 502. Try later/);
  expect(proxy.seen.length).toBe(2);
});

test('429 is waited out as long as it asks, and a service that stays down is given up', async () => {
  const times = [];
  proxy.fault = () => times.push(Date.now()) === 1 && { before: 429, headers: { 'retry-after': '1' } };
  await client.profile();
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  Object.assign(proxy, { seen: [], fault: () => ({ before: 503 }) });
  await expect(client.profile()).rejects.toMatchObject({ status: 503 });
  expect(proxy.seen.length).toBe(7);
});

test('a stale etag is fetched again, and the other change is kept', async () => {
  const { id } = await client.folder(project, 'contested');
  let isFirst = true;
  proxy.fault = async (line) => {
    if (/PUT.*annotations2/.test(line) && isFirst) await user.client.annotate(id, { theirs: !(isFirst = false) });
  };
  await client.annotate(id, { ours: 2n ** 60n, list: [1, 2.5, NaN, -Infinity] });
  expect(await client.annotations(id)).toEqual({ theirs: true, ours: 2n ** 60n, list: [1, 2.5, NaN, -Infinity] });
  await client.annotate(id, { list: [] });
  expect(Object.keys(await client.annotations(id))).toEqual(['theirs', 'ours']);
});

test('an upload that was cut off sends only the missing parts, and unchanged content none', async () => {
  const content = { file: join(folderWith({ large: randomBytes(20 << 20) }), 'large') };
  proxy.fault = (line) => /PUT \/file\/v1\/part\/\d+\/2/.test(line) && { before: 400 };
  await expect(client.storeFile(project, 'large', content)).rejects.toMatchObject({ status: 400 });
  Object.assign(proxy, { seen: [], fault: first(/PUT \/file\/v1\/part/, { before: 403 }) });
  await client.storeFile(project, 'large', content);
  expect(proxy.seen.flatMap(({ line }) => /part\/\d+\/(\d)\?X/.exec(line)?.[1] ?? [])).toEqual(['2', '2']);
  proxy.seen = [];
  expect((await client.storeFile(project, 'large', content)).versionNumber).toBe(1);
  expect(proxy.count(/multipart|^PUT/)).toBe(0);
});

test('a download goes on after a break, is checked, and leaves the old file if it is damaged', async () => {
  const content = randomBytes(300_000);
  const { id } = await client.storeFile(project, 'download', content);
  const folder = folderWith({ target: 'old' });
  proxy.fault = first(/content/, { change: (bytes) => bytes.fill(0, 5, 50) });
  await expect(client.download(id, join(folder, 'target'))).rejects.toThrow(/arrived damaged/);
  expect([readdirSync(folder), readFileSync(join(folder, 'target'), 'utf8')]).toEqual([['target'], 'old']);
  proxy.fault = first(/content/, { cutAt: 100_000 }, 2);
  await client.download(id, join(folder, 'target'));
  expect(content.equals(readFileSync(join(folder, 'target')))).toBe(true);
  expect(await client.read((await client.storeFile(project, 'empty', Buffer.alloc(0))).id)).toHaveLength(0);
});

test('the token goes to no signed URL, follows no redirect, and shows in no message', async () => {
  await client.read((await client.storeFile(project, 'signed', Buffer.from('signed'))).id);
  const signed = proxy.seen.filter(({ line }) => line.includes('X-Amz'));
  expect(signed.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);

  const reached = [];
  const elsewhere = await serve((request, response) => (reached.push(request.url), response.end('{}')));
  const redirecting = await serve(({ headers }, response) =>
    response
      .writeHead(307, { location: elsewhere.origin })
      .end(JSON.stringify({ reason: `moved, ${headers.authorization}` })),
  );
  const error = await clientAs(redirecting.origin, user.token)
    .profile()
    .catch((refusal) => refusal);
  expect([error.status, reached]).toEqual([307, []]);
  expect(inspect([error.message, client], { showHidden: true, depth: 9 })).not.toContain(user.token);
});

test("Synapse's limits are checked before anything is sent", async () => {
  const store = (name, options) => client.storeFile(project, name, Buffer.from('x'), options);
  await expect(store('Müller/β.csv')).rejects.toThrow('holds "ü". Synapse allows only A to Z');
  await expect(store('Müller.csv')).rejects.toThrow('Try "Muller.csv"');
  await expect(client.project('x'.repeat(257))).rejects.toThrow(/from 1 to 256/);
  await expect(store('a', { description: 'x'.repeat(1001) })).rejects.toThrow(/Shorten it to 1000/);
  await expect(store('a', { annotations: { 'a-b': 1 } })).rejects.toThrow(/"a-b" has a name/);
  await expect(store('a', { annotations: { a: [1, 'x'] } })).rejects.toThrow(/mixes types/);
  await expect(store('a', { annotations: { a: Array(101).fill(1) } })).rejects.toThrow(/at most 100/);
  await expect(
    store('a', { annotations: Object.fromEntries(Array.from({ length: 101 }, (_, i) => [`k${i}`, 1])) }),
  ).rejects.toThrow(/at most 100/);
  await expect(client.entity('syn1/../x')).rejects.toThrow(/no Synapse id/);
  expect(proxy.seen).toEqual([]);
});

test('children and versions come from every page', async () => {
  const { id } = await user.client.folder(project, 'many');
  const names = Array.from({ length: 105 }, (_, i) => `n${1000 + i}`);
  for (const name of names) await user.client.folder(id, name);
  expect((await client.children(id)).map(({ name }) => name)).toEqual(names);
  let file = await user.client.storeFile(id, 'versions', Buffer.from('v'));
  while (file.versionNumber < 101)
    file = (await user.call(`PUT /repo/v1/entity/${file.id}?newVersion=true`, file)).body;
  expect(await client.versions(file.id)).toHaveLength(101);
});

test('a token is found in the credentials file, the environment or ~/.synapseConfig, each for its own service', async () => {
  const [fromFile, fromEnvironment, fromConfig] = ['file', 'environment', 'config'].map((name) => addUser(name).token);
  const who = async (service = origin) => (await synapse({ service }).profile()).userName;
  vi.stubEnv('HOME', folderWith());
  await expect(who()).rejects.toThrow(`Sign in with "physiobook login ${origin}"`);
  const config = `\ufeff# mine\r\n[authentication]\r\nauthToken: ${fromConfig}\r\n[endpoints]\r\nrepoEndpoint = ${origin}/repo/v1\r\n`;
  vi.stubEnv('HOME', folderWith({ '.synapseConfig': config }));
  expect(await who()).toBe('config');
  await expect(who(proxy.origin)).rejects.toMatchObject({ status: 401 });
  vi.stubEnv('SYNAPSE_AUTH_TOKEN', fromEnvironment);
  expect(await who()).toBe('environment');

  expect(await command(['login', origin], { input: 'wrong\n' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not accept'),
  });
  expect(await command(['login', `${origin}/`], { input: `${fromFile}\n` })).toEqual({
    status: 0,
    stdout: '',
    stderr: `You are signed in to ${origin} as file.\n`,
  });
  expect([await who(), statSync(join(process.env.PHYSIOBOOK_DATA, 'credentials.json')).mode & 0o777]).toEqual([
    'file',
    0o600,
  ]);
  await command(['logout', origin]);
  expect(await who()).toBe('environment');
});

test("a hub's token is never offered to synapse.org, nor the other way round", async () => {
  const tokens = () => Promise.all(['synapse.org', origin].map((name) => tokenFor(serviceNamed(name), true)));
  vi.stubEnv('HOME', folderWith());
  vi.stubEnv('SYNAPSE_AUTH_TOKEN', user.token);
  expect(await tokens()).toEqual([undefined, user.token]);
  vi.stubEnv('SYNAPSE_AUTH_TOKEN', 'eyJa.b.c');
  expect(await tokens()).toEqual(['eyJa.b.c', undefined]);
  vi.stubEnv('SYNAPSE_AUTH_TOKEN', '');
  vi.stubEnv('HOME', folderWith({ '.synapseConfig': '[default]\nauthtoken = eyJd.e.f\n' }));
  expect(await tokens()).toEqual(['eyJd.e.f', undefined]);
});
