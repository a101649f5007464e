import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  fullFactorial,
  loadResult,
  loadStudy,
  morrisIndices,
  saveResult,
  study,
} from '../../kernel-helpers/lib/index.js';
import { describeProgress } from '../../kernel-helpers/lib/progress.js';
import { single } from '../support/cellml';
import { cli, folderWith, parseCsv } from '../support/files';
import { peerPython } from '../support/install';
import { CLI, NOTEBOOKS } from '../support/paths';
import { formulaStudy } from '../support/probe-study';
import { oscillators, shardFiles, startCli } from '../support/studies';

const python = (script, ...args) =>
  execFileSync(peerPython(), ['-c', script, ...args], { encoding: 'utf8', maxBuffer: 1 << 26 });

describe('HDF5', () => {
  const cwd = folderWith({
    'spring.cellml': single('x:metre=1 u=0 m:kilogram=1', 'd(x) = u', 'd(u) = -x / m'),
    'study.json': {
      model: 'spring.cellml',
      genotypes: fullFactorial(),
      map: { kind: 'monogenic', parameters: ['c/m'], relative: 1 },
      experiment: { kind: 'oscillate', end: 30 },
      phenotypes: ['period', 'amplitude'],
    },
  });

  test('is read by h5py, with units, statuses, reasons and a version', () => {
    expect(cli(['study', 'study.json', '--out', 'results.h5', '--csv', 'results.csv'], { cwd }).status).toBe(0);
    const script = `
import h5py, json, sys
file = h5py.File(sys.argv[1])
columns = {f"{group}/{name}": [data.attrs["name"], data.attrs["units"], [repr(float(x)) for x in data[:]]]
           for group in ("genotypes", "parameters", "phenotypes") for name, data in file[group].items()}
print(json.dumps({"version": int(file.attrs["format_version"]), "columns": columns, "status": file["status"][:].tolist(),
                  "failed": file["failures/individual"][:].tolist(), "reasons": list(file["failures/reason"].asstr()[:])}))`;
    const periods = parseCsv(readFileSync(join(cwd, 'results.csv'), 'utf8')).map(({ period }) =>
      String(period).toLowerCase(),
    );
    expect(JSON.parse(python(script, join(cwd, 'results.h5')))).toEqual({
      version: 1,
      columns: {
        'genotypes/c.m': ['genotype:c/m', '', ['0.0', '1.0', '2.0']],
        'parameters/c.m': ['c/m', 'kilogram', ['0.0', '1.0', '2.0']],
        'phenotypes/period': ['period', 'dimensionless', periods],
        'phenotypes/amplitude': ['amplitude', 'metre', ['nan', expect.any(String), expect.any(String)]],
      },
      status: [1, 0, 0],
      failed: [0],
      reasons: [expect.stringMatching(/^The simulation failed at time 0/)],
    });
  });

  test('comes back whole, over many blocks, and can be summarised later', async () => {
    const formula = ({ a, b }) => {
      if (a === 1 && b === 1) throw new Error('é'.repeat(400));
      return a + 2 * b;
    };
    const result = await formulaStudy({ a: 0, b: 0 }, formula, {
      genotypes: { design: 'morris', trajectories: 32_000, ranges: { a: [0, 1], b: [0, 1] } },
    });
    await saveResult(result, join(cwd, 'morris.h5'));
    const loaded = await loadResult(join(cwd, 'morris.h5'));
    expect(
      [...loaded.columns].map(({ values, ...info }) => [info, Buffer.from(values.slice().buffer).toString('base64')]),
    ).toEqual(result.columns.map(({ values, ...info }) => [info, Buffer.from(values.buffer).toString('base64')]));
    expect(loaded.failures.length).toBe(result.failures.length);
    expect(loaded.failures.at(-1)).toEqual({
      ...result.failures.at(-1),
      reason: expect.stringMatching(/failed: é{200,}$/),
    });
    expect(morrisIndices(loaded, 'y').indices).toEqual(morrisIndices(result, 'y').indices);
  });

  test('of format version 1 opens', async () => {
    const result = await loadResult(join(__dirname, 'samples', 'result-v1.h5'));
    expect(result.row(4)).toMatchObject({
      'sodium_current/g_Na': 4,
      'genotype:slow_inward_current/g_s': 1,
      apd90: expect.closeTo(284.06, 1),
    });
  });

  test('that is something else is refused', async () => {
    await expect(loadResult(join(cwd, 'study.json'))).rejects.toThrow(/not a whole HDF5 result/);
    await expect(loadResult(join(cwd, 'absent.h5'))).rejects.toThrow(/no such file/);
  });
});

describe.each([
  ['kill -9', 'SIGKILL', { status: null }],
  [
    'an interrupt',
    'SIGINT',
    { status: 130, stderr: expect.stringMatching(/stopped after \d+ of 3000 individuals. Run it again/) },
  ],
])('after %s', (_, signal, ending) => {
  test('the next run resumes, and ends with the same bytes', async () => {
    const cwd = folderWith({ 'study.json': oscillators(3000) });
    const cache = folderWith();
    const options = { cwd, env: { ...process.env, PHYSIOBOOK_CACHE: cache } };
    const outputs = (name) => ['study', 'study.json', '--workers', '2', '--out', `${name}.h5`, '--csv', `${name}.csv`];
    const { child, finished } = startCli(outputs('resumed'), options);
    await expect.poll(() => shardFiles(cache).length, { interval: 10, timeout: 60_000 }).toBeGreaterThan(5);
    child.kill(signal);
    expect(await finished).toMatchObject(ending);
    const kept = shardFiles(cache).map((path) => [path, statSync(path).ino]);
    expect(readdirSync(cwd).filter((name) => name.startsWith('resumed'))).toEqual([]);

    expect(cli(outputs('resumed'), options).status).toBe(0);
    expect(shardFiles(cache).length).toBeGreaterThan(kept.length);
    expect(kept.map(([path]) => [path, statSync(path).ino])).toEqual(kept);
    expect(cli([...outputs('whole'), '--no-cache'], options).status).toBe(0);
    for (const ending of ['h5', 'csv'])
      expect(readFileSync(join(cwd, `resumed.${ending}`)).equals(readFileSync(join(cwd, `whole.${ending}`)))).toBe(
        true,
      );
    expect(readdirSync(cwd).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

describe('progress', () => {
  test('is counted up, with the time that is left', async () => {
    const seen = [];
    await study(await loadStudy(join(NOTEBOOKS, 'studies', 'fitzhugh-nagumo.json')), {
      cache: false,
      onProgress: (progress) => seen.push(progress),
    });
    expect(seen.map(({ done }) => done)).toEqual(seen.map(({ done }) => done).toSorted((a, b) => a - b));
    expect([seen[0].secondsLeft > 0, seen.at(-1)]).toEqual([
      true,
      { done: 81, total: 81, fromCache: 0, secondsLeft: 0 },
    ]);
    expect(describeProgress({ done: 1500, total: 9000, fromCache: 500, secondsLeft: 600 })).toBe(
      '1,500 of 9,000 individuals, 500 from the cache, 10 min left',
    );
  });

  test('is a bar on a terminal', () => {
    const folder = folderWith({ 'study.json': oscillators(4000) });
    const screen = python(
      'import pty, sys; pty.spawn(sys.argv[1:])',
      process.execPath,
      CLI,
      'study',
      join(folder, 'study.json'),
      '--csv',
      join(folder, 'out.csv'),
    );
    expect(screen).toMatch(/\r\[#*-+\] [\d,]+ of 4,000 individuals, \d+ s left[^]*\[#{20}\] 4,000 of 4,000/);
  });
});

test('--summary writes the indices that suit the design', () => {
  const cwd = folderWith({
    'study.json': {
      ...oscillators(1),
      genotypes: {
        design: 'morris',
        trajectories: 4,
        ranges: { 'membrane/a': [0.1, 0.3], 'membrane/theta': [0.04, 0.12] },
      },
    },
  });
  expect(cli(['study', 'study.json', '--summary', 'summary.json'], { cwd })).toMatchObject({ status: 0, stdout: '' });
  const [period] = JSON.parse(readFileSync(join(cwd, 'summary.json'), 'utf8'));
  expect(period).toMatchObject({
    kind: 'morris',
    phenotype: 'period',
    used: 4,
    indices: [{ parameter: 'membrane/theta' }, { parameter: 'membrane/a' }],
  });
});
