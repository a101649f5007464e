import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openManifest } from '../../kernel-helpers/lib/index.js';
import { folderWith, parseCsv } from '../support/files';
import { command, launchBrowser, openLab, runAllCells, screenshot, startLab } from '../support/lab';
import { notebookOf } from '../support/notebooks';
import { ROOT } from '../support/paths';
import { EXAMPLE_PLUGIN } from '../support/plugins';
import { button, eventually, phenotypesIn } from '../support/widgets';
import { NPX, pack, projectWith, run, userEnvironment } from './packages';

let folder, lab, browser;

beforeAll(async () => {
  const [tarball, source] = [await pack(ROOT), folderWith()];
  cpSync(EXAMPLE_PLUGIN, source, { recursive: true });
  await run(source, 'npm', ['install', '--no-save', tarball]);
  await run(source, 'npm', ['run', 'build']);
  folder = await projectWith(tarball, await pack(source));
  await run(folder, 'npx', [...NPX, 'init']);
  cpSync(join(EXAMPLE_PLUGIN, 'study.json'), join(folder, 'study.json'));
  lab = await startLab('npx', [...NPX, 'lab'], userEnvironment(), { cwd: folder });
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  await lab?.interrupt();
});

test('its study runs in a notebook, whose output has its view beside the explorer', async () => {
  const ratios = parseCsv(await run(folder, 'npx', [...NPX, 'study', 'study.json'])).map((row) => row.apd90Ratio);
  const cell =
    "import { loadStudy, study, show } from 'physiobook';\nshow(await study(await loadStudy('study.json')));";
  writeFileSync(join(folder, 'plugin.ipynb'), JSON.stringify(notebookOf(cell)));
  const page = await openLab(browser, lab.url('plugin.ipynb'));
  await runAllCells(page);
  await page.locator('.pb-explorer').waitFor();
  await screenshot(page, 'plugin-explorer');
  const chooser = page.locator('.pb-output').getByLabel('View', { exact: true });
  await chooser.selectOption('Ranges');
  await page
    .getByText(`apd90Ratio: ${Math.min(...ratios).toPrecision(4)} to ${Math.max(...ratios).toPrecision(4)}`)
    .waitFor();
  expect(await page.locator('.pb-explorer').isVisible()).toBe(false);
  await screenshot(page, 'plugin-view');
  await chooser.selectOption('Explorer');
  await page.locator('.pb-explorer').waitFor();
});

test('its source is searched in the Models panel, and its model is copied and run', async () => {
  const page = await openLab(browser, lab.url());
  await page.locator('.lm-TabBar-tab[data-id="physiobook-models"]').click();
  const panel = page.getByRole('region', { name: 'Models' });
  await panel.getByLabel('Repository').selectOption('Textbook');
  const search = (words) =>
    panel
      .getByLabel('Search models')
      .fill(words)
      .then(() => panel.getByLabel('Search models').press('Enter'));
  await search('growth');
  await panel.getByText('Nothing matches').waitFor();
  await search('decay');
  await panel.getByText('Exponential decay').click();
  await button(panel, 'Copy decay.cellml here, with its imports').click();
  await page.getByText('Copied to Exponential decay/decay.cellml').waitFor();
  expect(readFileSync(join(folder, 'Exponential decay/decay.cellml'), 'utf8')).toMatch(/^<model name="decay"/);
  await button(panel, 'Run decay.cellml').click();
  await eventually(async () => (await phenotypesIn(page)).period).toBe(0);
  await screenshot(page, 'plugin-source');
});

test('its check runs beside the built-in one, and proposes its flag', async () => {
  const page = await openLab(browser, lab.url());
  cpSync(join(folder, 'models/fitzhugh_nagumo_1969.cellml'), join(folder, 'work/plain.cellml'));
  cpSync(join(folder, 'models/fitzhugh_nagumo_1969.cellml'), join(folder, 'work/not plain.cellml'));
  await command(page, 'physiobook:create-manifest', { cwd: 'work' });
  await button(page.locator('.pb-editor'), 'Check').click();
  const dialog = page.locator('.jp-Dialog');
  await dialog.getByText('Rename it').waitFor();
  expect(await dialog.getByText('It is valid CellML').count()).toBe(2);
  await screenshot(page, 'plugin-check');
  await button(dialog, 'Apply the ticked flags').click();
  await button(page, 'Save').click();
  await eventually(async () =>
    (await openManifest(join(folder, 'work')).outline()).entries.flatMap(({ path, flags }) =>
      flags.some(({ urn }) => urn === 'urn:example:plain_name') ? path : [],
    ),
  ).toEqual(['plain.cellml']);
});
