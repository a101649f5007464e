import { createHash } from 'node:crypto';
import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  checkFolder,
  createManifest,
  expose,
  findCurated,
  loadModel,
  openManifest,
  repository,
} from '../../kernel-helpers/lib/index.js';
import { single } from '../support/cellml';
import { cli, folderWith } from '../support/files';
import { command, hubHere } from '../support/hub';
import { CONSUMER, quirkyPmr } from '../support/quirky-pmr';
import { DC, RDF } from '../support/rdf';
import { decayFiles, decayPart, described, gitFolder, importer, visitor } from '../support/repository';

const hash = (name, content) => createHash(name).update(content).digest('hex');
const FLAG = 'urn:pmr2:curation:';
const seq = (name, ...items) =>
  `<p:${name}><rdf:Seq>${items.map((item) => `<rdf:li rdf:resource="${item}"/>`).join('')}</rdf:Seq></p:${name}>`;
const about = (path, ...content) => `<rdf:Description rdf:about="${path}">${content.join('')}</rdf:Description>`;
const manifestOf = (...nodes) =>
  `<rdf:RDF xmlns:rdf="${RDF}" xmlns:dc="${DC}" xmlns:p="http://www.cellml.org/tools/pmr2/">\n${nodes.join('\n')}\n</rdf:RDF>`;
const outlineIn = (folder) => openManifest(folder).outline();
const byPath = ({ entries }, pick) => Object.fromEntries(entries.map((entry) => [entry.path, pick(entry)]));

test('init lists a folder with its checksums, and verify tells each state', () => {
  const numbered = Object.fromEntries(Array.from({ length: 11 }, (_, i) => [`data/run${i + 1}.csv`, `${i}`]));
  const cwd = folderWith({
    ...decayFiles('Own title'),
    ...numbered,
    'a#b & c%20:é.txt': 'odd',
    '.hidden': '',
    '.git/config': '',
  });
  expect(cli(['manifest', 'init'], { cwd })).toMatchObject({ status: 0, stderr: 'manifest.rdf lists 14 files.\n' });
  const written = readFileSync(join(cwd, 'manifest.rdf'), 'utf8');
  for (const name of ['md5', 'sha1']) expect(written).toContain(`<pmr2:${name}>${hash(name, 'odd')}</pmr2:${name}>`);
  const { entries } = JSON.parse(cli(['manifest', 'show', '--json'], { cwd }).stdout);
  expect(entries.map(({ path }) => path)).toEqual([
    '',
    'a#b & c%20:é.txt',
    'data',
    ...Object.keys(numbered),
    'main.cellml',
    'sub parts',
    'sub parts/cell.cellml',
  ]);
  expect(entries[0]).toMatchObject({ title: 'Own title', defaultPage: 'main.cellml', method: 'Exposure', flags: [] });
  expect([cli(['manifest', 'init', cwd]).status, readFileSync(join(cwd, 'manifest.rdf'), 'utf8')]).toEqual([
    1,
    written,
  ]);

  const verify = () => cli(['manifest', 'verify', join(cwd, 'manifest.rdf')]);
  writeFileSync(join(cwd, 'new.txt'), '');
  expect(verify()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/main.cellml: matching[^]*new.txt: unlisted/),
  });
  appendFileSync(join(cwd, 'main.cellml'), ' ');
  expect(verify()).toMatchObject({ status: 1, stdout: expect.stringContaining('main.cellml: changed since curation') });
  writeFileSync(join(cwd, 'main.cellml'), decayFiles('Own title')['main.cellml']);
  rmSync(join(cwd, 'data/run10.csv'));
  expect(verify()).toMatchObject({ status: 1, stdout: expect.stringContaining('data/run10.csv: missing') });
});

test('either checksum alone counts, and both must match', async () => {
  const sums = (content) => `<p:checksum rdf:parseType="Resource">${content}</p:checksum>`;
  const [md5, sha1] = ['md5', 'sha1'].map(
    (name) => (of) => `<p:${name}> ${hash(name, of).toUpperCase()}\n</p:${name}>`,
  );
  const manifest = manifestOf(
    about('', seq('manifest', 'a', 'b', 'c', 'd')),
    about('a', sums(md5('x'))),
    about('./b', sums(sha1('y'))),
    about('c', sums(md5('x') + sha1('y'))),
  );
  expect(
    byPath(
      await outlineIn(folderWith({ 'manifest.rdf': manifest, a: 'x', b: 'x', c: 'x', d: 'x' })),
      ({ state }) => state,
    ),
  ).toMatchObject({ a: 'matching', b: 'changed', c: 'changed', d: 'unchecked' });
});

test('flags are inherited, and changed by insertion, removal or redefinition', async () => {
  const manifest = manifestOf(
    about('', seq('manifest', 'f', 'plain', 'bare'), seq('curation', 'urn:a', 'urn:b')),
    about('f', seq('manifest', 'f/own', 'f/heir'), seq('curation_remove', 'urn:a'), seq('curation_insert', 'urn:c')),
    about('f/own', seq('curation', 'urn:d'), seq('curation_insert', 'urn:e')),
    about('bare', seq('curation')),
  );
  expect(
    byPath(await outlineIn(folderWith({ 'manifest.rdf': manifest })), ({ flags }) =>
      flags.map(({ urn, from }) => `${urn}@${from}`).join(' '),
    ),
  ).toEqual({
    '': 'urn:a@ urn:b@',
    f: 'urn:b@ urn:c@f',
    'f/own': 'urn:d@f/own urn:e@f/own',
    'f/heir': 'urn:b@ urn:c@f',
    plain: 'urn:a@ urn:b@',
    bare: '',
  });
});

test('a title is given, taken by reference from another file, or generated', async () => {
  const titled = (path, reference) => about(path, `<dc:title rdf:resource="${reference}"/>`);
  const folder = folderWith({
    'manifest.rdf': manifestOf(
      about('', seq('manifest', 'a', 'b', 'c', 'main.cellml', 'd.txt'), '<dc:title>\n Given\n here </dc:title>'),
      titled('a', 'main.cellml#title'),
      titled('b', 'more.rdf#node'),
      titled('c', 'main.cellml#none'),
    ),
    'main.cellml': importer('x', described('Its own', '<dc:source rdf:ID="title">By statement</dc:source>')),
    'more.rdf': manifestOf('<rdf:Description rdf:ID="node"><rdf:value>By node</rdf:value></rdf:Description>'),
  });
  const outline = await outlineIn(folder);
  expect(byPath(outline, ({ title }) => title)).toMatchObject({
    '': 'Given here',
    a: 'By statement',
    b: 'By node',
    c: 'c',
    'main.cellml': 'Its own',
    'd.txt': 'd.txt',
  });
  expect(outline.problems).toEqual([expect.stringContaining('no text has the id "none" in main.cellml')]);
});

test.each([
  '../outside.cellml',
  '/etc/hostname',
  'file:///etc/hostname',
  'http://example.org/a',
  'f/deeper.cellml',
  '%2e%2e/a',
  '..%2Fa',
  '..\\a',
  '',
])('the entry %j is refused by name', (entry) => {
  const refused = cli(['manifest', 'verify'], {
    cwd: folderWith({ 'manifest.rdf': manifestOf(about('', seq('manifest', entry))), 'f/deeper.cellml': '' }),
  });
  expect([refused.status, refused.stderr]).toEqual([
    1,
    expect.stringContaining(`the entry ${JSON.stringify(entry)} is outside its own directory`),
  ]);
});

test("a folder's list may not reach up or back into itself", async () => {
  const { problems, entries } = await outlineIn(
    folderWith({
      'manifest.rdf': manifestOf(
        about('', seq('manifest', 'f', 'f')),
        about('f', seq('manifest', 'top.cellml', 'f'), '<p:defaultpage rdf:resource="top.cellml"/>'),
      ),
    }),
  );
  expect([entries.length, problems.map((problem) => /outside|not listed|twice/.exec(problem)[0])]).toEqual([
    2,
    ['outside', 'outside', 'not listed', 'twice'],
  ]);
});

test('sequences of edits give the order and the flags that a plain model expects, and keep unknown statements', async () => {
  const names = Array.from({ length: 12 }, (_, i) => `f/${i} é.txt`);
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, name])));
  const { path } = await createManifest(folder);
  const unknown = '<x:reviewer xmlns:x="urn:x:">kept</x:reviewer><!-- a comment -->';
  const start = readFileSync(path, 'utf8').replace(/(rdf:about="f\/3[^>]*>)/, `$1${unknown}`);
  const [name, urn] = [fc.constantFrom(...names), fc.constantFrom('urn:a', 'urn:b&c')];
  const edit = fc.record({
    kind: fc.constantFrom('move', 'flag', 'flag', 'toggle', 'title'),
    name,
    other: name,
    urn,
    isOn: fc.boolean(),
    title: fc.constantFrom('<&>', '"é"', ''),
  });
  const property = fc.asyncProperty(
    fc.array(edit, { maxLength: 15 }),
    fc.subarray(['urn:a', 'urn:b&c']),
    async (edits, rootFlags) => {
      writeFileSync(path, start);
      const manifest = openManifest(path);
      for (const flag of rootFlags) manifest.setFlag('', flag);
      let listed = names.map((file) => ({ path: file, title: file.slice(2), flags: rootFlags }));
      for (const { kind, name: file, other, urn: flag, isOn, title } of edits) {
        const [from, to] = [file, other].map((one) => listed.findIndex((entry) => entry.path === one));
        if (kind === 'toggle' && from < 0)
          [listed] = [[...listed, { path: file, title: file.slice(2), flags: rootFlags }], await manifest.add(file)];
        else if (from < 0) continue;
        else if (kind === 'toggle') [listed] = [listed.toSpliced(from, 1), manifest.remove(file)];
        else if (kind === 'move' && to >= 0)
          [listed] = [listed.toSpliced(from, 1).toSpliced(to, 0, listed[from]), manifest.move(file, other)];
        else if (kind === 'title') [listed[from].title] = [title || file.slice(2), manifest.set(file, 'title', title)];
        else if (kind === 'flag')
          [listed[from].flags] = [
            [...listed[from].flags.filter((one) => one !== flag), ...(isOn ? [flag] : [])].sort(),
            manifest.setFlag(file, flag, isOn),
          ];
      }
      manifest.save();
      const { entries, problems } = await outlineIn(folder);
      const found = entries
        .filter(({ state }) => state === 'matching')
        .map((entry) => ({ path: entry.path, title: entry.title, flags: entry.flags.map((flag) => flag.urn).sort() }));
      expect([found, problems, readFileSync(path, 'utf8').includes(unknown)]).toEqual([listed, [], true]);
    },
  );
  await fc.assert(property, { seed: 10, numRuns: 60 });
});

test('a check proposes only the flags that it has seen to hold', async () => {
  const folder = folderWith({
    'good.cellml': decayPart(),
    'units.cellml': single('y:second=1', 'd(y, t) = 1'),
    'blows-up.cellml': single('y=1', 'd(y, t) = y * y'),
    'broken.cellml': '<model',
  });
  const short = (urns) => urns.map((urn) => urn.split(':')[3]).join(' ');
  expect(
    Object.fromEntries(
      (await checkFolder(folder)).map(({ path, supported, contradicted }) => [
        path,
        [short(supported), short(contradicted)],
      ]),
    ),
  ).toEqual({
    'good.cellml': ['valid units_checked physiobook', ''],
    'units.cellml': ['valid physiobook', 'units_checked'],
    'blows-up.cellml': ['valid units_checked', 'physiobook'],
    'broken.cellml': ['', 'valid physiobook'],
  });
});

test('an exposure has the titles, order, default page and flags of its manifest, which a copy can then be verified against', async () => {
  const { origin, addUser } = await hubHere();
  const [author, curator] = [addUser('author'), addUser('curator', 'curator')];
  await command(['login', origin], { input: `${author.token}\n` });
  const folder = folderWith({ ...decayFiles(), 'second.cellml': decayPart(2), 'private.txt': 'not for others' });
  const manifest = await createManifest(folder);
  manifest
    .remove('private.txt')
    .remove('sub parts')
    .move('second.cellml', 'main.cellml')
    .setDefaultPage('', 'second.cellml');
  manifest
    .set('', 'title', 'Decays')
    .set('main.cellml', 'title', 'The main one')
    .setFlag('', `${FLAG}a:1`)
    .setFlag('main.cellml', `${FLAG}b:2`)
    .save();
  const exposure = (await command(['manifest', 'expose', folder, '--repository', origin])).stdout.trim();
  const client = repository({ address: origin });
  const opened = await client.open(exposure);
  expect(opened).toMatchObject({
    title: 'Decays',
    focus: 'second.cellml',
    isCurated: false,
    files: [
      { path: 'second.cellml', flags: [`${FLAG}a:1`] },
      { title: 'The main one', flags: [`${FLAG}a:1`, `${FLAG}b:2`] },
    ],
  });
  expect((await client.open(opened.workspace)).files.map(({ path }) => path)).toEqual([
    'main.cellml',
    'manifest.rdf',
    'second.cellml',
    'sub parts/cell.cellml',
  ]);
  expect((await loadModel(exposure)).variable('cell/k').value).toBe(2);

  const bytes = readFileSync(manifest.path, 'utf8');
  const verified = async (user) => visitor(origin, user).get(`/verify/sha1/${hash('sha1', bytes)}`);
  expect([(await verified(author)).text, (await verified()).status, (await findCurated(folder)).isCurated]).toEqual([
    bytes,
    404,
    false,
  ]);
  await client.submit(`${exposure}/@@workflow`, {}, 'submit');
  await visitor(origin, curator).press(`${exposure}/@@workflow`, 'publish');
  expect([(await verified()).text, (await client.open(exposure)).isCurated]).toEqual([bytes, true]);

  const copy = folderWith();
  cpSync(folder, copy, { recursive: true, filter: (path) => !path.endsWith('.git') });
  const verify = () => command(['manifest', 'verify', copy, '--repository', origin]);
  expect(await verify()).toMatchObject({ status: 0, stdout: expect.stringContaining('This is the curated copy') });
  appendFileSync(join(copy, 'second.cellml'), ' ');
  await expect(expose(copy, { address: origin })).rejects.toThrow(/second.cellml is changed since it was curated/);
  const renewed = openManifest(copy);
  await renewed.refresh('second.cellml');
  renewed.save();
  expect(await verify()).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/second.cellml: matching[^]*No exposure/),
  });

  // The hub does not rely on the client's check.
  const stale = await visitor(origin, author).workspace('stale', {
    'manifest.rdf': bytes,
    ...decayFiles(),
    'second.cellml': decayPart(3),
  });
  await expect(stale.expose()).rejects.toThrow(/second.cellml is changed/);
});

test('exposing refuses a model whose import is elsewhere, and a repository of something else', async () => {
  const outside = folderWith({ 'main.cellml': importer('../cell.cellml') });
  await expect(expose((await createManifest(outside)).path)).rejects.toThrow(
    /imports ..\/cell.cellml, which is not within/,
  );
  await expect(expose((await createManifest(gitFolder(decayFiles()).folder)).path)).rejects.toThrow(
    /git repository of something else/,
  );
});

test('on the public repository it links to the step that has no JSON, and then drives the wizard', async () => {
  const pmr = await quirkyPmr();
  await command(['login', pmr.origin, '--consumer', CONSUMER.key], { input: `${CONSUMER.secret}\nthe-verifier\n` });
  const folder = folderWith(decayFiles());
  (await createManifest(folder)).setFlag('', `${FLAG}pcenv:0.5`).setFlag('', `${FLAG}pcenv:0.6`).save();
  const { commit, manualStep } = await expose(folder, { address: pmr.origin });
  expect(manualStep).toBe(`${pmr.origin}/w/me/made/create_exposure/${commit}`);
  await expect(expose(folder, { exposure: `${pmr.origin}/e/c1` })).rejects.toThrow(
    /not an exposure of this folder's latest commit/,
  );
  expect((await expose(folder, { exposure: `${pmr.origin}/e/new/@@wizard` })).exposure).toBe(`${pmr.origin}/e/new`);
  const { built } = await pmr.state();
  expect(built.map(([path]) => path)).toEqual(['main.cellml', 'sub parts/cell.cellml', 'sub parts', '']);
  expect([built[0][1], built[3][1]]).toMatchObject([
    { file_type: '/filetype/cellml', views: [['cmeta', null]] },
    { commit_id: commit, title: 'Decay', curation: { pcenv: ['0.5', '0.6'] } },
  ]);
});
