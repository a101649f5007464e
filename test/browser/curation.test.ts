import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openManifest, openMetadata } from '../../kernel-helpers/lib/index.js';
import { folderWith } from '../support/files';
import { command, screenshot } from '../support/lab';
import { bundledModel } from '../support/paths';
import { changedStretch } from '../support/rdf';
import { decayFiles } from '../support/repository';
import { button, eventually, labOn, setTheme } from '../support/widgets';

const axon = readFileSync(bundledModel('hodgkin_huxley_1952'), 'utf8');
const original = Buffer.from(`\ufeff${axon.replace('UTF-8', 'UTF-16').replaceAll('\n', '\r\n')}`, 'utf16le');
const folder = folderWith({
  'axon.cellml': original,
  'work/axon.cellml': axon,
  ...Object.fromEntries(Object.entries(decayFiles()).map(([name, text]) => [`work/${name}`, text])),
});
const open = labOn(folder);
const isDirty = (page) =>
  page.locator('.lm-DockPanel-tabBar .lm-mod-current').evaluate((tab) => tab.classList.contains('jp-mod-dirty'));

async function fillAndAdd(page, action, values) {
  const form = page.getByRole('form', { name: action, exact: true });
  for (const [label, value] of Object.entries(values)) await form.getByLabel(label).fill(value);
  await button(form, action).click();
}

test('the metadata editor is a document: it marks, undoes, shows and saves just what was edited', async () => {
  const [page, path] = [await open(), join(folder, 'axon.cellml')];
  await command(page, 'docmanager:open', { path: 'axon.cellml', factory: 'Metadata' });
  const title = page.getByLabel('Title', { exact: true });
  const first = await title.inputValue();
  await command(page, 'docmanager:save');
  expect([await isDirty(page), readFileSync(path).equals(original)]).toEqual([false, true]);

  await title.fill('');
  await title.pressSequentially('An <axon> & β');
  expect(await isDirty(page)).toBe(true);
  await title.press('Control+z');
  await eventually(async () => [await title.inputValue(), await isDirty(page)]).toEqual([first, false]);
  await button(page, 'Redo').click();
  await button(page, 'Changes').click();
  await eventually(() => page.locator('.pb-added, .pb-removed').allTextContents()).toEqual([
    `- #hodgkin_huxley_1952 › title: ${first}`,
    '+ #hodgkin_huxley_1952 › title: An <axon> & β',
    expect.stringContaining(first),
    expect.stringContaining('An &lt;axon&gt; &amp; β'),
  ]);
  const { ino } = statSync(path);
  await title.press('Control+s');
  await page.getByText('no unsaved changes').waitFor();
  expect([
    openMetadata(path).describe().title,
    changedStretch(original, readFileSync(path)).removed.length <= 2 * first.length,
    statSync(path).ino === ino,
  ]).toEqual(['An <axon> & β', true, false]);

  for (const family of ['Huxley', 'Hodgkin']) await fillAndAdd(page, 'Add author', { 'Family name': family });
  await button(page, 'Move author 2 up').click();
  await page.getByLabel('Given name of author 1', { exact: true }).fill('Alan');
  await page.getByLabel('Journal').fill('J Physiol');
  await fillAndAdd(page, 'Add keyword', { Keyword: 'squid' });
  await fillAndAdd(page, 'Add change', { 'What was changed': 'Added the authors' });
  await fillAndAdd(page, 'Add term', { Variable: 'no/such', Term: 'CHEBI:29101' });
  await page.getByRole('alert').getByText('declares no variable "no/such"').waitFor();
  await fillAndAdd(page, 'Add term', { Variable: 'sodium_current/E_Na' });
  await fillAndAdd(page, 'Add statement', { Property: 'cmeta:species', Value: 'Loligo' });
  await page.getByLabel('Value of cmeta:species').fill('Loligo forbesii');
  await screenshot(page, 'metadata-lower');
  await button(page, 'Changes').click();
  await title.scrollIntoViewIfNeeded();
  await screenshot(page, 'metadata');
  await button(page, 'Save').click();
  await eventually(() => openMetadata(path).describe()).toMatchObject({
    authors: ['Alan Hodgkin', 'Huxley'],
    keywords: ['squid'],
  });
  expect(openMetadata(path).statements().join('\n')).toMatch(
    /(?=[^]*"Loligo forbesii")(?=[^]*#sodium_current_E_Na> .*CHEBI:29101)(?=[^]*"Added the authors")(?=[^]*"J Physiol")/,
  );

  await eventually(() => isDirty(page)).toBe(false);
  writeFileSync(path, original);
  await title.fill('Mine');
  await button(page, 'Save').click();
  await button(page.locator('.jp-Dialog'), 'Revert').click();
  await eventually(async () => [
    await title.inputValue(),
    await isDirty(page),
    readFileSync(path).equals(original),
  ]).toEqual([first, false, true]);
  await page.getByRole('button', { name: 'Save', exact: true, disabled: true }).waitFor();
});

test('a folder becomes a manifest, which is edited, checked, exposed and verified', async () => {
  const page = await open();
  const [dialog, editor, work] = [page.locator('.jp-Dialog'), page.locator('.pb-editor'), join(folder, 'work')];
  const entry = (name) => page.getByRole('treeitem', { name, exact: true });
  await page.locator('.jp-DirListing-item', { hasText: 'work' }).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Create Manifest' }).click();
  await entry('main.cellml').getByText('matching').waitFor();
  await editor.getByLabel('Title', { exact: true }).fill('Two models');
  await fillAndAdd(page, 'Add flag', { Flag: 'expert checked: false' });
  await entry('main.cellml').dragTo(entry('axon.cellml'));
  await entry('axon.cellml').click();
  await editor.getByText('from the root').waitFor();
  await button(editor, 'Remove expert checked: false').click();

  await button(editor, 'Check').click();
  await dialog.getByLabel('Add "valid: true"').first().uncheck();
  await screenshot(page, 'manifest-check');
  await button(dialog, 'Apply the ticked flags').click();
  await button(editor, 'Remove units checked: matched').waitFor();
  await button(editor, 'Expose').click();
  await editor.getByText('It is private, so its flags are claims').waitFor();
  const panel = page.getByRole('region', { name: 'Models' });
  await eventually(() => panel.locator('.pb-card .pb-note').allTextContents()).toEqual([
    'main.cellml',
    'axon.cellml',
    'sub parts/cell.cellml',
  ]);
  const flags = Object.fromEntries(
    (await openManifest(work).outline()).entries.map((one) => [
      one.path,
      one.flags.map(({ urn }) => urn.split(':')[3]),
    ]),
  );
  expect(flags).toMatchObject({
    'main.cellml': ['expert_checked', 'units_checked', 'physiobook'],
    'axon.cellml': ['valid', 'units_checked', 'physiobook'],
  });
  await screenshot(page, 'manifest-exposed');

  await button(panel, 'Change state').click();
  await button(dialog, 'Publish').click();
  await panel.getByText('published', { exact: true }).waitFor();
  await button(editor, 'Verify').click();
  await editor.getByText('This is the curated copy').waitFor();

  appendFileSync(join(work, 'axon.cellml'), '<!-- changed -->');
  writeFileSync(join(work, 'notes.txt'), 'new');
  await button(editor, 'Verify').click();
  await editor.getByText('files here differ').waitFor();
  await entry('notes.txt').getByText('unlisted').waitFor();
  await setTheme(page, 'Dark');
  await screenshot(page, 'manifest-changed-dark');
  await setTheme(page, 'Light');
  await button(editor, 'Refresh checksums').click();
  await button(dialog, 'Renew the claim').click();
  await entry('axon.cellml').getByText('matching').waitFor();
  await button(editor, 'Undo').click();
  await entry('axon.cellml').getByText('changed since curation').waitFor();
});
