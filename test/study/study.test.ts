import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { ENGINE_VERSION } from '../../kernel-helpers/lib/engine/version.js';
import {
  fullFactorial,
  loadModel,
  loadStudy,
  monogenic,
  oscillate,
  pace,
  runExperiment,
  study,
} from '../../kernel-helpers/lib/index.js';
import { single } from '../support/cellml';
import { folderWith, load } from '../support/files';
import { NOTEBOOKS, bundledModel } from '../support/paths';

const FRESH = { cache: false, workers: 1 };
const csv = (result) => [...result.csvLines()].join('');

const springStudy = async (map, extra = {}) => ({
  model: await load(single('x=1 u=0 k=4 m=1', 'd(x) = u', 'd(u) = -k * x / m')),
  genotypes: fullFactorial(),
  map,
  experiment: oscillate({ end: 30 }),
  phenotypes: ['period', 'amplitude'],
  ...extra,
});

describe('a full factorial with the monogenic map', () => {
  test('has every genotype, with the last locus changing fastest', async () => {
    const result = await study(await springStudy(monogenic(['c/k', 'c/m'])), FRESH);
    expect([...result.column('genotype:c/k')]).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2]);
    expect([...result.column('c/k')]).toEqual([2, 2, 2, 4, 4, 4, 6, 6, 6]);
    expect([...result.column('c/m')]).toEqual([0.5, 1, 1.5, 0.5, 1, 1.5, 0.5, 1, 1.5]);
    for (const row of result.rows())
      expect(row.period).toBeCloseTo(2 * Math.PI * Math.sqrt(row['c/m'] / row['c/k']), 5);
  });

  test('varies absolutely, around shared values, and initial values too', async () => {
    const result = await study(await springStudy(monogenic(['c/x'], { absolute: 0.25 }), { set: { 'c/x': 2 } }), FRESH);
    result.column('amplitude').forEach((amplitude, i) => expect(amplitude).toBeCloseTo([3.5, 4, 4.5][i], 5));
  });

  test.each([
    [monogenic(['c/kk']), {}, /no variable "c\/kk".*Did you mean c\/k/],
    [monogenic(['c/t']), {}, /c\/t is the time/],
    [monogenic(['c/k', 'c/k']), {}, /same variable/],
    [monogenic(['c/k'], { absolute: [1, 2] }), {}, /map.absolute has 2 numbers for 1/],
    [monogenic(['c/k']), { phenotypes: ['perod'] }, /does not measure "perod". Did you mean period/],
    [
      monogenic(['c/k']),
      { experiment: { kind: 'oscillate', ned: 3 } },
      /experiment.end: this field is missing[^]*experiment.ned: there is no such field/,
    ],
    [monogenic(['c/k']), { model: Promise.resolve() }, /await loadModel/],
  ])('is refused before anything runs when it is wrong (%#)', async (map, extra, message) => {
    await expect(study(await springStudy(map, extra), FRESH)).rejects.toThrow(message);
  });
});

describe("an individual's bits", () => {
  const loci = [
    'sodium_current/g_Na',
    'slow_inward_current/g_s',
    'time_independent_outward_current/A_K1',
    'stimulus/period',
  ];
  const heart = async (parameters) => ({
    model: await loadModel(bundledModel('beeler_reuter_1977')),
    genotypes: fullFactorial(),
    map: monogenic(parameters, { relative: 0.3 }),
    experiment: pace({ beats: 3 }),
    phenotypes: ['apd90', 'peak'],
  });

  test('do not depend on the number of workers', async () => {
    const results = [];
    for (const workers of [1, 2, 3]) results.push(csv(await study(await heart(loci), { cache: false, workers })));
    expect(new Set(results).size).toBe(1);
  });

  test('do not depend on its lane, its neighbour or what else is varied', async () => {
    const whole = await heart(loci);
    const rows = (await study(whole, FRESH)).rows();
    const sameIndividual = (row) =>
      rows.find((other) => loci.every((id) => other[`genotype:${id}`] === (row[`genotype:${id}`] ?? 1)));
    for (const parameters of [loci.toReversed(), loci.slice(1, 3)]) {
      for (const row of (await study(await heart(parameters), FRESH)).rows())
        expect(sameIndividual(row)).toMatchObject(row);
    }
    const set = Object.fromEntries(loci.map((id) => [id, rows[17][id]]));
    expect(rows[17]).toMatchObject(runExperiment(whole.model, whole.experiment, { set }).phenotypes);
  });

  test('do not depend on who used a table before', async () => {
    const content = single(
      'V:volt=0.01 w=0 k=0.02 half=0.001',
      'd(V) = -0.02 * w',
      'd(w) = exp(V / k) - exp(-V / k) + 0.1 / (1 + exp((half - V) / 1e-4))',
    );
    const spec = {
      model: await load(content),
      genotypes: fullFactorial(),
      map: monogenic(['c/k', 'c/half', 'c/w']),
      experiment: oscillate({ end: 20 }),
      phenotypes: ['period'],
    };
    for (const { period, ...row } of (await study(spec, FRESH)).rows()) {
      const set = { 'c/k': row['c/k'], 'c/half': row['c/half'] };
      expect(period).toBeGreaterThan(1);
      expect(runExperiment(await load(content), spec.experiment, { set }).phenotypes.period).toBe(period);
    }
  });

  test('do not depend on a neighbour that fails', async () => {
    const spec = await springStudy(monogenic(['c/k', 'c/m'], { relative: 1 }));
    const result = await study(spec, { cache: false, workers: 2 });
    expect(result.failures.map(({ individual }) => individual)).toEqual([0, 3, 6]);
    expect(result.failures[1].reason).toMatch(/at time 0: the rate of c\/u/);
    result.rows().forEach((row, i) => {
      const set = { 'c/k': row['c/k'], 'c/m': row['c/m'] };
      expect(row.period).toBe(
        i % 3 === 0 ? NaN : runExperiment(spec.model, spec.experiment, { set }).phenotypes.period,
      );
    });
  });

  // Not a test of correctness. If it fails, cached results are stale: raise ENGINE_VERSION, then record the new hash.
  test('change only with the version of the engine', async () => {
    const hash = createHash('sha256');
    for (const name of ['beeler-reuter', 'fitzhugh-nagumo'])
      hash.update(csv(await study(await loadStudy(join(NOTEBOOKS, 'studies', `${name}.json`)), FRESH)));
    expect({ [ENGINE_VERSION]: hash.digest('hex').slice(0, 16) }).toEqual({ 1: '8397c31eae278c0f' });
  });
});

describe('the cache', () => {
  beforeEach(() => void (process.env.PHYSIOBOOK_CACHE = folderWith()));

  async function counted(spec, options = {}) {
    let last;
    const result = await study(spec, { workers: 1, onProgress: (progress) => (last = progress), ...options });
    return { text: csv(result), computed: last.done - last.fromCache };
  }

  test('spares a second run all work, unless it is turned off', async () => {
    const spec = await springStudy(monogenic(['c/k', 'c/m']));
    const first = await counted(spec);
    expect(first.computed).toBe(9);
    expect(await counted(await springStudy(monogenic(['c/k', 'c/m'])), { workers: 2 })).toEqual({
      ...first,
      computed: 0,
    });
    expect(await counted(spec, { cache: false })).toEqual(first);
  });

  test('is not used once the model or the study differs', async () => {
    const spec = await springStudy(monogenic(['c/k']));
    await counted(spec);
    expect((await counted({ ...spec, experiment: oscillate({ end: 31 }) })).computed).toBe(3);
    expect(
      (await counted({ ...spec, model: await load(single('x=1 u=0 k=4 m=1', 'd(x) = u', 'd(u) = -k * x / m / 2')) }))
        .computed,
    ).toBe(3);
  });

  test('computes a damaged shard again', async () => {
    const spec = await springStudy(monogenic(['c/k', 'c/m']));
    const first = await counted(spec);
    const studies = join(process.env.PHYSIOBOOK_CACHE, 'studies');
    const shard = join(studies, readdirSync(studies)[0], '1.shard');
    writeFileSync(shard, readFileSync(shard).fill(7, 60, 61));
    expect(await counted(spec)).toEqual({ ...first, computed: 2 });
  });
});
