import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { loadModel, loadResult, pace, runExperiment, simulate } from '../../kernel-helpers/lib/index.js';
import { folderWith } from '../support/files';
import { screenshot } from '../support/lab';
import { executeNotebook, notebookOf } from '../support/notebooks';
import { NOTEBOOKS, bundledModel } from '../support/paths';
import { BEAT, button, eventually, labOn, phenotypesIn, setTheme, slider } from '../support/widgets';

const WIDGET = 'application/vnd.physiobook.widget+json';
const SOURCE = `
import { latinHypercube, loadModel, oscillate, pace, saveResult, show, study } from 'physiobook';
const model = await loadModel('models/beeler_reuter_1977.cellml');
show(model);
const parameters = ['sodium_current/g_Na', 'slow_inward_current/g_s'];
const small = await study({ model, genotypes: latinHypercube({ count: 200, parameters, relative: 0.5 }), experiment: pace({ beats: 2 }), phenotypes: ['apd90', 'peak'] });
await saveResult(small, 'small.h5');
show(small);
show(await study({
  model: await loadModel('models/fitzhugh_nagumo_1969.cellml'),
  genotypes: latinHypercube({ count: 8000, ranges: { 'membrane/a': [0.1, 0.3], 'membrane/b': [0.3, 0.9] } }),
  experiment: oscillate({ end: 200 }),
  phenotypes: ['period', 'amplitude'],
}));`;
const root = folderWith({ 'my work/source.ipynb': notebookOf(SOURCE) });
const folder = join(root, 'my work');
cpSync(join(NOTEBOOKS, 'models'), join(folder, 'models'), { recursive: true });
const open = labOn(root);
let outputs;

beforeAll(async () => {
  outputs = (await executeNotebook(join(folder, 'source.ipynb'))).filter(({ data }) => data?.[WIDGET]);
});

/** Opens a notebook that holds one saved output, with no kernel. */
async function openSaved(name, output) {
  const notebook = notebookOf('');
  notebook.cells[0].outputs = [output];
  writeFileSync(join(folder, `${name}.ipynb`), JSON.stringify(notebook));
  const page = await open(undefined, { width: 1400, height: 1250 });
  await page.evaluate(
    (path) =>
      void window.jupyterapp.commands.execute('docmanager:open', {
        path,
        kernelPreference: { shouldStart: false, canStart: false },
      }),
    `my work/${name}.ipynb`,
  );
  await page.locator('.pb-output > *').waitFor();
  expect(await page.evaluate(() => [...window.jupyterapp.serviceManager.kernels.running()])).toEqual([]);
  return page;
}

const rowsIn = async (page) => (await page.locator('.pb-grid tbody td:first-child').allTextContents()).map(Number);

test('every output is small, and has a picture for viewers without the extension', () => {
  expect(outputs.map(({ data }) => [data[WIDGET].kind, 'file' in data[WIDGET]])).toEqual([
    ['model', false],
    ['result', false],
    ['result', true],
  ]);
  for (const { data } of outputs) {
    expect([data['image/svg+xml']].flat().join('')).toMatch(/^<svg.*<path/);
    expect(JSON.stringify(data).length).toBeLessThan(50_000);
  }
});

test('a saved model runs with no kernel', async () => {
  const page = await openSaved('model', outputs[0]);
  await slider(page, 'slow_inward_current/g_s').press('Home');
  const model = await loadModel(bundledModel('beeler_reuter_1977'));
  const options = { set: { 'slow_inward_current/g_s': 0 }, phenotypes: BEAT };
  await eventually(() => phenotypesIn(page)).toEqual(runExperiment(model, pace({ beats: 2 }), options).phenotypes);
  await screenshot(page.locator('.jp-Cell'), 'output-model');
  // In a notebook, these keys would otherwise change cells.
  await page.getByRole('searchbox', { name: 'Search variables' }).pressSequentially('na');
  await page.getByLabel('Value of sodium_current/g_Na', { exact: true }).fill('3');
  await page.keyboard.press('Enter');
  await slider(page, 'sodium_current/g_NaC').press('ArrowUp');
  await page.keyboard.press('b');
  await page.keyboard.press('End');
  Object.assign(options.set, { 'sodium_current/g_Na': 3, 'sodium_current/g_NaC': 0.006 });
  await eventually(() => phenotypesIn(page)).toEqual(runExperiment(model, pace({ beats: 2 }), options).phenotypes);
  expect(await page.locator('.jp-Cell').count()).toBe(1);
  await button(page, 'Open in notebook').click();
  await eventually(() => page.evaluate(() => window.jupyterapp.shell.currentWidget.context.path)).toBe(
    'my work/Untitled.ipynb',
  );
  await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.ready);
  await page.evaluate(() => window.jupyterapp.serviceManager.sessions.shutdownAll());
});

test('a saved result sorts and brushes, and an individual is simulated to the bits of its row', async () => {
  const page = await openSaved('small', outputs[1]);
  const result = await loadResult(join(folder, 'small.h5'));
  const apd = result.column('apd90');
  const longestFirst = [...apd.keys()].sort((a, b) => apd[b] - apd[a]);
  const header = page.getByRole('grid').getByRole('button', { name: 'apd90' });
  await header.dblclick();
  expect(await rowsIn(page)).toEqual(longestFirst.slice(0, 9));

  const { x, y } = await page.getByRole('figure', { name: /^apd90.*g_s/ }).boundingBox();
  await page.mouse.move(x + 72, y + 2);
  await page.mouse.down();
  await page.mouse.move(x + 143, y + 142, { steps: 4 });
  await page.mouse.up();
  // A Latin hypercube has half of its points in the upper half of each range.
  await page.getByText(/^(99|100|101) of 200 individuals/).waitFor();
  await page.getByRole('grid').press('End');
  await page.getByRole('grid').press('Home');
  const { apd90, peak } = result.row(longestFirst[0]);
  await eventually(() => phenotypesIn(page)).toEqual({ apd90, peak });
  await screenshot(page.locator('.jp-Cell'), 'explorer-light');
  await button(page, 'Clear brush').click();
  await page.getByLabel('Column to brush').selectOption({ index: 2 });
  await page.getByLabel('Lowest value').fill('300');
  await page.keyboard.press('Enter');
  await eventually(() => page.locator('.pb-heading').textContent()).toBe(
    `${apd.filter((value) => value >= 300).length} of 200 individuals`,
  );
});

test('a large result is read from its file, and says so when that is gone', async () => {
  const page = await openSaved('large', outputs[2]);
  const path = join(folder, outputs[2].data[WIDGET].file);
  const { period, amplitude } = (await loadResult(path)).row(7999);
  await page.getByRole('grid').press('End');
  await eventually(() => phenotypesIn(page)).toEqual({ period, amplitude });
  expect((await rowsIn(page)).at(-1)).toBe(7999);
  await setTheme(page, 'Dark');
  await page.setViewportSize({ width: 900, height: 1250 });
  await screenshot(page.locator('.jp-Cell'), 'explorer-dark');
  await setTheme(page, 'Light');
  rmSync(path);
  const again = await openSaved('large', outputs[2]);
  await again.getByText(/results\/\w+\.h5, which is missing/).waitFor();
  await screenshot(again.locator('.jp-Cell'), 'explorer-static');
});

test.each([
  ['later', { version: 99 }, 'A later release'],
  ['damaged', { model: 'AAAA' }, 'damaged. Run the cell again'],
])('an output that is %s keeps its picture, and says what to do', async (name, change, advice) => {
  const { data } = outputs[0];
  const page = await openSaved(name, { ...outputs[0], data: { ...data, [WIDGET]: { ...data[WIDGET], ...change } } });
  expect(await page.locator('.pb-error').textContent()).toContain(advice);
  await eventually(() => page.getByAltText('Saved picture').evaluate((image) => image.naturalWidth)).toBe(680);
});

test('outputs that were saved in format 1 open', async () => {
  const [model, result] = JSON.parse(readFileSync(join(__dirname, 'samples', 'format-1.json'), 'utf8')).map(
    (payload) => ({
      output_type: 'display_data',
      metadata: {},
      data: { [WIDGET]: payload },
    }),
  );
  // Both hold x = 2 sin(kt), whose period is 2π/k; the result has k = 1 and k = 2.
  const simulation = await openSaved('first-model', model);
  await eventually(async () => (await phenotypesIn(simulation)).period).toBeCloseTo(2 * Math.PI, 4);
  const explorer = await openSaved('first-result', result);
  await explorer.getByRole('gridcell', { name: '3.14159' }).click();
  await eventually(async () => (await phenotypesIn(explorer)).period).toBeCloseTo(Math.PI, 4);
});

/** Adds a view as another extension would, and chooses it. What it is given is then `window.shown`. */
async function showToPlugin(page, subject) {
  await page.evaluate(async (subject) => {
    const { jupyterapp } = window;
    // The shell is a subclass of Lumino's Widget, which the page does not otherwise expose.
    const Widget = Object.getPrototypeOf(jupyterapp.shell.constructor);
    const create = (shown) => ((window.shown = shown), new Widget());
    jupyterapp.registerPlugin({
      id: 'test:plugin',
      requires: [window[Symbol.for('physiobook:IViews')]],
      activate: (_, views) => void views.add({ id: 'test:view', label: 'Mine', subject, create }),
    });
    await jupyterapp.activatePlugin('test:plugin');
  }, subject);
  await page.locator('.pb-view-chooser').getByLabel('View').selectOption('Mine');
}

test("a plugin's view of a model can run it", async () => {
  const page = await openSaved('plugin-model', outputs[0]);
  await showToPlugin(page, 'model');
  const options = { end: 150, log: ['membrane/V'], set: { 'slow_inward_current/g_s': 0 } };
  const columns = await page.evaluate(async (asked) => {
    const given = await window.shown.simulate(asked);
    return given.map(({ name, values }) => [name, values.at(-1)]);
  }, options);
  const trace = simulate(await loadModel(bundledModel('beeler_reuter_1977')), { ...options, tolerance: 1e-9 });
  expect(columns).toEqual([
    [expect.stringMatching(/\/(t|time)$/), 150],
    ['membrane/V', expect.closeTo(trace.column('membrane/V').at(-1), 1)],
  ]);
  const unknown = page.evaluate(() => window.shown.simulate({ end: 1, log: ['no/such'] }));
  await expect(unknown).rejects.toThrow(/no\/such/);
});

test("a plugin's view of a solution gets its nodes and its frames", async () => {
  // It holds an incompressible unit cube that is stretched to 1.4, so x narrows about its middle by √1.4.
  const payload = JSON.parse(readFileSync(join(__dirname, 'samples', 'format-2.json'), 'utf8'));
  const page = await openSaved('cube', { output_type: 'display_data', metadata: {}, data: { [WIDGET]: payload } });
  await showToPlugin(page, 'solution');
  const { coordinates, times, frames } = await page.evaluate(() => {
    const { coordinates, times, quantities } = window.shown;
    return {
      coordinates,
      times,
      frames: quantities.find(({ name }) => name === 'x').frames.map((frame) => [...frame]),
    };
  });
  const x = coordinates.filter((_, i) => i % 3 === 0);
  expect([times, x.length]).toEqual([[0, 1], 27]);
  expect(frames).toEqual([x, x.map((value) => expect.closeTo(0.5 + (value - 0.5) / Math.sqrt(1.4), 5))]);
});
