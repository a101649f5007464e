import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { command, launchBrowser, openLab, startLab } from './lab';
import { CLI } from './paths';

/** A JupyterLab on a folder, for the tests of one file. Each page starts with an empty layout. */
export function labOn(folder) {
  let lab, browser, page;
  beforeAll(async () => {
    [lab, browser] = await Promise.all([startLab(process.execPath, [CLI, 'lab', folder]), launchBrowser()]);
  });
  afterAll(async () => {
    await browser?.close();
    await lab?.interrupt();
  });
  return async (path, viewport = { width: 1400, height: 850 }) => {
    await page?.close();
    page = await openLab(browser, lab.url(), viewport);
    page.setDefaultTimeout(30_000);
    if (path) await command(page, 'docmanager:open', { path });
    return page;
  };
}

/** As JupyterLab's settings editor saves them, with a comment. */
export function saveSettings(plugin, settings) {
  const folder = join(process.env.PHYSIOBOOK_DATA, 'jupyter', 'settings', 'physiobook-lab');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${plugin}.jupyterlab-settings`), `// Mine\n${JSON.stringify(settings)}`);
}

export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const slider = (within, name) => within.getByRole('slider', { name, exact: true });

/** The phenotypes on show, to the last bit. */
export const phenotypesIn = (within) =>
  within
    .locator('.pb-phenotype')
    .evaluateAll((items) =>
      Object.fromEntries(items.map((item) => [item.firstChild.textContent, Number(item.querySelector('data').value)])),
    );

export async function exported(page, format) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, format).click()]);
  return readFileSync(await download.path());
}

/** The drawn curve as a reader would take it from the axes' labels, and what one pixel stands for on each. */
export const curveIn = (figure) =>
  figure.evaluate((node) => {
    const scaleOf = (anchor, attribute, shift) => {
      const ticks = [...node.querySelectorAll(`text[text-anchor="${anchor}"]`)]
        .map((text) => ({ pixel: text.getAttribute(attribute) - shift, value: Number(text.textContent) }))
        .filter(({ value }) => !Number.isNaN(value));
      const slope = (ticks.at(-1).value - ticks[0].value) / (ticks.at(-1).pixel - ticks[0].pixel);
      return { slope, read: (pixel) => ticks[0].value + slope * (pixel - ticks[0].pixel) };
    };
    const [x, y] = [scaleOf('middle', 'x', 0), scaleOf('end', 'y', 4)];
    const points = node
      .querySelector('.pb-curve')
      .getAttribute('d')
      .slice(1)
      .split('L')
      .map((point) => point.split(' '));
    return {
      x: points.map(([at]) => x.read(at)),
      y: points.map(([, at]) => y.read(at)),
      pixel: { x: x.slope, y: -y.slope },
    };
  });

export const BEAT = ['apd90', 'apd50', 'peak', 'base', 'amplitude'];

export async function setTheme(page, name) {
  await command(page, 'apputils:change-theme', { theme: `JupyterLab ${name}` });
  await page.locator(`body[data-jp-theme-name="JupyterLab ${name}"]`).waitFor({ state: 'attached' });
  await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
}
