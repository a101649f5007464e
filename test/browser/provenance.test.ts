import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadStudy, publish, study, synapse } from '../../kernel-helpers/lib/index.js';
import { folderWith } from '../support/files';
import { hubHere, serve } from '../support/hub';
import { runAllCells, screenshot } from '../support/lab';
import { decayStudy } from '../support/published';
import { decayPart } from '../support/repository';
import { button, eventually, labOn, saveSettings, setTheme } from '../support/widgets';

const MARKUP = '<img src=x onerror="window.wasRun=1">';
const source = decayStudy();
const publishDecay = async (options) =>
  publish(await study(await loadStudy(join(source, 'decay.json'))), { project: 'Decay', ...options });
const first = await publishDecay({ annotations: { remark: MARKUP }, description: MARKUP });
writeFileSync(join(source, 'parts/cell.cellml'), decayPart(2));
await publishDecay();

const lab = await hubHere();
const [member] = [lab.addUser('member'), lab.addUser('colleague')];
await member.client.project('Lab project');
const gone = await serve(() => {});
gone.close();
saveSettings('provenance', { hubs: [lab.origin, gone.origin] });

const folder = folderWith();
const open = labOn(folder);

async function openPanel() {
  const page = await open();
  await page.locator('.lm-TabBar-tab[data-id="physiobook-results"]').click();
  return { page, panel: page.getByRole('region', { name: 'Results' }), dialog: page.locator('.jp-Dialog') };
}

const row = (panel, name) => panel.locator(`.pb-row[title="${name}"]`);

test('the panel goes from a project to a version, its lineage and its files, and reproduces it', async () => {
  const { page, panel, dialog } = await openPanel();
  for (const name of ['Decay', 'decay', 'results.h5']) await row(panel, name).click();
  await panel.getByText(first.id.replace(/1$/, '2')).waitFor();
  expect(await panel.locator('.pb-warning').count()).toBe(0);
  await panel.getByLabel('Version').selectOption('1');
  await eventually(() => panel.locator('.pb-warning').textContent()).toMatch(
    /cell.cellml: it used syn\d+\.1, and there is now syn\d+\.2/,
  );
  expect([await panel.getByText(MARKUP).count(), await page.evaluate(() => window.wasRun)]).toEqual([2, undefined]);

  const [saved] = await Promise.all([page.waitForEvent('download'), button(panel, 'Download').click()]);
  expect(readFileSync(await saved.path()).equals(await synapse().read(first.id))).toBe(true);

  await button(panel, 'Lineage').click();
  await button(page, 'Open decay.cellml').waitFor();
  expect(await page.locator('.pb-node-stale').allTextContents()).toContainEqual(expect.stringContaining('cell.cellml'));
  await screenshot(page, 'lineage');
  const [prov] = await Promise.all([page.waitForEvent('download'), button(page, 'Export as PROV-JSON').click()]);
  expect(Object.keys(JSON.parse(readFileSync(await prov.path(), 'utf8')).entity)).toContain(`file:${first.id}`);

  await button(panel, 'Reproduce').click();
  await eventually(() => dialog.locator('pre').textContent()).toContain('1 + g');
  await screenshot(page, 'reproduce-code');
  await button(dialog, 'Run the code').click();
  await dialog.getByText('the bits are identical').waitFor();
  await screenshot(page, 'reproduce');
  await button(dialog, 'Close').click();

  // The model opens with its import as the study read it, where k was 1.
  await button(page, 'Open decay.cellml').click();
  await page.locator('.pb-curve').first().waitFor({ state: 'attached' });
  expect(readFileSync(join(folder, 'fetched', `${first.id} inputs`, 'model/parts/cell.cellml'), 'utf8')).toBe(
    decayPart(1),
  );
  await page.getByRole('tab', { name: /^Lineage of/ }).click();
  await setTheme(page, 'Dark');
  await screenshot(page, 'lineage-dark');
  await setTheme(page, 'Light');
  await button(page, 'Open results.h5').press('Enter');
  await page.locator('.jp-Notebook').waitFor();
  await runAllCells(page);
  await page.locator('.jp-OutputArea .pb-widget').getByText('3 individuals').first().waitFor();
});

test('it signs in to a hub from the settings and shares there, and the token never comes back to the page', async () => {
  const { page, panel, dialog } = await openPanel();
  const answers = [];
  page.on('response', (response) => response.url().includes('/physiobook/') && answers.push(response.text()));
  await panel.getByLabel('Service').selectOption(lab.origin);
  await panel.getByText('no projects here').waitFor();
  await button(panel, 'Sign in').click();
  await dialog.getByLabel('Personal access token').fill(member.token);
  await button(dialog, 'Sign in').click();
  await panel.getByText('Signed in as member').waitFor();
  await row(panel, 'Lab project').click();
  await button(panel, 'Share').click();
  await dialog.getByLabel('Share with').fill('stranger');
  await button(dialog, 'Add').click();
  await dialog.getByText('no user or team "stranger"').waitFor();
  await eventually(() => dialog.getByLabel('Share with').inputValue()).toBe('');
  await dialog.getByLabel('Share with').fill('colleague');
  await dialog.getByLabel('Share with').press('Enter');
  await dialog.getByLabel('Access of colleague').waitFor();
  await screenshot(page, 'share');
  const { entries } = await member.client.accessList(await member.client.lookUp(undefined, 'Lab project'));
  expect(entries.find(({ name }) => name === 'colleague').rights.sort()).toEqual(['DOWNLOAD', 'READ']);
  await button(dialog, 'Close').click();
  await button(panel, 'Sign out').click();
  await panel.getByText('Not signed in').waitFor();
  expect((await Promise.all(answers)).join()).not.toContain(member.token);

  await panel.getByLabel('Service').selectOption(gone.origin);
  await panel.getByText('Offline').waitFor();
  await screenshot(page, 'results-offline');
});

test("the gateway is behind Jupyter's login, and reaches no server that the settings do not name", async () => {
  const page = await open();
  const reached = [];
  const stranger = await serve((request, response) => (reached.push(request.url), response.end()));
  const post = (path, headers, body) =>
    page.evaluate(
      ([path, headers, body]) =>
        fetch(path, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body }).then(
          async (answer) => [answer.status, await answer.text()],
        ),
      [path, headers, JSON.stringify(body)],
    );
  const ticket = { 'x-physiobook-call': '1' };
  expect(await post('/physiobook/children', ticket, { service: stranger.origin })).toEqual([
    200,
    expect.stringContaining('not among the hubs'),
  ]);
  expect(await post('/physiobook/fetch', ticket, { service: 'embedded', id: first.id, folder: '../..' })).toEqual([
    200,
    expect.stringContaining('outside the folder'),
  ]);
  expect((await post('/physiobook/services', {}, {}))[0]).toBe(403);
  expect((await post(`/proxy/${new URL(stranger.origin).port}/`, {}, {}))[0]).toBe(403);
  expect((await fetch(new URL('/physiobook/services', page.url()), { method: 'POST', headers: ticket })).status).toBe(
    403,
  );
  expect(reached).toEqual([]);
});
