import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { SCRATCH, folderWith } from '../support/files';
import { launchBrowser, openLab, startLab } from '../support/lab';
import { eventually, phenotypesIn } from '../support/widgets';
import { copySources, run, userEnvironment } from './packages';

const NOBODY = 65534;

test("the README's two commands work for a user who is not root, with an empty home folder and no caches", async () => {
  const [cwd, HOME] = [copySources(folderWith()), folderWith()];
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  chmodSync(SCRATCH, 0o711);
  if (user.uid) execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, cwd, HOME]);
  const folders = Object.keys(process.env).filter((name) => /^(XDG|PHYSIOBOOK|PYENV|VITEST)_/.test(name));
  const env = { ...userEnvironment(), ...Object.fromEntries(folders.map((name) => [name, undefined])), HOME };

  const [lab, browser] = [await startLab('npm', ['start', '--'], env, { cwd, ...user }), await launchBrowser()];
  onTestFinished(() => browser.close().then(lab.interrupt));
  const page = await openLab(browser, lab.url());
  await page.locator('.lm-TabBar-tab[data-id="physiobook-models"]').click();
  await page.getByText('Beeler-Reuter model').click();
  await page.getByRole('button', { name: 'Run beeler_reuter_1977.cellml' }).click();
  await eventually(async () => (await phenotypesIn(page)).apd90).toBeGreaterThan(250);

  // All of them would double the time of CI. These need the hub, git and the Python peers.
  const some = ['test/hub/synapseclient', 'test/hub/oauth', 'test/api'];
  expect(await run(cwd, 'npm', ['test', '--', ...some], env, user)).toMatch(/^[1-9]\d* passed, 0 failed$/m);
});
