import { cpSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as pb from '../../kernel-helpers/lib/index.js';
import { cli, folderWith, parseCsv } from '../support/files';
import { NOTEBOOKS, bundledModel } from '../support/paths';
import { EXAMPLE_PLUGIN, addExampleSteps } from '../support/plugins';

const DECAY = {
  kind: 'rates',
  states: { x: 1 },
  parameters: { k: 1 },
  rates: { source: '({ x }, { k }) => ({ x: -k * x })' },
};
const { id: K } = pb.rateModel(DECAY).parameters[0];
const STEPS = `export default {
  maps: { doubling: {
    options: { of: { type: 'string' } },
    prepare: ({ of }) => ({ loci: ['gene'], parameters: [of], valuesFor: ([dose], [own]) => [own * 2 ** dose] }),
  } },
  experiments: { wait: {
    options: { until: { type: 'number', exclusiveMinimum: 0, default: 1 }, most: { type: 'number', default: 9 } },
    prepare: ({ until, most }) => ({
      units: { left: 'mole' },
      run({ simulate, parameters }) {
        if (Object.values(parameters)[0] > most) throw new Error('too fast');
        const trace = simulate({ end: until, points: 3 });
        return { trace, phenotypes: { left: trace.variables[0].values[2] } };
      },
    }),
  } },
  phenotypes: { halfway: { prepare: () => ({ units: 'mole', measure: (trace) => trace.variables[0].values[1] }) } },
};`;
const STUDY = {
  plugins: ['@lab/decay'],
  model: DECAY,
  genotypes: { design: 'full-factorial' },
  map: { kind: 'doubling', of: K },
  experiment: { kind: 'wait', until: 0.5 },
  phenotypes: ['halfway', 'left'],
};
const packageOf = (name, steps, version = '1.0.0') => ({
  [`node_modules/${name}/package.json`]: { name, version, physiobook: { steps: 'steps.js' } },
  [`node_modules/${name}/steps.js`]: steps,
});
const project = (changes = {}, files = {}) =>
  folderWith({ ...packageOf('@lab/decay', STEPS), 'studies/study.json': { ...STUDY, ...changes }, ...files });
const run = (folder, ...flags) => cli(['study', join(folder, 'studies/study.json'), ...flags]);
const cached = () => readdirSync(join(process.env.PHYSIOBOOK_CACHE, 'studies')).length;

test("a study file names a plugin's map, experiment and phenotype, on any number of threads", async () => {
  const folder = project();
  const { stdout, stderr } = run(folder);
  const rows = parseCsv(stdout);
  expect(
    rows.map((row) => row[K]),
    stderr,
  ).toEqual([1, 2, 4]);
  for (const row of rows) {
    expect(row.left).toBeCloseTo(Math.exp(-row[K] * 0.5), 6);
    expect(row.halfway).toBeCloseTo(Math.exp(-row[K] * 0.25), 6);
  }
  const many = {
    ...(await pb.loadStudy(join(folder, 'studies/study.json'))),
    genotypes: pb.randomGenotypes({ count: 200 }),
  };
  const [one, two] = [
    await pb.study(many, { workers: 1, cache: false }),
    await pb.study(many, { workers: 2, cache: false }),
  ];
  expect([two.columns, one.columns.at(-1).units]).toEqual([one.columns, 'mole']);
});

test('its version and its code are in the cache key, and its place is not', () => {
  run(project());
  const before = cached();
  run(project());
  expect(cached()).toBe(before);
  run(project({}, packageOf('@lab/decay', STEPS, '1.0.1')));
  expect(cached()).toBe(before + 1);
  expect(parseCsv(run(project({}, packageOf('@lab/decay', STEPS.replace('2 **', '3 **')))).stdout)[2][K]).toBe(9);
});

test('its version is in the provenance, and the result is reproduced without the package, once that is allowed', async () => {
  const folder = project();
  const id = run(folder, '--publish').stdout.trim();
  rmSync(folder, { recursive: true });
  const [{ used }] = (await pb.lineage(id)).activities;
  expect(used).toContainEqual({ wasExecuted: true, url: 'pkg:npm/%40lab/decay@1.0.0', name: '@lab/decay 1.0.0' });
  await expect(pb.reproduce(id)).rejects.toThrow(/own code.*plugin .*decay/);
  expect(await pb.reproduce(id, { allowCode: true })).toMatchObject({ isIdentical: true, notes: [] });
});

test('an error in its experiment fails that individual alone, and names the plugin', () => {
  const { stdout, status } = run(project({ experiment: { kind: 'wait', most: 3 } }));
  expect([
    status,
    ...stdout
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.replace(/.*,/, '').trim()),
  ]).toEqual([0, 'ok', 'ok', 'The experiment wait of @lab/decay 1.0.0 failed: too fast']);
});

const faulty = (from, to) => packageOf('@lab/decay', STEPS.replace(from, to));

test.each([
  [{ plugins: ['absent'] }, {}, /the package absent is not installed. Install it/],
  [{ plugins: ['./nowhere'] }, {}, /nowhere has no package.json/],
  [{ plugins: 'one' }, {}, /study.json: plugins: expected array/],
  [
    { plugins: ['plain'] },
    { 'node_modules/plain/package.json': { name: 'plain', version: '1' } },
    /plain has no steps/,
  ],
  [{ plugins: undefined }, {}, /map.kind: .*list that in the study's "plugins"/],
  [{ plugins: ['@lab/decay', 'other'] }, packageOf('other', STEPS), /@lab.decay and other both have "doubling"/],
  [{ experiment: { kind: 'wiat' } }, {}, /no experiment "wiat". Did you mean wait/],
  [{ experiment: { kind: 'wait', untill: 1 } }, {}, /experiment.untill: there is no such field.*until/],
  [{ experiment: { kind: 'wait', until: -1 } }, {}, /experiment.until: .*>0/],
  [{ map: { kind: 'doubling' } }, {}, /map.of: this field is missing/],
  [{ phenotypes: ['lift'] }, {}, /"wait" does not measure "lift".*left/],
  [{ cluster: 'cloud' }, {}, /no scheduler "cloud".*slurm/],
  [{}, faulty('maps:', 'mpas:'), /decay 1.0.0 has a fault in its default export: mpas/],
  [{}, faulty('own * 2 ** dose', 'NaN'), /The map doubling of @lab.decay 1.0.0 returned \[NaN\]/],
  [{}, faulty('run({', 'async run({'), /returns a promise/],
  [{}, faulty('return { trace,', 'return {'), /gives no trace to measure halfway on/],
  [{}, faulty("units: 'mole', ", ''), /halfway .* fault in what "prepare" returns: units/],
])('%j is refused with its cause (%#)', async (changes, files, message) => {
  const outcome = pb
    .loadStudy(join(project(changes, files), 'studies/study.json'))
    .then((study) => pb.study(study, { cache: false }))
    .then(
      ({ failures }) => failures[0]?.reason,
      (error) => error instanceof pb.PhysiobookError && error.message,
    );
  expect(await outcome).toMatch(message);
});

test("the example's study runs on its own scheduler, and agrees with the built-in steps", async () => {
  const cwd = folderWith({ 'study.json': readFileSync(join(EXAMPLE_PLUGIN, 'study.json')) });
  cpSync(join(NOTEBOOKS, 'models'), join(cwd, 'models'), { recursive: true });
  addExampleSteps(cwd);
  const onCluster = cli(['study', 'study.json', '--cluster-dir', 'job'], { cwd });
  expect(readdirSync(join(cwd, 'job'), { recursive: true }).join(), onCluster.stderr).toMatch(/task-0\.log/);
  expect(cli(['study', 'study.json', '--no-cluster'], { cwd }).stdout).toBe(onCluster.stdout);
  const [model, id] = [await pb.loadModel(bundledModel('beeler_reuter_1977')), 'slow_inward_current/g_s'];
  const apd = (value) => pb.runExperiment(model, pb.pace({ beats: 1 }), { set: { [id]: value } }).phenotypes.apd90;
  const high = parseCsv(onCluster.stdout)[2];
  expect([high[id], high.apd90Ratio]).toEqual([1.25 * model.variable(id).value, apd(high[id] / 2) / apd(high[id])]);
});

test("a plugin's phenotype takes options, and stands beside those of a built-in experiment", async () => {
  const folder = folderWith();
  addExampleSteps(folder);
  const model = pb.rateModel(DECAY);
  const result = await pb.study({
    plugins: [join(folder, 'node_modules', 'physiobook-example')],
    model,
    genotypes: pb.sweep({ [K]: [2] }),
    experiment: pb.oscillate({ end: 1 }),
    phenotypes: ['amplitude', pb.pluginStep('mean', { variable: model.states[0].id })],
  });
  expect(result.column('mean')[0]).toBeCloseTo((1 - Math.exp(-2)) / 2, 3);
});
