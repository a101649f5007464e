import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  inField,
  lineage,
  loadModel,
  publish,
  reproduce,
  solve,
  study,
  sweep,
  synapse,
} from '../../kernel-helpers/lib/index.js';
import { NAGUMO, cube, fork, frontSpeed, part, strip } from '../support/fields';
import { cli, folderWith, load, parseCsv, relativeError } from '../support/files';
import { command } from '../support/hub';
import { CLI } from '../support/paths';

const inFolder = (changes = {}) =>
  folderWith({
    'cells/nagumo.cellml': NAGUMO,
    'strip.json': strip(20, { cells: [{ model: 'cells/nagumo.cellml' }], end: 5, ...changes }),
  });

test('the command writes a row for each node, with the bits that the library gives', async () => {
  const folder = inFolder();
  const { status, stderr } = cli(['solve', join(folder, 'strip.json'), '--csv', join(folder, 'out.csv')]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('conductionVelocity: ')]);
  const rows = parseCsv(readFileSync(join(folder, 'out.csv'), 'utf8'));
  const solution = await solve(strip(20, { end: 5 }));
  expect(rows.map(({ node }) => node)).toEqual(solution.mesh.nodes);
  expect(rows.map(({ V }) => V)).toEqual([...solution.column('V')]);
});

test.each([
  [{ conductivty: 1 }, /strip.json: conductivty: there is no such field.*conductivity/],
  [{ mesh: { kind: 'sheet', size: [1, 1], elements: [0, 1] } }, /mesh.elements\[0\]/],
  [{ mesh: cube(1).mesh }, /it has triquadratic hexahedra. Give this problem bilinear/],
  [{ version: 2 }, /upgrade Physiobook/],
  [{ cells: [{}] }, /cells\[0\]: the model is missing/],
])('a faulty file is explained, and leaves no output: %j', (changes, message) => {
  const cwd = inFolder(changes);
  const { status, stderr } = cli(['solve', 'strip.json', '--csv', 'out.csv'], { cwd });
  expect([status, stderr, readdirSync(cwd)]).toEqual([1, expect.stringMatching(message), ['cells', 'strip.json']]);
});

test('it reports progress, and a signal stops it', async () => {
  const [seen, stop] = [[], new AbortController()];
  await solve(fork({ beats: 1 }), { onProgress: ({ done }) => seen.push(done) });
  expect([seen.length > 50, seen.at(-1), seen]).toEqual([true, 100, seen.toSorted((a, b) => a - b)]);
  const onProgress = ({ done }) => done >= 25 && stop.abort();
  await expect(solve(cube(1.4), { signal: stop.signal, onProgress })).rejects.toThrow('interrupted at 25%');
});

test('Ctrl-C stops the command and its threads, and leaves no output', async () => {
  const cwd = inFolder({ mesh: { kind: 'sheet', size: [20, 20], elements: [60, 60] }, end: 1000 });
  const child = spawn(process.execPath, [CLI, 'solve', 'strip.json', '--csv', 'out.csv', '--workers', '2'], { cwd });
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect([(await once(child, 'exit'))[0], readdirSync(cwd)]).toEqual([130, ['cells', 'strip.json']]);
});

test('conduction velocity is a phenotype, and an individual that fails is reported', async () => {
  const result = await study({
    model: await load(NAGUMO),
    genotypes: sweep({ 'c/k': [2, 4, 1e6] }),
    experiment: inField(strip(160, { cells: [{ set: { 'c/k': '2 * value' } }], end: 16 })),
    phenotypes: ['conductionVelocity'],
  });
  [4, 8].forEach((k, row) =>
    expect(relativeError(result.column('conductionVelocity')[row], frontSpeed(1, k))).toBeLessThan(0.005),
  );
  expect(result.failures).toEqual([{ individual: 2, reason: expect.stringMatching(/unstable.*node/) }]);
});

test('a study refuses a problem in which the individual would change nothing', async () => {
  const model = await load(NAGUMO);
  const run = (cells, phenotypes = ['conductionVelocity']) =>
    study({ model, genotypes: sweep({ 'c/k': [2] }), experiment: inField(strip(4, { cells })), phenotypes });
  await expect(run([{ model }])).rejects.toThrow(/the individual is nowhere/);
  await expect(run([{ set: { 'c/k': 3 } }])).rejects.toThrow(/the study sets c\/k too/);
  await expect(run([{}], ['velocity'])).rejects.toThrow(/does not measure "velocity"/);
});

test('a study file with a field problem runs on workers, and is reproduced without its files', async () => {
  const materials = [{}, { model: 'other.cellml', where: [2] }];
  const cwd = folderWith({
    'other.cellml': readFileSync(part('demiray_1972')),
    'study.json': {
      model: part('mooney_rivlin'),
      genotypes: { design: 'sweep', values: { 'law/c1': [1, 2, 3] } },
      experiment: { kind: 'field', problem: cube(1.1, { materials, loadSteps: 1 }) },
      phenotypes: ['forceZ@1'],
    },
  });
  const { stdout, stderr } = await command(['study', 'study.json', '--publish', '--workers', '2', '--csv', 'out.csv'], {
    cwd,
  });
  expect(stderr).toContain('Published');
  rmSync(cwd, { recursive: true });
  expect(await reproduce(stdout.trim())).toMatchObject({ isIdentical: true });
});

test('a solution is published with its inputs, once, and reproduced without its files', async () => {
  const cwd = inFolder();
  const first = await command(['solve', 'strip.json', '--publish'], { cwd });
  const second = await command(['solve', 'strip.json', '--publish'], { cwd });
  expect([first.stdout, second.stderr]).toEqual([second.stdout, expect.stringContaining('Unchanged')]);
  rmSync(cwd, { recursive: true });
  const id = first.stdout.trim();
  expect((await lineage(id)).files.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['solution.csv', 'solution.vtu', 'nagumo.cellml', 'strip.json']),
  );
  expect((await command(['reproduce', id])).stdout).toContain('the bits are identical');
});

test('a reproduction says which column of a solution differs', async () => {
  const outlets = [{ model: await loadModel(part('windkessel')) }];
  const { id, folder, activity } = await publish(await solve(fork({ beats: 1, outlets })));
  const table = Buffer.from(await synapse().read(id, 1e6)).toString();
  const changed = await synapse().storeFile(
    folder,
    'solution.csv',
    Buffer.from(table.replace('\n2,0,100', '\n2,0,101')),
    { generatedBy: activity },
  );
  expect((await reproduce(changed.id)).differences).toEqual([
    'y differs in 1 of 9 rows, by up to 1. Row 1 was 101, and is now 100.',
  ]);
});
