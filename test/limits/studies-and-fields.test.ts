import { expect, test } from 'vitest';
import { single } from '../support/cellml';
import { cube, fork, strip } from '../support/fields';
import { capped, cappedScript, expectEnd, repeat } from './capped';

const DECAY = { 'model.cellml': single(`x=1 ${repeat(20, (i) => `k${i}=1 `)}`, 'd(x) = -k0 * x') };
const studyOf = (genotypes, loci = 1) => ({
  ...DECAY,
  'study.json': {
    model: 'model.cellml',
    genotypes,
    map: { kind: 'monogenic', parameters: Array.from({ length: loci }, (_, i) => `c/k${i}`) },
    experiment: { kind: 'oscillate', end: 1 },
    phenotypes: ['peak'],
  },
});
const STUDY = ['study', 'study.json'];
const random = (count) => studyOf({ design: 'random', count });

test.each([
  ['2^31 individuals', STUDY, random(2 ** 31 + 1), /limit is 2\^31/],
  ['2^31 individuals of a factorial', STUDY, studyOf({ design: 'full-factorial' }, 20), /limit is 2\^31/],
  ['5e8 values in memory', [...STUDY, '--summary', 'out.json'], random(2e8), /too many to hold in memory.*--out/],
  ['1,024 workers', [...STUDY, '--workers', '1025'], random(1), /from 1 to 1024/],
  [
    '32 MB of genotypes',
    STUDY,
    { ...studyOf({ design: 'table', file: 'g.csv' }), 'g.csv': 'k0\n'.padEnd(2 ** 25 + 1, '1\n') },
    /limit of 32 MB/,
  ],
  ['32 MB of a study file', STUDY, { 'study.json': '{}'.padEnd(2 ** 25 + 1) }, /limit of 32 MB/],
  ['1e8 values of a trace', ['simulate', 'model.cellml', '--end', '1', '--points', '1e8'], DECAY, /points/],
  [
    '2e9 units of work',
    ['simulate', 'model.cellml', '--end', '1e9', '--points', '2'],
    { 'model.cellml': single('x=1 y=0', 'd(x) = 1000 * y', 'd(y) = -1000 * x') },
    /steps/,
  ],
])('more than %s is refused', async (_, args, files, message) => expectEnd(await capped(args, files), 1, message));

test('a table of genotypes of 32 MB is read', async () => {
  const row = `${'1,'.repeat(19)}2\n`;
  const rows = Math.floor((2 ** 25 - 100) / row.length);
  const loci = Array.from({ length: 20 }, (_, i) => `k${i}`);
  const code = `let sum = 0; for (const doses of pb.genotypesOf(pb.genotypeTable('g.csv'), ${JSON.stringify(loci)})) sum += doses[19]; console.log(sum / 2);`;
  expectEnd(await cappedScript(code, { 'g.csv': `${loci}\n${row.repeat(rows)}` }), 0, new RegExp(`^${rows}\n`));
});

test('a rate function may have eight ifs, and no more', async () => {
  const code = (count) =>
    `pb.rateModel({ states: { x: 1 }, rates: ({ x }) => { let sum = 0; ${repeat(count, (i) => `if (x > ${i}) sum -= 1;`)} return { x: sum }; } }); console.log('made');`;
  expectEnd(await cappedScript(code(8)), 0, /made/);
  expectEnd(await cappedScript(code(9)), 1, /8/);
});

test('a gene may have ten regulators, and no more', async () => {
  const code = (genes) =>
    `console.log(pb.sigmoidNetwork({ adjacency: Array(${genes}).fill(Array(${genes}).fill(1)) }).states.length)`;
  expectEnd(await cappedScript(code(10)), 0, /^20\n/);
  expectEnd(await cappedScript(code(11)), 1, /limit of 10 regulators/);
});

const sheet = (...elements) => ({ mesh: { kind: 'sheet', size: [20, 1], elements } });
const manyStates = single(
  `V=0 i_stim=0 ${repeat(300, (i) => `s${i}=0 `)}`,
  'd(V) = i_stim - V',
  ...Array.from({ length: 300 }, (_, i) => `d(s${i}) = V`),
);

test.each([
  ['1,100,000 nodes', () => strip(1, sheet(1000, 1099)), /limit is 1100000/],
  ['1,000,000 grid points', () => fork({ spacing: 1e-4 }), /limit of 1000000 points/],
  ['10,000 frames', () => strip(1, { frames: 10_001 }), /frames: .*10000/],
  [
    '2 GB of states',
    () => strip(1, { ...sheet(499_999, 1), cells: [{ model: 'big.cellml', voltage: 'c/V' }] }),
    /limit of 2 GB/,
  ],
  [
    '1.8 GB of factors',
    () => cube(1.1, { mesh: { kind: 'block', size: [1, 1, 1], elements: [22, 22, 22] } }),
    /limit of 1.8 GB/,
  ],
])('a problem of more than %s is refused', async (_, problem, message) => {
  const files = { 'problem.json': problem(), 'big.cellml': manyStates };
  expectEnd(await capped(['solve', 'problem.json', '--workers', '1'], files), 1, message);
});

test('a mesh may have 1,100,000 nodes, and a solution 10,000 frames', async () => {
  const code = `console.log(pb.loadMesh(${JSON.stringify(sheet(999, 1099).mesh)}).nodes.length, (await pb.solve(${JSON.stringify(strip(4, { frames: 10_000, step: 0.001 }))})).times.length)`;
  expectEnd(await cappedScript(code), 0, /^1100000 10001\n/);
});

test('a curated folder may have 20,000 files, and no more', async () => {
  const files = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i % 20}/${i}.txt`, '']));
  expectEnd(await capped(['manifest', 'init'], files(20_000)), 0, /lists 20000 files/);
  expectEnd(await capped(['manifest', 'init'], files(20_001)), 1, /limit of 20000 files/);
});

test('a manifest may list files 50 folders deep, and no deeper', async () => {
  const at = (depth) => ({ [`${'a/'.repeat(depth - 1)}notes.txt`]: '' });
  const code = "console.log((await (await pb.createManifest('.')).outline()).problems)";
  expectEnd(await cappedScript(code, at(50)), 0, /^\[\]/);
  expectEnd(await cappedScript(code, at(51)), 0, /more than 50 folders deep/);
});

test('an output holds 600,000 values and 100 × 100 elements of a solution', async () => {
  const code = `const { fieldWidget } = require(${JSON.stringify(require.resolve('../../kernel-helpers/lib/notebook/widgets.js'))});
    const [{ outline, values }] = Object.values(fieldWidget(await pb.solve(${JSON.stringify(strip(1, { ...sheet(150, 150), end: 1 }))})));
    const unpack = (text) => require('zlib').gunzipSync(Buffer.from(text, 'base64'));
    console.log(JSON.stringify([JSON.parse(unpack(outline)).mesh.elements.length, JSON.parse(unpack(outline)).isThinned, unpack(values).length / 4]));`;
  const { stdout, stderr } = await cappedScript(code);
  const [elements, isThinned, values] = JSON.parse(stdout || JSON.stringify([stderr]));
  expect([elements, isThinned, values > 550_000 && values <= 600_000]).toEqual([10_000, true, true]);
});
