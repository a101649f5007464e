// What earlier releases have stored. A sample is never changed: a new version of a format gets one of its own.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as pb from '../../kernel-helpers/lib/index.js';
import { savedCredentials } from '../../kernel-helpers/lib/net/credentials.js';
import { reproduceWith } from '../../kernel-helpers/lib/provenance/reproduce.js';
import { cli, folderWith } from '../support/files';
import { clientAs, hubHere } from '../support/hub';
import { visitor } from '../support/repository';

const sample = (name) => join(__dirname, 'samples', name);
const copyOf = (name, into = folderWith()) => (cpSync(sample(name), into, { recursive: true }), into);

test('a study file of version 1 gives the table that it gave', () => {
  expect(cli(['study', sample('study-1.json'), '--no-cache']).stdout).toBe(readFileSync(sample('study-1.csv'), 'utf8'));
});

test('a cache of format 1 is found and read', async () => {
  copyOf('cache-1', process.env.PHYSIOBOOK_CACHE);
  let progress;
  const result = await pb.study(await pb.loadStudy(sample('study-1.json')), { onProgress: (now) => (progress = now) });
  expect([progress.fromCache, [...result.csvLines()].join('')]).toEqual([
    3,
    readFileSync(sample('study-1.csv'), 'utf8'),
  ]);
});

test('a cluster job of format 1 runs, and writes the shards that the cache has', () => {
  const folder = folderWith({ 'job.json': readFileSync(sample('job-1.json')) });
  for (const task of ['0', '1']) expect(cli(['task', join(folder, 'job.json'), task]).status).toBe(0);
  const [key] = readdirSync(sample('cache-1/studies'));
  for (const shard of ['0.shard', '1.shard'])
    expect(readFileSync(join(folder, shard))).toEqual(readFileSync(sample(`cache-1/studies/${key}/${shard}`)));
});

test('a problem file of version 1 is solved', () => {
  expect(cli(['solve', sample('problem-1.json')]).stdout).toBe(readFileSync(sample('problem-1.csv'), 'utf8'));
});

test('a cached model file of format 1 loads with no server', async () => {
  copyOf('cached-model-1', join(process.env.PHYSIOBOOK_CACHE, 'repository'));
  const model = await pb.loadModel(`http://127.0.0.1:9/workspace/decay/rawfile/${'a'.repeat(40)}/decay.cellml`);
  expect(model.variable('c/k').value).toBe(0.5);
});

test('credentials of version 1 are read', () => {
  mkdirSync(process.env.PHYSIOBOOK_DATA, { recursive: true });
  cpSync(sample('credentials-1.json'), join(process.env.PHYSIOBOOK_DATA, 'credentials.json'));
  expect([
    savedCredentials('synapse')['http://127.0.0.1:9'].token,
    savedCredentials('repository')['http://127.0.0.1:9'].token.key,
  ]).toEqual(['not-a-token', 'not-a-key']);
});

test('hub data of format 2 open, with their workspace, their exposure, and the records of a solution and of a plugin', async () => {
  const data = folderWith();
  execFileSync('tar', ['-xzf', sample('hub-2.tar.gz'), '-C', data]);
  const { hub, origin } = await hubHere(data);
  const token = hub.tokens.issue(hub.accounts.named('sample').id, 'personal');
  const site = visitor(origin, { name: 'sample', token });
  const exposure = await site.get((await site.get('/workspace/decay')).links.find(({ rel }) => rel === 'related').href);
  expect(exposure.data).toMatchObject({ title: 'decay', state: 'private' });
  expect((await site.get(`/workspace/decay/rawfile/${exposure.data.commit_id}/decay.cellml`)).text).toBe(
    readFileSync(sample('decay.cellml'), 'utf8'),
  );

  const client = clientAs(origin, token);
  const project = await client.lookUp(undefined, 'Samples');
  for (const name of ['problem-1', 'with-plugin']) {
    const report = await reproduceWith(client, await client.lookUp(project, name), { allowCode: true });
    expect(report, name).toMatchObject({ isIdentical: true });
  }
});
