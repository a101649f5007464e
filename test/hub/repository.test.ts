import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { folderWith } from '../support/files';
import { command, hubHere, hubProcess } from '../support/hub';
import { NOTEBOOKS, bundledModel } from '../support/paths';
import {
  JSON_1,
  commitIn,
  decayFiles,
  decayPart,
  git,
  gitFolder,
  gitNow,
  visitor,
  withPassword,
} from '../support/repository';

const { origin, data, addUser } = await hubHere();
const users = { author: addUser('author'), other: addUser('other'), curator: addUser('curator', 'curator') };
const [author, other, curator] = Object.values(users).map((user) => visitor(origin, user));
const nobody = visitor(origin);
const bookmarks = ({ links }) => links.filter(({ rel }) => rel === 'bookmark');
const found = async (who, values) => bookmarks(await who.post('/search', values)).map(({ href }) => href);
const cloneAs = (address) => git(folderWith(), 'clone', address, '.');

afterEach(() => void vi.useRealTimers());

test('a new hub offers the bundled models to anybody, in alphabetical order', async () => {
  const listed = bookmarks(
    await nobody.get((await nobody.get('/')).links.find(({ prompt }) => prompt === 'Main model listing').href),
  );
  expect(listed.map(({ prompt }) => prompt)).toEqual(listed.map(({ prompt }) => prompt).sort());
  expect(listed).toHaveLength(readdirSync(join(NOTEBOOKS, 'models')).filter((name) => name.endsWith('.cellml')).length);
  const exposure = await nobody.get(listed.find(({ prompt }) => prompt.startsWith('Beeler')).href);
  const [source, workspace] = (await nobody.get(bookmarks(exposure)[0].href)).items[0].links.map(({ href }) => href);
  expect(source).toBe(`${workspace}/rawfile/${exposure.data.commit_id}/beeler_reuter_1977.cellml`);
  expect((await nobody.get(source)).text).toBe(readFileSync(bundledModel('beeler_reuter_1977'), 'utf8'));
  expect((await cloneAs(workspace)).status).toBe(0);
});

test('the first choice in Accept decides between JSON, its second version, and HTML', async () => {
  const get = (accept) => nobody.get('/exposure', { accept });
  for (const type of [
    JSON_1,
    'application/json',
    'application/vnd.collection+json',
    'text/html;q=0.5, application/json',
  ])
    expect((await get(type)).version).toBe('1.0');
  for (const type of ['*/*', 'text/html, application/json']) expect((await get(type)).text).toMatch(/^<!doctype html>/);
  expect((await get(`${JSON_1}; version=2`)).items[0].links).toMatchObject([{ rel: 'source' }]);
  expect((await get(`${JSON_1}; version=9`)).status).toBe(406);
});

test("a form's faults come back with a success status, and users' text stays text", async () => {
  const refused = await author.press('/workspace/+/addWorkspace', 'add', { id: '../up', title: 'x' });
  expect([refused.status, refused.error.errors]).toEqual([
    200,
    [{ name: 'form.widgets.id', message: expect.stringContaining('letters') }],
  ]);
  expect(
    (await author.press('/workspace/+/addWorkspace', 'add', { id: 'beeler_reuter_1977', title: 'x' })).error.errors[0]
      .message,
  ).toMatch(/in use/);
  const { url } = await author.press('/workspace/+/addWorkspace', 'add', {
    title: '<script>"x"</script>',
    storage: 'git',
  });
  for (const page of [url, `${url}/edit`, '/my-workspaces'])
    expect((await author.get(page, { accept: 'text/html' })).text).toMatch(/^(?![^]*<script)[^]*&#60;script/);
  expect((await author.press(`${url}/edit`, 'apply', { title: 'Renamed' })).data).toMatchObject({
    title: 'Renamed',
    owner: 'author',
    storage: 'git',
  });
});

test('real git pushes and clones with a temporary password, which is for one workspace and expires', async () => {
  const [{ url: href }, { href: second }] = [
    await author.press('/workspace/+/addWorkspace', 'add', { id: 'pushed', title: 'Pushed' }),
    await author.workspace('second', { a: 'a' }),
  ];
  const { user, key, target } = (await author.post(`${href}/request_temporary_password`, {})).json;
  const remote = withPassword(target, user, key);
  const { folder, commit } = gitFolder({ 'large.bin': randomBytes(3 << 20), ...decayFiles() }, 'master');
  expect((await git(folder, 'push', href, 'master')).status).not.toBe(0);
  expect(await git(folder, 'push', remote, 'master')).toMatchObject({ status: 0 });
  expect((await author.get(href)).data.commit_id).toBe(commit);
  for (const version of [0, 2]) {
    const clone = folderWith();
    await git(clone, '-c', `protocol.version=${version}`, 'clone', `${remote}.git`, '.');
    expect(readFileSync(join(clone, 'large.bin')).equals(readFileSync(join(folder, 'large.bin')))).toBe(true);
  }
  const strangers = [
    href,
    withPassword(second, user, key),
    withPassword(href, 'other', users.other.token),
    withPassword(href, 'author', 'guess'),
  ];
  for (const address of strangers) expect((await cloneAs(address)).status).not.toBe(0);
  expect((await fetch(`${origin}/repo/v1/userProfile`, { headers: { authorization: `Bearer ${key}` } })).status).toBe(
    401,
  );
  vi.setSystemTime(Date.now() + 601_000);
  expect((await cloneAs(remote)).status).not.toBe(0);
});

test('sharing a workspace gives reading to members or to all, and pushing to collaborators alone', async () => {
  const { href, folder } = await author.workspace('shared_work', { a: 'a' });
  const rights = async () => {
    commitIn(folder);
    const pushed = await git(folder, 'push', withPassword(href, 'other', users.other.token), 'main');
    return [(await nobody.get(href)).status, (await other.get(href)).status, pushed.status === 0];
  };
  for (const [visibility, collaborators, expected] of [
    ['members', '', [404, 200, false]],
    ['public', '', [200, 200, false]],
    ['private', 'other', [404, 200, true]],
  ]) {
    await author.press(`${href}/sharing`, 'apply', { visibility, collaborators });
    expect(await rights()).toEqual(expected);
  }
  expect((await other.press(`${href}/sharing`, 'apply', { visibility: 'public' })).status).toBe(403);
});

test('files and archives come by commit, are never run by a browser, and nothing outside can be reached', async () => {
  const { href, folder, commit, push } = await author.workspace('files', {
    ...decayFiles(),
    'page.html': '<script>1</script>',
  });
  symlinkSync(join(data, 'hub.sqlite'), join(folder, 'link'));
  symlinkSync('/', join(folder, 'root'));
  writeFileSync(join(folder, 'sub parts/cell.cellml'), decayPart(2));
  const later = commitIn(folder);
  await push();
  expect((await author.get(`${href}/rawfile/${commit.slice(0, 8)}/sub%20parts/cell.cellml`)).text).toBe(decayPart(1));
  expect(await author.get(`${href}/rawfile/main/sub%20parts/cell.cellml`)).toMatchObject({
    text: decayPart(2),
    url: expect.stringContaining(later),
  });
  expect((await author.get(`${href}/rawfile/${commit}/page.html`)).headers.get('content-type')).toBe(
    'application/octet-stream',
  );
  expect((await author.get(`${href}/rawfile/${later}/link`)).text).toBe(join(data, 'hub.sqlite'));
  const archive = await fetch(`${href}/archive/${commit}/tgz`, {
    headers: { authorization: `Bearer ${users.author.token}` },
  });
  expect(String(execFileSync('tar', ['tz'], { input: Buffer.from(await archive.arrayBuffer()) }))).toContain(
    `files-${commit.slice(0, 12)}/sub parts/cell.cellml`,
  );

  // fetch would resolve the dots before sending.
  const raw = (path) =>
    new Promise((resolve) =>
      request(origin, { path, headers: { authorization: `Bearer ${users.author.token}` } }, (answer) =>
        resolve(answer.resume().statusCode),
      ).end(),
    );
  const bundled = (await nobody.get('/e/beeler_reuter_1977')).data.commit_id;
  const tails = [
    `rawfile/${later}/root/etc/hostname`,
    `rawfile/${later}/../../../hub.sqlite`,
    `rawfile/${later}/..%2f..%2fconfig`,
    `rawfile/${bundled}/beeler_reuter_1977.cellml`,
    'rawfile/--output=x/a',
    'rawfile/main:page.html/a',
    'archive/--remote=x/zip',
    `archive/${'0'.repeat(40)}/zip`,
    'config',
    'objects/info/packs',
    '../../hub.sqlite',
  ];
  expect(await Promise.all(tails.map((tail) => raw(`/workspace/files/${tail}`)))).toEqual(tails.map(() => 404));
});

test('a submodule on the same hub is followed, with the rights of its own workspace', async () => {
  const inner = await author.workspace('inner', { 'cell.cellml': decayPart(3) });
  const outer = await author.workspace('outer', {
    '.gitmodules':
      '[submodule "lib"]\npath = lib\nurl = ../inner\n[submodule "far"]\npath = far\nurl = http://127.0.0.1:9/workspace/x\n',
  });
  for (const path of ['lib', 'far'])
    gitNow(outer.folder, 'update-index', '--add', '--cacheinfo', `160000,${inner.commit},${path}`);
  gitNow(outer.folder, 'commit', '-m', 'Submodules');
  await outer.push();
  await author.press(`${outer.href}/sharing`, 'apply', { visibility: 'public' });
  const [near, far] = ['lib', 'far'].map((path) => `${outer.href}/rawfile/main/${path}/cell.cellml`);
  expect([(await author.get(near)).text, (await nobody.get(near)).status, (await author.get(far)).status]).toEqual([
    decayPart(3),
    404,
    404,
  ]);
});

test('private content shows in no listing, search or file route; publishing opens just the exposed files', async () => {
  const files = {
    ...decayFiles('Zebrafish heart', '<dc:subject>zebrafish</dc:subject>'),
    'notes.txt': 'zebrafish notes',
  };
  const { href, commit, expose } = await author.workspace('unseen', files, 'Zebrafish work');
  const exposure = await expose();
  const listings = [
    '/',
    '/exposure',
    '/exposure?state=private',
    '/exposure?state=pending',
    '/workspace',
    '/search',
    '/my-workspaces',
    '/e/beeler_reuter_1977',
  ];
  const exposed = [
    exposure,
    `${exposure}/main.cellml/view`,
    `${exposure}/main.cellml`,
    `${href}/rawfile/${commit}/main.cellml`,
    `${href}/rawfile/${commit}/sub%20parts/cell.cellml`,
  ];
  const unexposed = [
    href,
    `${href}/rawfile/${commit}/notes.txt`,
    `${exposure}/notes.txt`,
    `${href}/rawfile/main/main.cellml`,
    `${href}/file/${commit}`,
    `${href}/archive/${commit}/zip`,
    `${href}/info/refs?service=git-upload-pack`,
    `${href}/edit`,
    `${href}/sharing`,
    `${href}/create_exposure/${commit}`,
    `${exposure}/@@share`,
  ];
  const reachable = async (who, addresses) =>
    (await Promise.all(addresses.map((address) => who.get(address)))).filter(({ status }) => status === 200).length;
  const mentions = async (who) => {
    const pages = [
      ...listings.flatMap((path) => [who.get(path), who.get(path, { accept: 'text/html' })]),
      who.get('/exposure', { accept: `${JSON_1}; version=2` }),
      who.post('/search', {}),
    ];
    return /zebrafish|unseen/i.test((await Promise.all(pages)).map(({ text }) => text).join());
  };
  const seen = (who) => Promise.all([mentions(who), reachable(who, exposed), reachable(who, unexposed)]);
  const NOTHING = [false, 0, 0];
  expect(await Promise.all([author, other, curator, nobody].map(seen))).toEqual([
    [true, 5, unexposed.length],
    NOTHING,
    NOTHING,
    NOTHING,
  ]);

  expect((await author.press(`${exposure}/@@workflow`, 'publish')).error.message).toMatch(/form.buttons.submit/);
  await author.press(`${exposure}/@@workflow`, 'submit');
  expect(await Promise.all([other, curator].map(seen))).toEqual([NOTHING, [true, 5, 0]]);
  expect((await curator.press(`${exposure}/@@workflow`, 'publish')).data).toMatchObject({
    state: 'published',
    curation_status: 'confirmed',
  });
  expect([await seen(nobody), (await other.press(`${exposure}/@@workflow`, 'retract')).status]).toEqual([
    [true, 5, 0],
    403,
  ]);
  await author.press(`${exposure}/@@workflow`, 'expire');
  expect(await seen(nobody)).toEqual([false, 5, 0]);
  await author.press(`${exposure}/@@workflow`, 'retract');
  expect(await seen(nobody)).toEqual(NOTHING);
});

test('an exposure keeps its commit whatever is pushed later, and its workspace lists the newest first', async () => {
  const { href, folder, commit, push, expose } = await author.workspace('pinned', decayFiles());
  const first = await expose({ title: 'A first' });
  writeFileSync(join(folder, 'sub parts/cell.cellml'), decayPart(5));
  gitNow(folder, 'commit', '--all', '--amend', '-m', 'Rewritten');
  gitNow(folder, 'replace', commit, 'HEAD');
  await push('--force', 'main');
  await expect(push('refs/replace/*')).rejects.toThrow(/hidden ref/);
  await expect(push(`:refs/exposures/${commit}`)).rejects.toThrow();
  for (const repository of readdirSync(join(data, 'workspaces')))
    gitNow(join(data, 'workspaces', repository), 'gc', '--prune=now');
  expect((await author.get(`${first}/sub%20parts/cell.cellml`)).text).toBe(decayPart(1));
  const second = await expose({ title: 'B second' }, 'main');
  expect((await author.get(href)).links.filter(({ rel }) => rel === 'related').map((link) => link.href)).toEqual([
    second,
    first,
  ]);
});

test("search covers titles, descriptions, keywords and the models' own metadata", async () => {
  const more =
    '<dc:description>Of the Purkinje fibre</dc:description><dc:subject>Calcium</dc:subject><dc:publisher>Université de Test</dc:publisher>';
  const { href, expose } = await author.workspace('searched', decayFiles('Sodium 100%', more), 'Sodium work');
  const exposure = await expose({ title: 'Quokka' });
  const file = `${exposure}/main.cellml/view`;
  expect(await found(author, { SearchableText: 'quok' })).toEqual([exposure]);
  for (const values of [{ SearchableText: 'universite PURKINJE' }, { Subject: 'Calcium' }])
    expect(await found(author, values)).toEqual([exposure, file]);
  expect(await found(author, { Description: 'purkinje' })).toEqual([file]);
  expect(await found(author, { Title: 'sodium', portal_type: 'Workspace' })).toEqual([href]);
  for (const SearchableText of ['%', "' OR 1=1 --", 'quokka missing'])
    expect(await found(author, { SearchableText })).toEqual([]);
  const curl = await fetch(`${origin}/search`, {
    method: 'POST',
    headers: { accept: JSON_1, 'content-type': 'application/x-www-form-urlencoded' },
    body: '{"template": {"data": [{"name": "Title", "value": "Beeler"}]}}',
  });
  expect((await curl.json()).collection).toMatchObject({ links: { length: 3 }, template: { length: 5 } });
});

test('flags belong to files, and only a curator sets them', async () => {
  const exposure = await (await author.workspace('flagged', decayFiles())).expose();
  await author.press(`${exposure}/@@workflow`, 'submit');
  const values = { path: 'main.cellml', flags: 'urn:pmr2:curation:expert_checked:true' };
  expect((await author.press(`${exposure}/@@curation`, 'apply', values)).status).toBe(403);
  await curator.press(`${exposure}/@@curation`, 'apply', values);
  const flagsOf = async (path) => (await author.get(`${exposure}/${path}/view`)).data.curation;
  expect([await flagsOf('main.cellml'), await flagsOf('sub%20parts/cell.cellml')]).toEqual([[values.flags], []]);
});

test('a link opens a private exposure and no more, until it expires or is revoked', async () => {
  const { commit, expose } = await author.workspace('linked', { ...decayFiles(), 'notes.txt': 'private' });
  const exposure = await expose();
  const share = async () => (await author.press(`${exposure}/@@share`, 'share', { days: 2 })).data.link;
  const link = await share();
  const ran = await command(['simulate', link, '--end', '30', '--points', '2']);
  expect(Number(ran.stdout.trim().split(',').at(-1))).toBeCloseTo(2, 5);
  expect((await nobody.get(`${link}/rawfile/${commit}/notes.txt`)).status).toBe(404);
  vi.setSystemTime(Date.now() + 49 * 3_600_000);
  expect((await nobody.get(link)).status).toBe(404);
  const second = await share();
  await author.press(`${exposure}/@@share`, 'revoke');
  expect((await nobody.get(`${second}/rawfile/${commit}/main.cellml`)).status).toBe(404);
});

test('a backup holds the workspaces, and a push that was acknowledged survives kill -9', async () => {
  const backup = join(folderWith(), 'backup');
  const exposure = await (await author.workspace('backed_up', decayFiles())).expose();
  expect((await command(['hub', 'backup', backup, '--data', data])).stderr).toBe('');
  const restored = await hubProcess(backup);
  const { commit } = await visitor(restored.origin, users.author).workspace('after', { a: 'a' });
  await restored.stop('SIGKILL');
  const again = visitor((await hubProcess(backup)).origin, users.author);
  expect([
    (await again.get(`${new URL(exposure).pathname}/sub%20parts/cell.cellml`)).text,
    (await again.get('/workspace/after')).data.commit_id,
  ]).toEqual([decayPart(), commit]);
});
