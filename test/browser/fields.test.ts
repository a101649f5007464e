import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { folderWith } from '../support/files';
import { screenshot } from '../support/lab';
import { executeNotebook, notebookOf } from '../support/notebooks';
import { NOTEBOOKS } from '../support/paths';
import { button, curveIn, eventually, labOn, setTheme, slider } from '../support/widgets';

const WIDGET = 'application/vnd.physiobook.widget+json';
const TUTORIALS = { sheet: '11-a-wave-in-tissue', pipe: '12-stretch-a-pipe', tree: '13-pulse-in-the-arteries' };
const folder = folderWith();
cpSync(NOTEBOOKS, folder, { recursive: true });
const open = labOn(folder);

beforeAll(() =>
  Promise.all(
    Object.entries(TUTORIALS).map(async ([name, tutorial]) => {
      const notebook = notebookOf('');
      const outputs = await executeNotebook(join(folder, `${tutorial}.ipynb`));
      notebook.cells[0].outputs = [outputs.find(({ data }) => data?.[WIDGET])];
      writeFileSync(join(folder, `${name}.ipynb`), JSON.stringify(notebook));
    }),
  ),
);

/** The tutorial's first view, from its saved output and with no kernel. */
async function openView(name) {
  const page = await open(undefined, { width: 1400, height: 760 });
  await page.evaluate(
    (path) =>
      void window.jupyterapp.commands.execute('docmanager:open', {
        path,
        kernelPreference: { shouldStart: false, canStart: false },
      }),
    `${name}.ipynb`,
  );
  const view = page.locator('.pb-field');
  await view.locator('.pb-curve').waitFor();
  const stage = view.locator('.pb-stage');
  const { width, height } = await stage.boundingBox();
  const setTime = (time) =>
    slider(view, 'Time').evaluate((input, value) => {
      input.value = value;
      input.dispatchEvent(new Event('input'));
    }, String(time));
  return { page, view, stage, setTime, middle: { x: width / 2, y: height / 2 }, height };
}

const colourAt = (stage, { x, y }) =>
  stage.evaluate((canvas, at) => [...canvas.getContext('2d').getImageData(...at, 1, 1).data], [x, y]);
const drawn = (stage) => stage.evaluate((canvas) => canvas.toDataURL());
const trace = (view) => curveIn(view.locator('.pb-figure'));

test('the sheet follows the clock, and a click gives the trace and the activation of the node under it', async () => {
  const { page, view, stage, setTime, middle, height } = await openView('sheet');
  expect(await view.locator('.pb-colour-bar').textContent()).toContain('V (mV)');
  await screenshot(view, 'field-sheet');
  // The sheet is 8 mm high, within a margin of 14 pixels.
  const perMm = (height - 28) / 8;
  await stage.click({ position: { x: middle.x + perMm, y: middle.y + 2 * perMm } });
  expect(await view.getByRole('status').textContent()).toMatch(/^node 436 at \(5, 2, 0\)/);
  const { x, y } = await trace(view);
  const upstroke = x[y.findIndex((voltage) => voltage > 0)];

  const beside = { x: middle.x + perMm, y: middle.y + 2 * perMm - 12 };
  await setTime(upstroke - 3);
  await eventually(async () => (await colourAt(stage, beside))[1]).toBeLessThan(30);
  await setTime(upstroke + 2);
  await eventually(async () => (await colourAt(stage, beside))[1]).toBeGreaterThan(190);

  await view.getByLabel('Colour', { exact: true }).selectOption({ label: 'activation (ms)' });
  const activation = Number(/activation: ([\d.]+) ms/.exec(await view.getByRole('status').textContent())[1]);
  expect(Math.abs(activation - upstroke)).toBeLessThan(0.4);
  await setTheme(page, 'Dark');
  await screenshot(view, 'field-activation-dark');
  await setTheme(page, 'Light');
});

test('the pipe turns, and shows its first shape and its principal strains', async () => {
  const { page, view, stage, middle } = await openView('pipe');
  await stage.click({ position: middle });
  const { x, y } = await trace(view);
  // Far from the clamps, the stretch is a little above 1.4.
  expect([x[0], y[0], x.at(-1)]).toEqual([0, 0, 1].map((value) => expect.closeTo(value, 1)));
  expect(y.at(-1)).toBeCloseTo((1.42 ** 2 - 1) / 2, 1);
  await screenshot(view, 'field-pipe');
  const changes = [
    () => view.getByLabel('Principal strains').check(),
    () => view.getByLabel('Undeformed').uncheck(),
    async () => {
      await stage.hover({ position: middle });
      await page.mouse.down();
      await stage.hover({ position: { x: middle.x + 40, y: middle.y + 10 } });
      await page.mouse.up();
    },
  ];
  const chosen = await view.getByRole('status').textContent();
  for (const change of changes) {
    const before = await drawn(stage);
    await change();
    await expect.poll(() => drawn(stage).then((now) => now !== before)).toBe(true);
  }
  expect(await view.getByRole('status').textContent()).toBe(chosen);
  await screenshot(view, 'field-pipe-strains');
});

test('the tree is coloured by pressure or flow, and plays', async () => {
  const { page, view, stage } = await openView('tree');
  expect(await view.locator('.pb-colour-bar').textContent()).toContain('pressure (mmHg)');
  await screenshot(view, 'field-tree');
  await view.getByLabel('Colour', { exact: true }).selectOption({ label: 'flow (ml/s)' });
  const { y, pixel } = await trace(view);
  expect(Math.abs(Math.max(...y) - 400)).toBeLessThan(2 * pixel.y);
  const before = await drawn(stage);
  await button(view, 'Play').click();
  await expect.poll(() => drawn(stage).then((now) => now !== before)).toBe(true);
  await button(view, 'Play').click();
  await page.setViewportSize({ width: 760, height: 1000 });
  await screenshot(view, 'field-tree-narrow');
});

test('an output of format 2 still opens', async () => {
  const notebook = notebookOf('');
  const payload = JSON.parse(readFileSync(join(__dirname, 'samples', 'format-2.json'), 'utf8'));
  notebook.cells[0].outputs = [{ output_type: 'display_data', metadata: {}, data: { [WIDGET]: payload } }];
  writeFileSync(join(folder, 'sample.ipynb'), JSON.stringify(notebook));
  // It holds a cube that is stretched to 1.4, so the largest Green strain ends at 0.48.
  expect((await trace((await openView('sample')).view)).y.at(-1)).toBeCloseTo(0.48, 2);
});
