import { mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ensurePython } from '../../kernel-helpers/lib/lab/python.js';
import { cli, folderWith } from '../support/files';
import { onPath } from '../support/install';
import { launchBrowser, openLab, runAllCells, screenshot, startLab } from '../support/lab';
import { NOTEBOOKS, ROOT } from '../support/paths';
import { eventually, phenotypesIn } from '../support/widgets';
import { NPX, copySources, pack, projectWith, run, userEnvironment } from './packages';

const STUDY = 'studies/fitzhugh-nagumo.json';
const USE = `
  const model = await pb.loadModel('models/beeler_reuter_1977.cellml');
  const steps = { model, genotypes: pb.randomGenotypes({ count: 40 }), map: pb.monogenic(['sodium_current/g_Na']) };
  const result = await pb.study({ ...steps, experiment: pb.pace({ beats: 1 }), phenotypes: ['apd90'] }, { workers: 2 });
  console.log((await pb.reproduce((await pb.publish(result)).id)).isIdentical);
  // @ts-expect-error The types know a pacing's options.
  pb.pace({ beets: 1 });`;

async function gitUrl() {
  const folder = copySources(folderWith());
  const git = (...args) => run(folder, 'git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args]);
  await git('init');
  await git('add', '.');
  await git('commit', '-m', 'All');
  return `git+${pathToFileURL(folder)}`;
}

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser?.close());

async function runsTheFirstTutorial(lab) {
  onTestFinished(() => lab.interrupt());
  const page = await openLab(browser, lab.url('01-simulate-a-model.ipynb'));
  await runAllCells(page);
  await eventually(async () => (await phenotypesIn(page.locator('.pb-simulation').first())).apd90).toBeGreaterThan(0);
  expect(await page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').allTextContents()).toEqual([]);
  await page.locator('.lm-TabBar-tab[data-id="physiobook-models"]').click();
  await page.getByRole('region', { name: 'Models' }).getByText('Beeler-Reuter model').waitFor();
  return page;
}

describe.each([
  ['a tarball', () => pack(ROOT)],
  ['a git URL', gitUrl],
])('installed from %s', (source, address) => {
  let folder;
  beforeAll(async () => void (folder = await projectWith(await address())));

  test('init copies the tutorials, models and studies, and overwrites nothing', async () => {
    await run(folder, 'npx', [...NPX, 'init']);
    const shipped = readdirSync(NOTEBOOKS).filter((name) => /^\d\d-|^models$|^studies$/.test(name));
    expect(readdirSync(folder).sort()).toEqual(
      [...shipped, 'node_modules', 'package.json', 'package-lock.json'].sort(),
    );
    writeFileSync(join(folder, 'studies/sigmoid.json'), 'mine');
    rmSync(join(folder, STUDY));
    await run(folder, 'npx', [...NPX, 'init']);
    expect(['studies/sigmoid.json', STUDY].map((path) => readFileSync(join(folder, path), 'utf8'))).toEqual([
      'mine',
      readFileSync(join(NOTEBOOKS, STUDY), 'utf8'),
    ]);
  });

  test('a study needs no Python, and has the bits that the checkout gives', async () => {
    const PATH = join(folderWith(), 'bin');
    mkdirSync(PATH);
    for (const name of ['node', 'npx', 'sh']) symlinkSync(onPath(name), join(PATH, name));
    await run(folder, 'npx', [...NPX, 'study', STUDY, '--csv', 'out.csv'], { PATH, PHYSIOBOOK_CACHE: folderWith() });
    expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe(
      cli(['study', join(NOTEBOOKS, STUDY), '--no-cache']).stdout,
    );
  });

  test('the library loads by import and by require, with types', async () => {
    writeFileSync(join(folder, 'imported.mts'), `import * as pb from 'physiobook';${USE}`);
    writeFileSync(join(folder, 'required.cts'), `import pb = require('physiobook');\nvoid (async () => {${USE}\n})();`);
    const options = ['--strict', '--module', 'node16', '--target', 'es2022', 'imported.mts', 'required.cts'];
    await run(folder, process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...options]);
    for (const script of ['imported.mjs', 'required.cjs'])
      expect(await run(folder, process.execPath, [script], { PHYSIOBOOK_DATA: folderWith() })).toBe('true\n');
  });

  test('lab opens the tutorials', async () => {
    const env = { ...userEnvironment(), PHYSIOBOOK_DATA: folderWith() };
    await screenshot(
      await runsTheFirstTutorial(await startLab('npx', [...NPX, 'lab'], env, { cwd: folder })),
      `installed from ${source}`,
    );
  });

  test("a JupyterLab of the user's own takes the extension and the kernel as the manual says, and keeps its settings", async () => {
    const [commands] = /^export JUPYTER_PATH.*\n.*/m.exec(readFileSync(join(ROOT, 'docs/install.md'), 'utf8'));
    const own = 'c.ServerProxy.servers = {"mine": {"command": ["true"]}}';
    const env = {
      ...userEnvironment(),
      HOME: folderWith({ '.jupyter/jupyter_server_config.py': own }),
      PHYSIOBOOK_DATA: folderWith(),
    };
    const script = `${commands}\nexec "$0" -m jupyterlab --allow-root "$@"`;
    const page = await runsTheFirstTutorial(await startLab('sh', ['-c', script, ensurePython()], env, { cwd: folder }));
    const { server_processes } = await (
      await page.request.get(new URL('/server-proxy/servers-info', page.url()).href)
    ).json();
    expect(server_processes.map(({ name }) => name).sort()).toEqual(['mine', 'physiobook']);
  });
});
