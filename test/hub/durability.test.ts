import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'libsql';
import { expect, test } from 'vitest';
import { synapse } from '../../kernel-helpers/lib/index.js';
import { clientFor } from '../../kernel-helpers/lib/synapse/client.js';
import { cli, folderWith } from '../support/files';
import { clientAs, command, hubHere, hubProcess, run } from '../support/hub';
import { stillRunning } from '../support/lab';
import { ROOT } from '../support/paths';

test('whatever was acknowledged survives kill -9 during writes, and a backup taken meanwhile is whole', async () => {
  const [data, backup] = [folderWith(), join(folderWith(), 'backup')];
  const token = cli(['hub', 'add-user', 'writer', '--data', data]).stdout.trim();
  const acknowledged = [];
  let [count, backedUp] = [0, 0];
  for (const delay of [0, 7, 23, 41, 66]) {
    const { origin, stop } = await hubProcess(data);
    const killed = new AbortController();
    const client = clientFor({ service: origin, signal: killed.signal }, true, token);
    const project = await client.project('Writes');
    const write = async (writer) => {
      for (;;) {
        const [n, content] = [++count, randomBytes(writer === 0 ? 9 << 20 : 5000)];
        const activity = await client.createActivity({ name: `write ${n}` });
        const file = await client.storeFile(project.id, `file ${writer}`, content, {
          annotations: { n },
          generatedBy: activity.id,
        });
        acknowledged.push({ id: `${file.id}.${file.versionNumber}`, content, n });
      }
    };
    const writers = Promise.allSettled([0, 1, 2, 3].map(write));
    const wanted = acknowledged.length + 12;
    await expect.poll(() => acknowledged.length, { interval: 5, timeout: 60_000 }).toBeGreaterThan(wanted);
    if (delay === 23) {
      backedUp = acknowledged.length;
      expect(await command(['hub', 'backup', backup, '--data', data])).toMatchObject({ status: 0, stderr: '' });
    }
    await setTimeout(delay);
    await stop('SIGKILL');
    killed.abort();
    await writers;
  }
  for (const [folder, expected] of [
    [data, acknowledged],
    [backup, acknowledged.slice(0, backedUp)],
  ]) {
    const client = clientAs((await hubProcess(folder)).origin, token);
    for (const { id, content, n } of expected) {
      expect(content.equals(await client.read(id))).toBe(true);
      expect([await client.annotations(id), (await client.generatedBy(id)).name]).toEqual([{ n }, `write ${n}`]);
    }
  }
});

test('a data folder of a later release, or a damaged one, is refused and left as it is', () => {
  const data = folderWith();
  cli(['hub', 'add-user', 'first', '--data', data]);
  const database = join(data, 'hub.sqlite');
  new Sqlite(database).exec('PRAGMA user_version = 99');
  expect(cli(['hub', '--data', data]).stderr).toMatch(/format version 99.*Upgrade/);
  writeFileSync(database, 'not a database, though long enough to be taken for one');
  expect(cli(['hub', '--data', data]).stderr).toMatch(/damaged. Restore/);
  expect(readFileSync(database, 'utf8')).toMatch(/^not a database/);
});

test('a data folder of format version 1 opens whole, and its result reproduces', async () => {
  const data = folderWith();
  cpSync(join(__dirname, 'samples', 'format-1'), data, { recursive: true });
  const { hub, origin } = await hubHere(data);
  const token = hub.tokens.issue(hub.accounts.named('sample').id, 'personal');
  const client = clientAs(origin, token);
  const id = await client.lookUp(await client.lookUp(await client.lookUp(undefined, 'Sample'), 'decay'), 'results.h5');
  expect(await client.annotations(id)).toMatchObject({ individuals: 3, model: 'decay' });
  const { stdout } = await command(['reproduce', id, '--service', origin, '--allow-code'], {
    env: { SYNAPSE_AUTH_TOKEN: token },
  });
  expect(stdout).toMatch(/bits are identical/);
});

const running = () => JSON.parse(readFileSync(join(process.env.PHYSIOBOOK_DATA, 'hub', 'running.json'), 'utf8'));

test('scripts that start at once share one embedded hub, which ends after the last of them', async () => {
  const script = `require(${JSON.stringify(ROOT)}).synapse().project('Shared').then(({ id }) => console.log(id))`;
  const results = await Promise.all([1, 2, 3].map(() => run(process.execPath, ['-e', script])));
  expect(results).toEqual(results.map(() => ({ status: 0, stdout: results[0].stdout, stderr: '' })));
  const { socket, pid } = running();
  expect(statSync(dirname(socket)).mode & 0o777).toBe(0o700);
  await expect.poll(() => stillRunning([{ pid }]), { timeout: 20_000 }).toEqual([]);
});

test('a client goes on when the embedded hub is killed', async () => {
  const client = synapse();
  const project = await client.project('Before');
  process.kill(running().pid, 'SIGKILL');
  expect(await client.lookUp(undefined, 'Before')).toBe(project.id);
});
