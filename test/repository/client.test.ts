// The client against a stand-in with the real server's quirks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import {
  equilibrium,
  lineage,
  loadModel,
  publish,
  repository,
  reproduce,
  study,
  sweep,
} from '../../kernel-helpers/lib/index.js';
import { baseString, signature } from '../../kernel-helpers/lib/repository/oauth.js';
import { folderWith } from '../support/files';
import { command, serve } from '../support/hub';
import { CLI } from '../support/paths';
import { CONSUMER, quirkyPmr } from '../support/quirky-pmr';
import { gitNow } from '../support/repository';

const pmr = await quirkyPmr();
const { origin, decay, library } = pmr;
const client = repository({ address: origin });
const pinned = `${origin}/workspace/decay/rawfile/${decay.commit}/main.cellml`;
const titles = (listed) => listed.map(({ title }) => title);

describe('the signer gives the signatures of RFC 5849', () => {
  const common = (key, timestamp, nonce, more) =>
    Object.entries({
      oauth_consumer_key: key,
      oauth_signature_method: 'HMAC-SHA1',
      oauth_timestamp: timestamp,
      oauth_nonce: nonce,
      ...more,
    });
  test.each([
    [
      'POST https://photos.example.net/initiate',
      '137131200',
      'wIjqoS',
      { oauth_callback: 'http://printer.example.com/ready' },
      '',
      '74KNZJeDHnMBp0EMJ9ZHt/XKycU=',
    ],
    [
      'POST https://photos.example.net/token',
      '137131201',
      'walatlh',
      { oauth_token: 'hh5s93j4hdidpola', oauth_verifier: 'hfdp7dh39dks9884' },
      'hdhd0244k9j7ao03',
      'gKgrFCywp7rO0OXSjdot/IHF7IU=',
    ],
    [
      'GET http://photos.example.net/photos?file=vacation.jpg&size=original',
      '137131202',
      'chapoH',
      { oauth_token: 'nnch734d00sl2jdk' },
      'pfkkdhi9sl3r4s00',
      'MdpQcU8iPSUjWoN/UDMsK2sui9I=',
    ],
  ])('section 1.2: %s', (line, timestamp, nonce, more, tokenSecret, expected) => {
    const [method, url] = line.split(' ');
    expect(
      signature(
        baseString(method, new URL(url), common('dpf43f3p2l4k3l03', timestamp, nonce, more)),
        'kd94hf93k423kf44',
        tokenSecret,
      ),
    ).toBe(expected);
  });

  test('section 3.1, as erratum 2550 corrects it', () => {
    const parameters = [
      ...common('9djdj82h48djs9d2', '137131201', '7d8f3e4a', { oauth_token: 'kkk9d7dh3k39sjv7' }),
      ...new URLSearchParams('c2&a3=2+q'),
    ];
    const base = baseString(
      'POST',
      new URL('http://EXAMPLE.com:80/request?b5=%3D%253D&a3=a&c%40=&a2=r%20b'),
      parameters,
    );
    expect(signature(base, 'j49sk3j29djd', 'dh893hdasih9')).toBe('r6/TJjbCOr97/+UU0NsvSne7s5g=');
  });
});

test('it follows links and redirects, and lists in both orders', async () => {
  const { links } = await client.page();
  expect(links).toMatchObject([{ href: `${origin}/exposure`, prompt: 'Main model listing' }]);
  expect([titles(await client.exposures()), titles(await client.exposures('date'))]).toEqual([
    ['Ancient', 'Decay of <b>y</b>', 'Older decay'],
    ['Decay of <b>y</b>', 'Older decay', 'Ancient'],
  ]);
  expect((await client.page('workspace')).links).toMatchObject([
    { href: `${origin}/workspace/decay`, prompt: 'Decay' },
  ]);
  expect((await client.page('e/c1/main.cellml/view')).links.map(({ href, prompt }) => [href, prompt])).toEqual([
    [`${origin}/e/c1/main.cellml/docgen`, 'Documentation'],
    [`${origin}/e/c1/main.cellml/main.cellml`, ''],
    [pinned, 'Launch with OpenCOR'],
  ]);
});

test("it searches with the server's template, and reports an error that comes with a success status", async () => {
  expect((await client.searchFields()).map(({ name, options }) => options?.length ?? name)).toEqual([
    'SearchableText',
    'Title',
    2,
  ]);
  expect((await client.search({ Title: 'decay', portal_type: 'Workspace' }))[0].href).toBe(`${origin}/workspace/decay`);
  await expect(client.search('(')).rejects.toThrow(/search reports: input error/);
  await expect(client.search({ Titel: 'x' })).rejects.toThrow(/no field "Titel".*Title/);
});

test('it opens an exposure and a workspace, gathering what the JSON leaves out', async () => {
  expect(await client.open((await client.search('decay'))[0].href)).toMatchObject({
    kind: 'exposure',
    title: 'Decay',
    description: 'It decays.',
    citation: 'A paper (1999).',
    commit: decay.commit,
    focus: 'main.cellml',
    files: [{ path: 'main.cellml' }],
    related: [{ title: 'Older decay' }],
  });
  const { commit, files, exposures } = await client.open('workspace/decay');
  expect([commit, files.map(({ path }) => path), titles(exposures)]).toEqual([
    decay.commit,
    ['README.md', 'main.cellml', 'sub parts/relay.cellml'],
    ['Decay of <b>y</b>', 'Older decay'],
  ]);
});

test.each([
  'e/c1',
  'e/c1/',
  'e/c1/view',
  'e/c1/main.cellml',
  'e/c1/main.cellml/view',
  'e/c1/main.cellml/cellml_math',
  'workspace/decay',
  'workspace/decay/file/COMMIT/',
  'workspace/decay/file/COMMIT/main.cellml',
  'workspace/decay/@@file/master/main.cellml',
  'workspace/decay/rawfile/HEAD/main.cellml',
])('loadModel takes %s, with its imports, and pins the commit', async (path) => {
  const model = await loadModel(`${origin}/${path.replace('COMMIT', decay.commit)}`);
  expect([model.location, model.variable('cell/k').value]).toEqual([pinned, 4]);
});

test.each([
  ['about', /answered with a web page/],
  ['e/c1/missing.cellml/view', /answered 404. Check the address/],
  ['workspace/library', /holds 2 models.*\n.*cell.cellml\n.*other.cellml/],
  ['workspace/library/file/master/local.xml', /cannot import a file of this computer/],
  ['workspace/library/file/master/far.xml', /imports are fetched only from/],
  ['workspace/decay/file/nobranch/main.cellml', /no branch or tag "nobranch"/],
  ['w/me/made', /It is private. Sign in/],
  ['loop', /redirects without end/],
  ['down', /answered 503. Try later/],
  ['slow', /no answer from 127.0.0.1:\d+ in time/],
])('loadModel of %s gets a plain message', async (path, message) => {
  await expect(loadModel(`${origin}/${path}`, { timeout: path === 'slow' ? 300 : undefined })).rejects.toThrow(message);
});

test('a result names the address at its commit, and reproduces without the repository', async () => {
  const model = await loadModel(`${origin}/e/c1`);
  const { id } = await publish(
    await study({ model, genotypes: sweep({ 'cell/s': [1, 2] }), experiment: equilibrium(), phenotypes: ['cell/y'] }),
  );
  const urls = (await lineage(id)).activities[0].used.flatMap(({ url }) => url ?? []);
  expect(urls).toEqual(
    expect.arrayContaining([pinned, `${origin}/workspace/library/rawfile/${library.commit}/cell.cellml`]),
  );
  const before = (await pmr.state()).requests.length;
  expect([(await reproduce(id)).isIdentical, (await pmr.state()).requests.length]).toEqual([true, before]);
});

test('signing in works out of band and by callback, and says what is wrong', async () => {
  const login = ['login', origin, '--consumer', CONSUMER.key];
  expect((await command(login, { input: 'wrong\nthe-verifier\n' })).stderr).toMatch(
    /answered 403. Check the consumer's key and secret.*clock/,
  );
  expect((await command([...login, '--scope', 'everything'], { input: `${CONSUMER.secret}\n` })).stderr).toMatch(
    /403.*scopes/,
  );
  expect((await command(login, { input: `${CONSUMER.secret}\nwrong\n` })).stderr).toMatch(/The code is wrong/);
  const done = await command(login, { input: `${CONSUMER.secret}\nthe-verifier\n` });
  expect([done.status, done.stderr.includes('secret'), titles(await client.myWorkspaces())]).toEqual([
    0,
    false,
    ['Made'],
  ]);
  await command(['logout', origin]);
  await expect(client.myWorkspaces()).rejects.toMatchObject({ status: 403 });

  const spare = await serve(() => {});
  spare.close();
  const child = spawn(process.execPath, [CLI, ...login, '--callback-port', new URL(spare.origin).port]);
  child.stdin.end(`${CONSUMER.secret}\n`);
  await fetch(/http\S+/.exec(String((await once(child.stderr, 'data'))[0]))[0]);
  expect([(await once(child, 'exit'))[0], titles(await client.myWorkspaces())]).toEqual([0, ['Made']]);
});

test('signed in, it still reads public files that are outside its scope', async () => {
  expect((await loadModel(`${origin}/workspace/library/file/master/other.cellml`)).variable('cell/k').value).toBe(1);
});

test('it fills the form for a workspace, and pushes with the temporary password, which it does not store', async () => {
  await expect(client.createWorkspace({ title: '' })).rejects.toThrow(
    'There were some errors. Title: Required input is missing.',
  );
  const workspace = await client.createWorkspace({ title: 'Made', id: 'ignored' });
  const folder = folderWith();
  await client.clone(workspace, folder);
  writeFileSync(join(folder, 'a.txt'), 'a');
  const { commit, unpushed } = await client.sync(folder, 'Add a file');
  expect([workspace, unpushed, String(gitNow(join(pmr.root, 'made'), 'rev-parse', 'HEAD')).trim()]).toEqual([
    `${origin}/w/me/made`,
    [],
    commit,
  ]);
  expect(readFileSync(join(folder, '.git', 'config'), 'utf8')).not.toMatch(/temporary|Basic/);
  await expect(client.clone('workspace/library', folderWith())).rejects.toThrow(/password for another address/);
});

test('what was fetched loads again offline, and a damaged copy is not used', async () => {
  await pmr.stop();
  const warnings = vi.spyOn(console, 'error').mockImplementation(() => {});
  for (const address of [pinned, `${origin}/e/c1`]) expect((await loadModel(address)).location).toBe(pinned);
  expect(warnings).not.toHaveBeenCalled();
  expect((await loadModel(`${origin}/workspace/decay`)).location).toBe(pinned);
  expect(warnings.mock.calls).toEqual([[expect.stringContaining('The copy from last time is used')]]);
  await expect(client.exposures()).rejects.toThrow(/Cannot reach 127.0.0.1:\d+: nothing answers/);

  const cache = join(process.env.PHYSIOBOOK_CACHE, 'repository');
  for (const name of readdirSync(cache))
    writeFileSync(join(cache, name), readFileSync(join(cache, name), 'utf8').replace('"4"', '"5"'));
  await expect(loadModel(pinned)).rejects.toThrow(/Cannot import .*cell.cellml: Cannot reach/);
});
