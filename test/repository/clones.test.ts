// The client against the hub.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadModel, repository } from '../../kernel-helpers/lib/index.js';
import { fetchModelFiles } from '../../kernel-helpers/lib/models/load-model.js';
import { saveModel } from '../../kernel-helpers/lib/models/save-model.js';
import { folderWith } from '../support/files';
import { command, faultyProxy, hubHere, serve } from '../support/hub';
import { decayFiles, decayPart, gitFolder, gitNow, importer, visitor } from '../support/repository';

const { origin, addUser } = await hubHere();
const user = addUser('user');
const proxy = await faultyProxy(origin);
await command(['login', proxy.origin], { input: `${user.token}\n` });
const client = repository({ address: proxy.origin });
const write = (folder, name, text) => writeFileSync(join(folder, name), text);

test('the embedded repository takes a workspace from creation to a running exposure, with no set-up', async () => {
  const embedded = repository();
  const workspace = await embedded.createWorkspace({ title: 'Mine', id: 'mine' });
  const cwd = folderWith();
  const env = { HOME: folderWith() };
  expect(await command(['clone', workspace], { cwd, env })).toMatchObject({ status: 0 });
  write(join(cwd, 'mine'), 'cell.cellml', decayPart(7));
  expect((await command(['sync', 'mine'], { cwd, env })).stderr).toMatch(/cell.cellml are not committed/);
  expect(await command(['sync', 'mine', '-m', '--a $(message)'], { cwd, env })).toMatchObject({ status: 0 });
  const { commit, forms } = await embedded.open(workspace);
  const exposure = await embedded.submit(forms.find(({ name }) => name === 'create_exposure').href, {
    title: 'Exposed',
  });
  const model = await loadModel(exposure.href);
  expect([model.location, model.variable('cell/k').value]).toEqual([
    `http://physiobook.localhost/workspace/mine/rawfile/${commit}/cell.cellml`,
    7,
  ]);
  expect((await embedded.myWorkspaces()).map(({ href }) => href)).toEqual([workspace]);
});

test('after a failed push the commits are kept, shown, and can be pushed again', async () => {
  const [workspace, folder] = [await client.createWorkspace({ title: 'Flaky' }), folderWith()];
  await client.clone(workspace, folder);
  write(folder, 'a.txt', 'a');
  proxy.fault = (line) => /POST.*git-receive-pack/.test(line) && { before: 502 };
  await expect(client.sync(folder, 'Add a')).rejects.toThrow(
    /The push failed[^]*These commits are kept.*\n {2}[0-9a-f]{8} Add a$/,
  );
  expect((await client.status(folder)).unpushed).toMatchObject([{ subject: 'Add a' }]);
  proxy.fault = () => {};
  const { commit, unpushed } = await client.push(folder);
  expect([unpushed, (await client.open(workspace)).commit]).toEqual([[], commit]);
});

test("others' commits are merged, and a conflict changes nothing", async () => {
  const workspace = await client.createWorkspace({ title: 'Shared' });
  const [one, two] = [folderWith(), folderWith()];
  for (const folder of [one, two]) await client.clone(workspace, folder);
  write(one, 'a.txt', 'a');
  write(two, 'b.txt', 'b');
  await client.sync(one, 'Add a');
  await client.commit(two, 'Add b');
  await expect(client.push(two)).rejects.toThrow(/newer commits. Pull them first/);
  await client.sync(two);
  await client.pull(one);
  expect(readFileSync(join(one, 'b.txt'), 'utf8')).toBe('b');

  write(one, 'a.txt', 'theirs');
  write(two, 'a.txt', 'ours');
  await client.sync(one, 'Change a');
  await expect(client.sync(two, 'Change a too')).rejects.toThrow(
    /others have changed a.txt. Nothing was merged[^]*Change a too/,
  );
  expect([readFileSync(join(two, 'a.txt'), 'utf8'), (await client.status(two)).changed]).toEqual(['ours', []]);
});

test('it neither clones over files nor commits to a repository that is no workspace', async () => {
  await expect(client.clone('e/beeler_reuter_1977', folderWith({ mine: '' }))).rejects.toThrow(/not an empty folder/);
  const { folder } = gitFolder({ a: 'a' });
  gitNow(folder, 'remote', 'add', 'origin', 'http://127.0.0.1:9/team/project.git');
  await expect(client.sync(folder, 'Everything')).rejects.toThrow(/not in a clone of a workspace/);
});

test('a copy of a model has its imports, even those that were named by their address', async () => {
  const author = visitor(proxy.origin, user);
  const library = await author.workspace('library', decayFiles());
  const { href } = await author.workspace('far', {
    'deep/top.cellml': importer(`${library.href}/rawfile/${library.commit}/main.cellml`),
  });
  const folder = folderWith();
  const path = join(folder, saveModel(await fetchModelFiles(href, {}), folder));
  proxy.seen = [];
  expect([(await loadModel(path)).variable('cell/k').value, proxy.seen]).toEqual([1, []]);
  expect(readFileSync(join(folder, 'imported-1/main.cellml'), 'utf8')).toBe(decayFiles()['main.cellml']);
});

test("a shared link's key is not in the model's location, and a token follows no redirect elsewhere", async () => {
  const author = visitor(origin, user);
  const exposure = await (await author.workspace('linked', decayFiles())).expose();
  const { link } = (await author.press(`${exposure}/@@share`, 'share')).data;
  expect((await loadModel(link)).location).toMatch(/\/workspace\/linked\/rawfile\/\w+\/main.cellml$/);

  const seen = [];
  const elsewhere = await serve(({ headers }, response) => (seen.push(headers.authorization), response.end('[]')));
  proxy.fault = () => ({ before: 307, headers: { location: elsewhere.origin } });
  await client.exposures();
  proxy.fault = () => ({ before: 307, headers: { location: 'http://physiobook.localhost/my-workspaces' } });
  await expect(client.exposures()).rejects.toThrow(/redirects to this computer/);
  expect(seen).toEqual([undefined]);
});
