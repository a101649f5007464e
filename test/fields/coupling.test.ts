import { expect, test } from 'vitest';
import { couple, loadMesh, loadModel, simulate } from '../../kernel-helpers/lib/index.js';
import { cellml, component, connection, reset, single, units } from '../support/cellml';
import { largestError } from '../support/fields';
import { load } from '../support/files';
import { bundledModel } from '../support/paths';

const row = (elements) => loadMesh({ kind: 'sheet', size: [elements, 1], elements: [elements, 1] });
const xOf = (mesh) => (node) => mesh.coordinates[3 * node];

test('a variable is known or wanted by any alias, in the units of that alias', async () => {
  const model = await load(
    cellml(
      units('mV', 'units="volt" prefix="milli"'),
      component('a', 'v:volt=0.25@out twice:volt@out', 'twice = 2 * v'),
      component('b', 'v:mV@in twice:mV@in'),
      connection('a', 'b', 'v twice'),
    ),
  );
  const coupling = couple(row(2), [
    { model, known: { 'b/v': 'in' }, wanted: { 'a/twice': 'volts', 'b/twice': 'millivolts' } },
  ]);
  expect([...coupling.field('in')]).toEqual(new Array(6).fill(250));
  coupling.field('in').set([1000, 2000, 3000, 4000, 5000, 6000]);
  coupling.evaluate();
  expect([...coupling.field('volts')]).toEqual([2, 4, 6, 8, 10, 12]);
  expect(coupling.field('millivolts')[2]).toBe(6000);
  expect(() => coupling.field('volt')).toThrow(/no field "volt".*volts/);
});

test('each point has its own model and parameters, and states are wanted by default', async () => {
  const [decay, growth] = await Promise.all(
    [single('y=1 k=1', 'd(y) = -k * y'), single('y=s s=2', 'd(y) = t')].map((text) => load(text)),
  );
  const mesh = row(4);
  const coupling = couple(mesh, [
    { model: decay, set: { 'c/k': 'value * (1 + 100 * x)' } },
    { model: growth, where: 'x >= 3 && y == 1', set: { 'c/s': 'x' } },
    { model: growth, where: [1] },
  ]);
  // One step is exact for both: the first is a gate, however stiff, and the second has a rate that is linear in time.
  coupling.advance(0, 0.5);
  const exact = (node) =>
    node === 0 ? 2.125 : node >= 8 ? xOf(mesh)(node) + 0.125 : Math.exp(-0.5 * (1 + 100 * xOf(mesh)(node)));
  expect(largestError(coupling.field('c/y'), exact)).toBeLessThan(1e-12);
});

test('a computed variable can be known, and loses its equation', async () => {
  const model = await load(single('y=0 pulse', 'pulse = t < 1 ? 5 : 0', 'd(y) = pulse'));
  const coupling = couple(row(1), [{ model, known: { 'c/pulse': 'pulse' } }]);
  coupling.field('pulse').set([1, 2, 3, 4]);
  coupling.advance(0, 2);
  expect([...coupling.field('c/y')]).toEqual([2, 4, 6, 8]);
});

test('models stand at Gauss points too', async () => {
  const model = await load(single('p=0 q', 'q = p'));
  const q = couple(row(1), [{ model, set: { 'c/p': 'x' }, wanted: { 'c/q': 'q' } }], 'gauss').field('q');
  expect(largestError(q, (point) => 0.5 + (point % 2 ? 1 : -1) / Math.sqrt(12))).toBeLessThan(1e-15);
});

test('the step is of second order on a heart cell, and stays stable where forward Euler would not', async () => {
  const model = await loadModel(bundledModel('beeler_reuter_1977'));
  const exact = simulate(model, { end: 12, points: 2, tolerance: 1e-10 }).column('membrane/V')[1];
  const errorAt = (steps) => {
    const coupling = couple(row(1), [{ model }]);
    coupling.advance(0, 12, steps);
    return Math.abs(coupling.field('membrane/V')[0] - exact);
  };
  expect(errorAt(2400) / errorAt(4800)).toBeGreaterThan(3.3);
  // The sodium gate's time constant at rest is 0.012 ms.
  expect(errorAt(120)).toBeLessThan(2);
});

test.each([
  [{ where: 'x < 1' }, /node 2 at \(1, 0, 0\) has no model/],
  [{ where: 'x > 9' }, /models\[0\].where: "x > 9" holds at no point/],
  [{ where: [7] }, /there is no node 7/],
  [{ where: '0 < x < 1' }, /cannot be chained/],
  [{ set: { 'c/k': 'x ^ 2' } }, /models\[0\].set.c\/k: in "x \^ 2".*cannot be used/],
  [{ set: { 'c/k': 'process.exit(1)' } }, /cannot be used/],
  [{ set: { 'c/k': 'constructor' } }, /"constructor" is not known/],
  [{ set: { 'c/k': '1 / x' } }, /at node 1 at \(0, 0, 0\) is Infinity/],
  [{ set: { 'c/k': '2 x' } }, /cannot be read/],
  [{ set: { 'c/k': [1, 2] } }, /2 values for 4 points/],
  [{ known: { 'c/K': 'k' } }, /models\[0\]: The model has no variable "c\/K".*c\/k/],
  [{ known: { 'c/t': 'k' } }, /c\/t is the time/],
])('%j is refused with its place', async (use, message) => {
  const model = await load(single('y=1 k=1', 'd(y) = -k * y'));
  expect(() => couple(row(1), [{ model, ...use }])).toThrow(message);
});

test('a model with a reset or an implicit equation is refused, not run wrongly', async () => {
  const [resetting, implicit] = await Promise.all(
    [single('y=0', 'd(y) = 1', reset('y', '0', 'y', '1')), single('y=0 z=1', 'd(y) = z', 'z + exp(z) = y')].map(
      (text) => load(text),
    ),
  );
  expect(() => couple(row(1), [{ model: resetting }])).toThrow(/resets c\/y/);
  expect(() => couple(row(1), [{ model: implicit }])).toThrow(/solve an equation for c\/z/);
});
