import { expect, test } from 'vitest';
import { cubicSpline, waveformOf } from '../../kernel-helpers/lib/fields/arteries/spline.js';
import { loadMesh, solve } from '../../kernel-helpers/lib/index.js';
import { single } from '../support/cellml';
import { fork, part, vessel } from '../support/fields';
import { modelFile, relativeError } from '../support/files';

const MMHG = 133.322387415;
/** Moens and Korteweg's speed with a Poisson ratio of a half, in m/s or mm/ms. */
const waveSpeed = (radius) => Math.sqrt((2 * 4e5 * 1) / (3 * 1050 * radius));
const admittance = (radius) => (Math.PI * radius ** 2 * 1e-6) / (1050 * waveSpeed(radius));

/** One small pulse without friction, which peaks at 30 ms. */
function pulse(vessels, period, changes = {}) {
  const times = Array.from({ length: period + 1 }, (_, time) => time);
  const flows = times.map((time) => 0.01 * Math.exp(-(((time - 30) / 8) ** 2)));
  return solve(
    fork({
      mesh: { kind: 'tree', vessels },
      inflow: { times, flows },
      viscosity: 0,
      spacing: 2,
      beats: 1,
      frames: period,
      ...changes,
    }),
  );
}

/** The area under a pulse of pressure, and its mean time. */
function passage(solution, node, from, to) {
  const pressures = solution.trace(node).column('pressure').slice(from, to);
  const area = pressures.reduce((sum, pressure) => sum + pressure);
  return { area, time: pressures.reduce((sum, pressure, i) => sum + pressure * (from + i), 0) / area };
}

test('a pulse travels at the speed of theory, also across the joints of elements', async () => {
  const solution = await pulse([vessel(undefined, [2000], 10, { elements: 10 })], 300);
  const [near, far] = [3, 11].map((node) => passage(solution, node, 0, 300));
  expect(relativeError(800 / (far.time - near.time), waveSpeed(10))).toBeLessThan(1e-3);
  expect(relativeError(far.area * MMHG, (0.01e-6 * 8 * Math.sqrt(Math.PI)) / admittance(10))).toBeLessThan(1e-3);
});

test.each([[[5, 4]], [[9, 8, 6]]])(
  'a junction with branches of %j mm reflects and transmits as theory says',
  async (radii) => {
    const solution = await pulse(
      [vessel(undefined, [1000], 10), ...radii.map((radius, i) => vessel(0, [3000, i], radius))],
      400,
    );
    const beyond = radii.reduce((sum, radius) => sum + admittance(radius), 0);
    const reflection = (admittance(10) - beyond) / (admittance(10) + beyond);
    const incident = passage(solution, 2, 0, 230).area;
    expect(passage(solution, 2, 230, 400).area / incident).toBeCloseTo(reflection, 3);
    expect(passage(solution, 3, 0, 400).area / incident).toBeCloseTo(1 + reflection, 3);
  },
);

test("steady flow loses Poiseuille's pressure, and a taper adds Bernoulli's", async () => {
  const stiff = { elasticity: 4e7, elements: 2 };
  const mesh = loadMesh({ kind: 'tree', vessels: [vessel(undefined, [200], 2, stiff), vessel(0, [400], 1.5, stiff)] });
  const outlets = [{ model: part('windkessel'), set: { 'Circuit/Rp': 1, 'Circuit/Rd': 0.1 } }];
  const inflow = { times: [0, 100], flows: [2, 2] };
  const pressure = (await solve(fork({ mesh, outlets, inflow, spacing: 5, beats: 12 })))
    .column('meanPressure')
    .map((value) => value * MMHG);
  expect(relativeError(pressure[0] - pressure[4], (8 * 0.004 * 0.2 * 2e-6) / (Math.PI * 0.002 ** 4))).toBeLessThan(
    0.002,
  );
  const [wide, narrow] = [0.002, 0.0015].map((radius) => Math.PI * radius ** 2);
  // The area falls linearly over 50 mm.
  const friction = (8 * Math.PI * 0.004 * 2e-6 * 0.05) / (wide * narrow);
  expect(relativeError(pressure[4] - pressure[5], friction + 525 * 4e-12 * (narrow ** -2 - wide ** -2))).toBeLessThan(
    0.005,
  );
});

test('in the periodic state, what flows in flows out, and each outlet keeps to its resistance', async () => {
  const outlets = [
    { model: part('windkessel') },
    { model: part('windkessel'), where: 'x > 0', set: { 'Circuit/Rd': 2 } },
  ];
  const solution = await solve(fork({ outlets }));
  expect(relativeError(solution.phenotypes.outflow, solution.phenotypes.inflow)).toBeLessThan(1e-3);
  const [pressure, flow] = [solution.column('meanPressure'), solution.column('meanFlow')];
  expect([4, 6, 8].map((node) => pressure[node] / flow[node])).toEqual(
    [5.2, 5.2, 2.6].map((value) => expect.closeTo(value, 2)),
  );
});

test('a heart at the inlet closes the loop: it ejects only through an open valve, and the outlets drain to its veins', async () => {
  const inlet = {
    model: part('heart'),
    period: 800,
    known: { 'Heart/Qi': 'outflow', 'Heart/Po': 'pressure' },
    wanted: { 'Heart/Qo': 'flow', 'Heart/Pi': 'venousPressure' },
  };
  const outlets = [
    { model: part('windkessel'), known: { 'Circuit/Qin': 'flow', 'Circuit/Pvenous': 'venousPressure' } },
  ];
  const solution = await solve(fork({ inflow: undefined, inlet, outlets, spacing: 10 }));
  const flow = solution.trace(1).column('flow');
  expect(Math.max(...flow)).toBeGreaterThan(200);
  expect(Math.max(...flow.slice(60).map(Math.abs))).toBeLessThan(1e-3);
  expect(relativeError(solution.phenotypes.outflow, solution.phenotypes.inflow)).toBeLessThan(1e-3);
  // Of 1220 ml at first, some 75 are in the ventricle and 90 in the arteries; the veins hold 100 ml for each mmHg.
  expect(solution.column('meanPressure')[4] - 5.2 * solution.column('meanFlow')[4]).toBeCloseTo(10.4, 0);
});

test('"units" says how to read a model whose own do not tell', async () => {
  const outlets = [
    { model: modelFile(single('q=0 p', 'p = 0.5 * q')), known: { 'c/q': 'flow' }, wanted: { 'c/p': 'pressure' } },
  ];
  await expect(solve(fork({ outlets }))).rejects.toThrow(
    /outlets\[0\]: c\/q is in dimensionless, which is no flow.*"units"/,
  );
  const solution = await solve(fork({ outlets, units: { pressure: 'kPa', flow: 'ml/s' }, beats: 1 }));
  expect((solution.column('meanPressure')[4] * MMHG) / solution.column('meanFlow')[4]).toBeCloseTo(500, 3);
});

test('the spline is the natural cubic one, and a table repeats its last period smoothly', () => {
  // Through (0, 0), (1, 1) and (2, 0) it is 1.5 x − 0.5 x³.
  expect(cubicSpline([0, 1, 2], [0, 1, 0])(0.5)).toBeCloseTo(0.6875, 14);
  const times = Array.from({ length: 40 }, (_, i) => 25 * i);
  const { at } = waveformOf({ times, flows: times.map((time) => Math.cos((Math.PI * time) / 250)), period: 500 });
  for (const time of [510, 970, 990, 1005, 1480, 7777])
    expect(at(time)).toBeCloseTo(Math.cos((Math.PI * time) / 250), 4);
});

test('a collapse, a reversed element and a missing outlet each name the place', async () => {
  await expect(solve(fork({ inflow: { times: [0, 50, 100], flows: [0, -9000, 0] } }))).rejects.toThrow(
    /unstable at [\d.]+ ms: element 1 near .* has collapsed/,
  );
  const mesh = loadMesh(fork().mesh);
  mesh.connections.splice(3, 3, 4, 3, 2);
  await expect(solve(fork({ mesh }))).rejects.toThrow(/node 5 at \(-100, 400, 0\) is a second inlet/);
  await expect(solve(fork({ outlets: [{ model: part('windkessel'), where: [5, 7] }] }))).rejects.toThrow(
    /outlets: node 9 at .* has no model/,
  );
  await expect(solve(fork({ spacing: 1e-4 }))).rejects.toThrow(/limit of 1000000 points/);
});
