import { expect, test } from 'vitest';
import { loadMesh, solve } from '../../kernel-helpers/lib/index.js';
import { single } from '../support/cellml';
import { NAGUMO, frontSpeed, largestError, strip } from '../support/fields';
import { modelFile, relativeError } from '../support/files';
import { bundledModel } from '../support/paths';

const speedOf = async (problem) => (await solve(problem)).phenotypes.conductionVelocity;
const PASSIVE = single('V=0 i_stim=0', 'd(V) = i_stim');

test('the conduction velocity converges to the closed form at second order', async () => {
  const errors = [];
  for (const elements of [40, 80, 160])
    errors.push(relativeError(await speedOf(strip(elements, { step: 0.8 / elements })), frontSpeed(1)));
  expect(errors[0] / errors[1]).toBeGreaterThan(3);
  expect(errors[1] / errors[2]).toBeGreaterThan(3);
  expect(errors[2]).toBeLessThan(0.003);
});

test.each([
  [0, 1],
  [90, 0.25],
])('with fibres at %d°, a front sees a diffusivity of %d', async (angle, diffusivity) => {
  const speed = await speedOf(strip(240, { conductivity: { along: 2, across: 0.5, angle }, end: 20 }));
  expect(relativeError(speed, frontSpeed(diffusivity))).toBeLessThan(0.005);
});

test('a spot spreads along slanted fibres: its covariance grows by 2Dt', async () => {
  const solution = await solve(
    strip(1, {
      mesh: { kind: 'sheet', size: [20, 20], elements: [40, 40] },
      cells: [{ model: modelFile(PASSIVE), set: { 'c/V': 'exp(-((x - 10) ** 2 + (y - 10) ** 2))' } }],
      conductivity: { along: 2, across: 0.5, angle: 30 },
      stimuli: [],
      end: 1,
    }),
  );
  const [x, y, V] = ['x', 'y', 'V'].map((name) => solution.column(name));
  const moment = V.reduce((sum, v, i) => sum + v * (x[i] - 10) * (y[i] - 10), 0) / V.reduce((sum, v) => sum + v);
  expect(moment).toBeCloseTo(2 * (1 - 0.25) * Math.sin(Math.PI / 6) * Math.cos(Math.PI / 6), 6);
});

test('pulses that do not fit the steps give their whole charge, and overlapping ones add', async () => {
  const stimuli = [
    { where: 'x >= 0', amplitude: 3, start: 0.013, duration: 0.0271, period: 0.31 },
    { where: 'y >= 0', amplitude: -1, duration: 0.05 },
  ];
  const solution = await solve(strip(3, { cells: [{ model: modelFile(PASSIVE) }], stimuli, end: 0.9, step: 0.1 }));
  expect(largestError(solution.column('V'), () => 3 * 3 * 0.0271 - 0.05)).toBeLessThan(1e-12);
  expect([...solution.column('activation')]).toEqual(new Array(8).fill(NaN));
});

test('a second model blocks the wave, and logged variables have frames', async () => {
  const cells = [
    { model: modelFile(NAGUMO) },
    { model: modelFile(single('V=0 i_stim=0 w', 'w = 2 * V', 'd(V) = i_stim - 20 * V')), where: 'x > 10' },
  ];
  const solution = await solve(strip(80, { cells, log: ['c/w'], frames: 4 }));
  const [x, activation] = [solution.column('x'), solution.column('activation')];
  expect(x.every((at, node) => Number.isNaN(activation[node]) === at > 10 || (at > 9 && at <= 10))).toBe(true);
  expect(solution.times).toEqual([0, 3, 6, 9, 12]);
  expect(solution.trace(43).column('c/w')).toEqual(
    solution
      .trace(43)
      .column('V')
      .map((v) => 2 * v),
  );
  expect(solution.frame(4, 'c/w')[0]).toBeNaN();
});

test('threads change no bit, and frames that went to disk come back', async () => {
  const problem = strip(1, { mesh: { kind: 'sheet', size: [20, 20], elements: [100, 100] }, end: 2.5, frames: 250 });
  const [one, three] = [await solve(problem, { workers: 1 }), await solve(problem, { workers: 3 })];
  expect(three.frames.sha256).toBe(one.frames.sha256);
  expect(three.frames.descriptor).toBeDefined();
  expect(three.frame(250, 'V')).toEqual(one.column('V'));
  expect(three.trace(15).column('V').at(-1)).toBe(one.column('V')[14]);
});

test('an unstable step, an inverted element and a mesh that is too large each name the place or the limit', async () => {
  const cells = [{ model: bundledModel('beeler_reuter_1977') }];
  await expect(
    solve(strip(10, { cells, step: 5, cellStep: 5, end: 100, stimuli: [{ where: [3], amplitude: 90, duration: 5 }] })),
  ).rejects.toThrow(/step of 5 ms is unstable: at \d+ ms, the voltage of node \d+ at \(.*Shorten/);
  const mesh = loadMesh({ kind: 'sheet', size: [4, 1], elements: [4, 1] });
  mesh.coordinates[3 * 2] = 0.2;
  await expect(solve(strip(1, { mesh }))).rejects.toThrow(/element 2 near \(.*\) is inverted/);
  await expect(solve(strip(1e6))).rejects.toThrow(/2000002 nodes, and the limit is 1100000/);
});

test('the default step follows the upstroke, so a cell with a steep one is right too', async () => {
  const problem = strip(100, {
    mesh: { kind: 'sheet', size: [5, 0.05], elements: [100, 1] },
    cells: [{ model: bundledModel('beeler_reuter_1977'), set: { 'sodium_current/g_Na': 200 } }],
    conductivity: 0.2,
    stimuli: [{ where: 'x <= 1', amplitude: 200, duration: 0.5 }],
    threshold: 0,
    end: 5,
    frames: 10_000,
  });
  const solution = await solve(problem);
  expect(solution.times[1]).toBeLessThan(0.005);
  expect(
    relativeError(solution.phenotypes.conductionVelocity, await speedOf({ ...problem, step: 0.0004 })),
  ).toBeLessThan(0.002);
});

test('a cell without a stimulus can stand in a sheet, but cannot be stimulated', async () => {
  const cells = [{ model: modelFile(single('V=0', 'd(V) = 1')), voltage: 'c/V' }];
  expect((await solve(strip(2, { cells, stimuli: [], end: 1 }))).column('activation')[0]).toBeCloseTo(0.5, 10);
  await expect(solve(strip(2, { cells }))).rejects.toThrow(
    /cells\[0\]: node 1 at .* is stimulated.*Name it with "stimulus"/,
  );
});

test('a value for the stimulus variable is refused, not ignored', async () => {
  const cells = [{ model: modelFile(NAGUMO), set: { 'c/i_stim': 1 } }];
  await expect(solve(strip(2, { cells }))).rejects.toThrow(/cells\[0\]: its stimulus variable is set/);
});
