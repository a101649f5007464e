import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files';
import { faultyProxy, hubHere, serve } from '../support/hub';
import { runAllCells, screenshot } from '../support/lab';
import { quirkyPmr } from '../support/quirky-pmr';
import { decayPart } from '../support/repository';
import { button, eventually, labOn, phenotypesIn, saveSettings, setTheme } from '../support/widgets';

const [pmr, lab, gone] = [await quirkyPmr(), await hubHere(), await serve(() => {})];
gone.close();
const proxy = await faultyProxy(lab.origin);
const member = lab.addUser('member');
saveSettings('repository', { repositories: [pmr.origin, proxy.origin, gone.origin] });
const folder = folderWith();
const open = labOn(folder);

async function openPanel(repository) {
  const page = await open();
  await page.locator('.lm-TabBar-tab[data-id="physiobook-models"]').click();
  const panel = page.getByRole('region', { name: 'Models' });
  await panel.locator('.pb-row').first().waitFor();
  if (repository) await panel.getByLabel('Repository').selectOption(repository);
  return {
    page,
    panel,
    dialog: page.locator('.jp-Dialog'),
    rows: () => panel.locator('.pb-row-text').allTextContents(),
  };
}

test('a search leads to a running model, and to a notebook on it', async () => {
  const { page, panel, rows } = await openPanel();
  await panel.getByLabel('Search models').fill('ventricular myocardial');
  await panel.getByLabel('Search models').press('Enter');
  await panel.getByText('2 found').waitFor();
  await panel.getByText('More fields').click();
  await panel.getByLabel('Type', { exact: true }).selectOption('Exposure');
  await eventually(rows).toEqual(['Beeler-Reuter model of a ventricular fibre']);
  await screenshot(page, 'models-search');
  await panel.getByText('More fields').click();
  await panel.locator('.pb-row').click();
  await panel.getByText('J Physiol 268').waitFor();
  await button(panel, 'Run beeler_reuter_1977.cellml').click();
  await eventually(async () => (await phenotypesIn(page)).apd90).toBeGreaterThan(250);
  await screenshot(page, 'models-run');

  await button(panel, 'Start a notebook on beeler_reuter_1977.cellml').click();
  await page
    .locator('.jp-Notebook')
    .getByText(/rawfile\/[0-9a-f]{40}\//)
    .waitFor();
  await runAllCells(page);
  await eventually(async () => (await phenotypesIn(page.locator('.jp-Notebook'))).apd90).toBeGreaterThan(250);
});

test("another server's text stays text and its HTML is sanitised; a copy has its imports", async () => {
  const { page, panel } = await openPanel(pmr.origin);
  await panel.getByText('Decay of <b>y</b>').click();
  await panel.getByText('A paper (1999).').waitFor();
  await panel.getByText('Documentation').click();
  expect(await panel.locator('.pb-remote').innerHTML()).toBe(
    `<h2>About</h2><p>It <a href="${pmr.origin}/e/c1/main.cellml/more" target="_blank" rel="noopener noreferrer">decays</a>.</p><a>Trap</a>Go`,
  );
  expect([await page.evaluate(() => window.wasRun), (await pmr.state()).requests.includes('/tracker')]).toEqual([
    undefined,
    false,
  ]);
  await button(panel, 'Copy main.cellml here, with its imports').click();
  await page.getByText('Copied to main/main.cellml').waitFor();
  expect(readFileSync(join(folder, 'main/lib/cell.cellml'), 'utf8')).toBe(decayPart(4));
  await setTheme(page, 'Dark');
  await screenshot(page, 'models-remote-dark');
  await setTheme(page, 'Light');

  await panel.getByLabel('Repository').selectOption(gone.origin);
  await panel.getByText('Offline').waitFor();
});

test('a user signs in by OAuth, makes a workspace, syncs it after a failed push, and exposes it', async () => {
  const { page, panel, dialog } = await openPanel(proxy.origin);
  const { key, secret } = lab.hub.consumers.add('Physiobook');
  await button(panel, 'Sign in').click();
  await dialog.getByLabel('Consumer key').fill(key);
  await dialog.getByLabel('Consumer secret').fill(secret);
  await screenshot(page, 'models-sign-in');
  await button(dialog, 'Continue').click();
  const [consent] = await Promise.all([
    page.waitForEvent('popup'),
    dialog.getByText('Grant access on the repository').click(),
  ]);
  await consent.getByLabel('Name').fill('member');
  await consent.getByLabel('Password').fill(member.token);
  await button(consent, 'Log in').click();
  await button(consent, 'Grant access').waitFor();
  await screenshot(consent, 'hub-consent');
  await button(consent, 'Grant access').click();
  await dialog.getByLabel('Code').fill(await consent.locator('#verifier').textContent());
  await consent.goto(`${proxy.origin}/e/beeler_reuter_1977`);
  await screenshot(consent, 'hub-exposure');
  await consent.close();
  await button(dialog, 'Sign in').click();
  await panel.getByText('Signed in as member').waitFor();

  await panel.getByLabel('List').selectOption('mine');
  await panel.getByText('no workspace here yet').waitFor();
  await button(panel, 'New workspace').click();
  await dialog.getByLabel('Title').fill('My decay');
  await button(dialog, 'Create').click();
  await button(panel, 'Clone the workspace here').click();
  await panel.getByText('Nothing is waiting to be sent').waitFor();
  const clone = join(folder, await panel.locator('.pb-card .pb-link').textContent());
  writeFileSync(join(clone, 'cell.cellml'), decayPart());
  await button(panel, 'Refresh').click();
  await panel.getByLabel('Commit message').fill('Add the model');
  proxy.fault = (line) => /POST.*receive-pack/.test(line) && { before: 502 };
  await button(panel, 'Commit and sync').click();
  await panel.getByText('Commits that are not pushed yet').waitFor();
  await screenshot(page, 'models-failed-push');
  proxy.fault = () => {};
  await button(panel, 'Sync').click();
  await button(panel, 'Expose').click();
  await button(dialog, 'Expose').click();
  await button(panel, 'Share by link').click();
  await button(dialog, 'Make a link').click();
  expect((await fetch(await dialog.getByLabel('Link').inputValue())).status).toBe(200);
  await button(dialog, 'Close').click();
  await button(panel, 'Sign out').click();
  await panel.getByText('Not signed in').waitFor();
  expect(existsSync(join(clone, '.git'))).toBe(true);
});

test('2,000 exposures are all listed, in either order, and only those in view are laid out', async () => {
  const { exposures, workspaces, db } = lab.hub;
  const recipe = (i) => ({ title: `Model ${i}`, description: '', entries: [] });
  db.transaction(() =>
    Array.from({ length: 2000 }, (_, i) =>
      exposures.add(workspaces.all()[0], 'c'.repeat(40), recipe(i), { state: 'published' }),
    ),
  );
  const { panel, rows } = await openPanel(proxy.origin);
  await eventually(async () => (await rows()).filter((text) => /^Model \d+$/.test(text)).length).toBe(2000);
  await eventually(() =>
    panel
      .locator('.pb-row-text')
      .evaluateAll((all) => all.filter((row) => row.checkVisibility({ contentVisibilityAuto: true })).length),
  ).toBeLessThan(200);
  await panel.locator('.pb-row').first().press('End');
  await panel.locator('.pb-row:focus').getByText('Model 1999').waitFor();
  await panel.getByLabel('List').selectOption('date');
  await eventually(async () => (await rows())[0]).toBe('Model 1999');
});
