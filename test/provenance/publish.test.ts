import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import * as physiobook from '../../kernel-helpers/lib/index.js';
import { folderWith, parseCsv } from '../support/files';
import { command, faultyProxy, hubHere, python, run } from '../support/hub';
import { executeNotebook, notebookOf, streamText } from '../support/notebooks';
import { ROOT } from '../support/paths';
import { decayStudy } from '../support/published';
import { decayPart } from '../support/repository';
import { oscillators } from '../support/studies';

const { copyResult, lineage, loadModel, loadResult, loadStudy, publish, reproduce, saveResult, study, synapse } =
  physiobook;
const { hub, origin, addUser } = await hubHere();
const [author, reader] = [addUser('author'), addUser('reader')];
const proxy = await faultyProxy(origin);
const service = proxy.origin;
const rows = () =>
  ['entities', 'versions', 'activities', 'handles'].map((table) => hub.db.column(`SELECT count(*) FROM ${table}`)[0]);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const resultIn = async (folder) => study(await loadStudy(join(folder, 'decay.json')));
const named = ({ files }, name) => files.find((file) => file.name === name);
const text = async (client, id) => String(await client.read(id));

beforeEach(() => {
  Object.assign(proxy, { seen: [], fault: () => {} });
  process.env.SYNAPSE_AUTH_TOKEN = author.token;
});

test('with nothing configured, a study file is published and then reproduced without its folder', async () => {
  const folder = folderWith({ 'cycles.json': oscillators(6) });
  const published = await command(['study', 'cycles.json', '--publish', '--csv', 'out.csv'], { cwd: folder });
  expect(published).toMatchObject({ status: 0, stdout: expect.stringMatching(/^syn\d+\.1\n$/) });
  const [id, table] = [published.stdout.trim(), readFileSync(join(folder, 'out.csv'), 'utf8')];
  expect(await command(['study', 'cycles.json', '--publish'], { cwd: folder })).toMatchObject({
    stdout: published.stdout,
    stderr: expect.stringMatching(/^Unchanged/),
  });
  rmSync(folder, { recursive: true });

  const cache = folderWith();
  expect(await command(['reproduce', id], { env: { PHYSIOBOOK_CACHE: cache } })).toEqual({
    status: 0,
    stdout: `${id} is reproduced: the bits are identical.\n`,
    stderr: '',
  });
  expect(readdirSync(cache)).toEqual([]);
  const traced = await lineage(id);
  expect(await text(synapse(), named(traced, 'results.csv').id)).toBe(table);
  expect(await text(synapse(), named(traced, 'scatter-matrix.svg').id)).toMatch(/^<svg[^]*period/);
  expect(traced.activities[0].used.flatMap(({ name }) => name ?? [])).toEqual([
    expect.stringMatching(/^Physiobook [\d.]+, engine 1$/),
    'Seed 1',
  ]);
  expect(hub.db.column('SELECT id FROM entities')).toEqual([]);
});

test('the activity names every input by version and hash, as it was when the study ran', async () => {
  const folder = decayStudy();
  const originals = Object.fromEntries(
    Object.entries({
      'decay.cellml': 'models/décay.cellml',
      'cell.cellml': 'parts/cell.cellml',
      'genotypes.csv': 'genotypes.csv',
      'map.ts': 'map.ts',
      'decay.json': 'decay.json',
    }).map(([name, path]) => [name, readFileSync(join(folder, path))]),
  );
  const result = await resultIn(folder);
  rmSync(folder, { recursive: true });
  const { id, files } = await publish(result, {
    service,
    project: 'Inputs',
    annotations: { tissue: 'none' },
    figures: { matrix: physiobook.plotScatterMatrix(result) },
  });
  const traced = await lineage(id, { service });
  const [{ used, description }] = traced.activities;
  for (const [name, bytes] of Object.entries(originals)) {
    const stored = named(traced, name).id;
    expect(used).toContainEqual({ file: stored, wasExecuted: /\.(ts|json)$/.test(name) });
    expect([stored, sha256(await author.client.read(stored))]).toEqual([expect.stringMatching(/\.1$/), sha256(bytes)]);
    expect(description).toContain(sha256(bytes));
  }
  expect(Object.keys(files)).toEqual(['results.h5', 'results.csv', 'scatter-matrix.svg', 'matrix.vl.json']);
  expect(await text(author.client, named(traced, 'study-record.json').id)).not.toMatch(/case-|physiobook test/);
  expect(await author.client.annotations(id)).toMatchObject({ tissue: 'none', individuals: 3, engine: 1 });

  const keep = join(folderWith(), 'again');
  expect(await reproduce(id, { service, allowCode: true, keep })).toEqual({
    id,
    isIdentical: true,
    differences: [],
    notes: [],
  });
  parseCsv(readFileSync(join(keep, 'results.csv'), 'utf8')).forEach((row, g) =>
    expect(row['cell/y']).toBeCloseTo(2 * (1 + g), 6),
  );
});

test('recorded code runs only when that is allowed, and then in an empty folder', async () => {
  const mark = join(folderWith(), 'ran');
  const code = `import fs from 'node:fs'; export default (_, [s]) => (fs.writeFileSync(${JSON.stringify(mark)}, fs.readdirSync('.').join()), [s]);`;
  const { id } = await publish(await resultIn(decayStudy({ 'map.ts': code })), { service, project: 'Code' });
  rmSync(mark);
  const cwd = folderWith({ unrelated: '' });
  const refused = await command(['reproduce', id, '--service', service], { cwd });
  expect([refused.status, refused.stderr, existsSync(mark)]).toEqual([
    1,
    expect.stringMatching(/inputs\/map.js.*--allow-code/),
    false,
  ]);
  expect((await command(['reproduce', id, '--service', service, '--allow-code'], { cwd })).status).toBe(0);
  expect(readFileSync(mark, 'utf8')).not.toContain('unrelated');
});

test('a result that does not reproduce is reported by column and row', async () => {
  const code = `export default ([g], [s]) => [g === 1 && process.env.SHIFT ? s + 0.5 : s];`;
  const { id, folder, activity, files } = await publish(await resultIn(decayStudy({ 'map.ts': code })), {
    service,
    project: 'Differs',
  });
  const again = (target, env) => command(['reproduce', target, '--service', service, '--allow-code'], { env });
  const { status, stdout } = await again(id, { SHIFT: '1' });
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining('cell/s differs in 1 of 3 rows, by up to 0.5. Row 1 was 2, and is now 2.5.'),
  ]);
  const forged = Buffer.from((await text(author.client, files['results.csv'])).replace(',2,', ',3,'));
  await author.client.storeFile(folder, 'results.csv', forged, { generatedBy: activity });
  expect(await again(folder)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('is not the table that the study gives'),
  });
});

test('unchanged content is not sent again; a changed import makes new versions, and the old result says so', async () => {
  const folder = decayStudy();
  const options = { service, project: 'Versions' };
  const first = await publish(await resultIn(folder), options);
  const before = rows();
  proxy.seen = [];
  expect(await publish(await resultIn(decayStudy()), options)).toEqual({ ...first, isNew: false });
  expect([rows(), proxy.count(/^PUT|multipart|POST \/repo\/v1\/(entity|activity)(\?|$)/)]).toEqual([before, 0]);

  writeFileSync(join(folder, 'parts/cell.cellml'), decayPart(2));
  const second = await publish(await resultIn(folder), options);
  expect(second.id).toBe(first.id.replace(/1$/, '2'));
  const stale = (await lineage(first.id, { service })).files.filter(
    ({ newerVersion, generatedBy }) => newerVersion && !generatedBy,
  );
  expect(stale.map(({ name }) => name)).toEqual(['cell.cellml', 'study-record.json']);
  expect(await reproduce(first.id, { service, allowCode: true })).toMatchObject({
    isIdentical: true,
    notes: [expect.stringContaining('cell.cellml'), expect.any(String)],
  });
});

test('a publish that is cut off at any write can be repeated, and leaves nothing twice', async () => {
  const result = await resultIn(decayStudy());
  const growth = async (name, attempt) => {
    process.env.SYNAPSE_AUTH_TOKEN = addUser(name).token;
    const before = rows();
    await attempt();
    return rows().map((count, i) => count - before[i]);
  };
  const whole = await growth('whole', () => publish(result, { service }));
  let cuts = 0;
  proxy.seen = [];
  const cut = await growth('cut', async () => {
    // Each attempt gets one write further, and loses that write's answer.
    proxy.fault = (line) =>
      /POST \/repo\/v1\/(entity|activity)(\?|$)|PUT.*(complete|annotations2)/.test(line) &&
      !(line === 'POST /repo/v1/activity' && proxy.count(/POST \/repo\/v1\/activity/) > 1) && { after: 400 };
    while (cuts < 100 && !(await publish(result, { service }).catch(() => false))) cuts++;
  });
  expect([cut, cuts]).toEqual([whole, whole[0] + whole[2] + whole[3] + 1]);
});

test('a result is private, and another user reproduces it once the project is shared', async () => {
  const { id, project, folder } = await publish(await resultIn(decayStudy()), { service, project: 'Private' });
  process.env.SYNAPSE_AUTH_TOKEN = reader.token;
  const again = () => reproduce(id, { service, allowCode: true });
  await expect(again()).rejects.toMatchObject({ status: 403 });
  await author.client.share(folder, 'reader');
  await expect(again()).rejects.toThrow(/needs model\/models\/decay.cellml.*share the whole project/);
  await author.client.share(project, 'reader');
  expect((await again()).isIdentical).toBe(true);
});

test('one command copies a result with its whole lineage, which Python reads as PROV-JSON', async () => {
  const client = synapse();
  const { id: project } = await client.project('Sources');
  const raw = await client.storeFile(project, 'raw.txt', Buffer.from('measurements'));
  const fitting = await client.createActivity({
    name: 'Fitting',
    used: [raw.id],
    executed: ['https://example.org/fit'],
  });
  const folder = decayStudy();
  await client.storeFile(
    (await client.folder(project, 'parts')).id,
    'cell.cellml',
    { file: join(folder, 'parts/cell.cellml') },
    { generatedBy: fitting.id },
  );
  const stored = await client.storeFile((await client.folder(project, 'models')).id, 'decay.cellml', {
    file: join(folder, 'models/décay.cellml'),
  });
  const { id } = await publish(
    await study({ ...(await loadStudy(join(folder, 'decay.json'))), model: await loadModel(stored.id) }),
    { project: 'Derived' },
  );

  const copy = (await command(['copy', id, '--to', service, '--project', 'Copied'])).stdout.trim();
  const before = rows();
  expect([await copyResult(id, { to: service, project: 'Copied' }), rows()]).toEqual([copy, before]);
  const outline = ({ files, activities }) => [
    files.map(({ name, md5 }) => name + md5).sort(),
    activities.map(({ name, description, used }) => [name, description, used.length]),
  ];
  expect(outline(await lineage(copy, { service }))).toEqual(outline(await lineage(id)));
  expect(await author.client.annotations(copy)).toEqual(await client.annotations(id));
  expect((await reproduce(copy, { service, allowCode: true })).isIdentical).toBe(true);

  const document = join(
    folderWith({ 'prov.json': (await command(['lineage', copy, '--service', service])).stdout }),
    'prov.json',
  );
  const relations = await python(
    `
import json, sys
from prov.model import ProvDocument, ProvGeneration, ProvUsage
document = ProvDocument.deserialize(sys.argv[1], format="json")
label = lambda identifier: str(document.get_record(identifier)[0].label)
document.get_provn()
print(json.dumps([" <- ".join(label(end) for end in record.args[:2]) for record in document.get_records((ProvGeneration, ProvUsage))]))`,
    document,
  );
  const chain = ['results.h5', 'Study: decay - cell_y', 'cell.cellml', 'Fitting', 'raw.txt'];
  expect(relations).toEqual(expect.arrayContaining(chain.slice(1).map((cause, i) => `${chain[i]} <- ${cause}`)));
});

test('a model without a file, and a result read from a file, are published and reproduce', async () => {
  const model = physiobook.rateModel({
    states: { y: 1 },
    parameters: { s: -0 },
    rates: { source: '({ y }, { s }) => [s - y]' },
  });
  const result = await study({
    model,
    genotypes: physiobook.sweep({ s: [-0, 3] }),
    experiment: physiobook.equilibrium(),
    phenotypes: ['y'],
    summary: ({ length }) => ({ length }),
  });
  const path = join(folderWith(), 'result.h5');
  await saveResult(result, path);
  const [direct, loaded] = [
    await publish(result, { name: 'direct' }),
    await publish(await loadResult(path), { name: 'loaded' }),
  ];
  expect([(await reproduce(direct.id)).isIdentical, (await reproduce(loaded.id)).isIdentical]).toEqual([true, true]);
  expect([
    await text(synapse(), direct.files['summary.json']),
    await text(synapse(), named(await lineage(direct.id), 'rates.js').id),
  ]).toEqual(['{"length":2}\n', '({ y }, { s }) => [s - y]']);
});

test('a script is recorded as it was run, and is refused if it holds the token', async () => {
  const script = (comment) => `// ${comment}
const { loadStudy, study, publish } = require(${JSON.stringify(ROOT)});
require('fs').writeFileSync(__filename, 'edited meanwhile');
loadStudy('decay.json').then(study).then((result) => publish(result, { service: '${service}', project: 'Script' })).then(({ id }) => console.log(id));`;
  const runScript = (comment) => run(process.execPath, ['run.js'], { cwd: decayStudy({ 'run.js': script(comment) }) });
  const id = (await runScript('mine')).stdout.trim();
  expect(await text(author.client, named(await lineage(id, { service }), 'run.js').id)).toBe(script('mine'));
  const before = rows();
  expect([(await runScript(author.token)).stderr, rows()]).toEqual([
    expect.stringContaining('inputs/run.js holds your access token'),
    before,
  ]);
});

test('a notebook is recorded as its cells ran, and running them again makes no new version', async () => {
  const cells = [
    "import { loadStudy, study, publish } from 'physiobook';",
    "const result = await study(await loadStudy('decay.json'));",
    "console.log((await publish(result, { project: 'Notebook' })).id);",
  ];
  const folder = decayStudy({ 'work.ipynb': notebookOf(...cells, ...cells.slice(1)) });
  const [id, again] = streamText(await executeNotebook(join(folder, 'work.ipynb')), 'stdout')
    .trim()
    .split('\n');
  const recorded = JSON.parse(await text(synapse(), named(await lineage(id), 'notebook.ipynb').id));
  expect([again, recorded.cells.map(({ source }) => source)]).toEqual([id, cells.slice(0, 2)]);
});

test.each([
  [
    'a path that leaves the folder',
    (record) => void (record.inputs[0].path = '../escaped'),
    /is not as Physiobook writes it/,
  ],
  [
    'a table outside its inputs',
    (record) => void (record.steps.genotypes.file = '/etc/hostname'),
    /not among its inputs/,
  ],
  [
    'code that is not among its inputs',
    (record) => void (record.steps.map.run = { source: '() => [1]' }),
    /not among its inputs/,
  ],
  ['another hash', (record) => void (record.inputs[1].sha256 = '0'), /SHA-256 differs/],
  ['no steps', (record) => void (record.steps = {}), /is damaged/],
  ['a later format', (record) => void (record.version = 2), /format version 2.*Upgrade/],
])('a record with %s is refused', async (name, change, message) => {
  const { id, folder } = await publish(await resultIn(decayStudy()), { service, project: 'Forged', name });
  const traced = await lineage(id, { service });
  const original = named(traced, 'study-record.json').id;
  const record = JSON.parse(await text(author.client, original));
  change(record);
  const forged = await author.client.storeFile(folder, 'study-record.json', Buffer.from(JSON.stringify(record)));
  const used = traced.activities[0].used.flatMap(({ file }) => (file === original ? forged.id : (file ?? [])));
  const generatedBy = (await author.client.createActivity({ name, used })).id;
  await author.client.storeFile(folder, 'results.h5', await author.client.read(id), { generatedBy });
  await expect(reproduce(folder, { service, allowCode: true })).rejects.toThrow(message);
});

test('a wrong name or token shows before the study runs', async () => {
  const cwd = folderWith({ 'long.json': oscillators(1e6) });
  const attempt = async (...flags) =>
    (await command(['study', 'long.json', '--publish', ...flags], { cwd, env: { SYNAPSE_AUTH_TOKEN: 'wrong' } }))
      .stderr;
  expect(await attempt('--project', 'a/b')).toMatch(/holds "\/"/);
  expect(await attempt('--service', service)).toMatch(/401.*physiobook login/);
  expect(await attempt('--service', 'hub')).toMatch(/"hub" names no server/);
});
