// The official Python client, unchanged, against the hub.
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../support/files';
import { clientAs, hubProcess, python } from '../support/hub';

const PREAMBLE = `
import datetime, hashlib, json, os, sys, warnings
warnings.simplefilter("ignore")
import synapseclient
origin, token, other_token, *given = sys.argv[1:]
def connect(token, cache):
    open("empty", "w").close()
    syn = synapseclient.Synapse(repoEndpoint=origin + "/repo/v1", authEndpoint=origin + "/auth/v1", fileHandleEndpoint=origin + "/file/v1",
        portalEndpoint=origin + "/", skip_checks=True, configPath="empty", cache_root_dir=cache, silent=True)
    syn.login(authToken=token, silent=True)
    return syn
md5 = lambda path: hashlib.md5(open(path, "rb").read()).hexdigest()
`;

const data = folderWith();
const [first, second] = ['first', 'second'].map((name) => cli(['hub', 'add-user', name, '--data', data]).stdout.trim());
const { origin } = await hubProcess(data);
const ours = clientAs(origin, first);
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');

test('it stores 20 MB with annotations and provenance, lists, shares and downloads; and our client reads that', async () => {
  const report = await python(
    `${PREAMBLE}
from synapseclient import Activity, File, Folder, Project
from synapseclient.core.exceptions import SynapseHTTPError
syn, other = connect(token, "cache"), connect(other_token, "other-cache")
project = syn.store(Project("From Python"))
assert syn.store(Project("From Python")).id == project.id
folder = syn.store(Folder("Data", parent=project))
open("script.py.txt", "w").write("print(1)")
script = syn.store(File("script.py.txt", parent=folder))
open("large.bin", "wb").write(os.urandom(20_000_000))
annotations = {"species": "mouse", "beats": 10, "scale": [0.5, 1.5], "paced": True, "day": datetime.datetime(2020, 1, 2, tzinfo=datetime.timezone.utc)}
activity = Activity("Measuring", used=["https://example.org/model.cellml"], executed=[script])
large = syn.store(File("large.bin", parent=folder, annotations=annotations), activity=activity)
open("script.py.txt", "w").write("print(22)")
assert syn.store(File("script.py.txt", parent=folder)).versionNumber == 2
for i in range(55): syn.store(Folder(f"f{i:02}", parent=project))
try:
    other.get(large.id)
    refused = None
except SynapseHTTPError as error:
    refused = error.response.status_code
syn.setPermissions(project, "second", ["READ", "DOWNLOAD"])
syn.setPermissions(script, synapseclient.PUBLIC, ["READ"], warn_if_inherits=False)
copy = other.get(large.id)
print(json.dumps({"id": large.id, "script": script.id, "md5": md5("large.bin"), "downloaded": md5(copy.path), "refused": refused,
  "old": open(other.get(script.id, version=1).path).read(), "provenance": other.getProvenance(large.id)["name"],
  "children": [child["name"] for child in other.getChildren(project.id)], "user": syn.credentials.username}))`,
    origin,
    first,
    second,
  );
  expect(report).toMatchObject({
    downloaded: report.md5,
    refused: 403,
    old: 'print(1)',
    provenance: 'Measuring',
    user: 'first',
  });
  expect(report.children).toEqual(['Data', ...Array.from({ length: 55 }, (_, i) => `f${String(i).padStart(2, '0')}`)]);

  expect(md5(await ours.read(report.id))).toBe(report.md5);
  expect(await ours.annotations(report.id)).toEqual({
    species: 'mouse',
    beats: 10,
    scale: [0.5, 1.5],
    paced: true,
    day: new Date('2020-01-02Z'),
  });
  expect((await ours.generatedBy(report.id)).used).toMatchObject([
    { url: 'https://example.org/model.cellml', wasExecuted: false },
    { reference: { targetId: report.script, targetVersionNumber: 1 }, wasExecuted: true },
  ]);
  expect((await ours.accessList(report.script)).entries.map(({ name }) => name).sort()).toEqual([
    'PUBLIC',
    'first',
    'second',
  ]);
});

test('it reads what our client wrote, through its classic calls and its newer models', async () => {
  const file = join(folderWith({ 'ours.bin': randomBytes(20_000_000) }), 'ours.bin');
  const project = await ours.project('From TypeScript');
  const input = await ours.storeFile(project.id, 'input.txt', Buffer.from('x'));
  const activity = await ours.createActivity({
    name: 'Computing',
    used: [input.id],
    executed: ['https://example.org/code'],
  });
  const annotations = { label: 'é', counts: [1, 2], ratio: 0.25, ok: false, when: new Date('2021-03-04T05:06:07Z') };
  const { id } = await ours.storeFile(project.id, 'ours.bin', { file }, { annotations, generatedBy: activity.id });
  await ours.share(project.id, 'second');
  const report = await python(
    `${PREAMBLE}
from synapseclient import models
other = connect(other_token, "cache")
entity = other.get(given[0])
newer = models.File(id=given[0], download_file=False).get(include_activity=True, synapse_client=other)
open("note.txt", "w").write("note")
syn = connect(token, "own-cache")
note = models.File(path="note.txt", parent_id=given[1], annotations={"a": [1]}, activity=models.Activity(name="Noting", used=[models.UsedEntity(target_id=given[0])])).store(synapse_client=syn)
print(json.dumps({"md5": md5(entity.path), "annotations": dict(entity.annotations), "used": other.getProvenance(entity)["used"],
  "activity": newer.activity.name, "note": note.id}, default=str))`,
    origin,
    first,
    second,
    id,
    project.id,
  );
  expect(report).toMatchObject({
    md5: md5(readFileSync(file)),
    annotations: { label: ['é'], counts: [1, 2], ratio: [0.25], ok: [false], when: ['2021-03-04 05:06:07+00:00'] },
    used: [
      { reference: { targetId: input.id, targetVersionNumber: 1 } },
      { url: 'https://example.org/code', wasExecuted: true },
    ],
    activity: 'Computing',
  });
  expect([await ours.annotations(report.note), (await ours.generatedBy(report.note)).name]).toEqual([
    { a: 1 },
    'Noting',
  ]);
});
