// The Models panel with 2,000 exposures, beside JupyterLab's own file browser with 2,000 files.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DataFolder } from '../../kernel-helpers/lib/hub/data-folder.js';
import { Hub } from '../../kernel-helpers/lib/hub/hub.js';
import { seedModels } from '../../kernel-helpers/lib/hub/repository/seed.js';
import { SCRATCH, folderWith } from '../support/files';
import { launchBrowser, openLab, startLab } from '../support/lab';
import { CLI } from '../support/paths';

const COUNT = 2000;

/** Runs in the page: the time from an action to its rows, and the frames of a scroll through them. */
const MEASURE = `async (action, rows, scroller) => {
  const frame = () => new Promise(requestAnimationFrame);
  const start = performance.now();
  await action();
  while (document.querySelectorAll(rows).length < ${COUNT}) await frame();
  await frame();
  const listed = performance.now() - start;
  const frames = [];
  for (let last = await frame(); frames.length < 120; ) {
    document.querySelector(scroller).scrollTop += 120;
    const now = await frame();
    frames.push(now - last);
    last = now;
  }
  frames.sort((a, b) => a - b);
  return { 'listed, ms': Math.round(listed), 'median frame, ms': Math.round(frames[60]), '95% frame, ms': Math.round(frames[114]) };
}`;

async function main() {
  const data = folderWith();
  const hub = new Hub(new DataFolder(join(data, 'hub')));
  await seedModels(hub);
  const [workspace] = hub.workspaces.all();
  const titles = Array.from({ length: COUNT }, (_, i) => `A model of excitation and contraction in tissue number ${i}`);
  hub.db.transaction(() =>
    titles.forEach((title) =>
      hub.exposures.add(workspace, 'c'.repeat(40), { title, description: '', entries: [] }, { state: 'published' }),
    ),
  );
  const folder = folderWith(Object.fromEntries(titles.map((title) => [`many/${title}`, ''])));
  const [lab, browser] = await Promise.all([
    startLab(process.execPath, [CLI, 'lab', folder], { PHYSIOBOOK_DATA: data }),
    launchBrowser(),
  ]);
  try {
    const page = await openLab(browser, lab.url());
    const files = await page.evaluate(
      `(${MEASURE})(() => jupyterapp.commands.execute('filebrowser:go-to-path', { path: 'many' }), '.jp-DirListing-item', '.jp-DirListing-content')`,
    );
    await page.evaluate("jupyterapp.commands.execute('filebrowser:go-to-path', { path: '/' })");
    await page.locator('.lm-TabBar-tab[data-id="physiobook-models"]').click();
    await page.locator('.pb-row').first().waitFor();
    const again =
      "() => { document.querySelector('.pb-rows').remove(); document.querySelector('#physiobook-models [title=Refresh]').click(); }";
    console.table({
      'Models panel': await page.evaluate(`(${MEASURE})(${again}, '.pb-row', '#physiobook-models > .pb-pane')`),
      'File browser': files,
    });
  } finally {
    await browser.close();
    await lab.interrupt();
    rmSync(SCRATCH, { recursive: true, force: true });
  }
}

void main();
