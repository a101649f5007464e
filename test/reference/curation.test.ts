import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { Graph } from '../../kernel-helpers/lib/curation/rdf/graph.js';
import { removeStatements } from '../../kernel-helpers/lib/curation/rdf/edit.js';
import { loadModel, openManifest, openMetadata } from '../../kernel-helpers/lib/index.js';
import { folderWith, modelFile } from '../support/files';
import { SHARED, SHARED_DATA } from '../support/paths';
import { DC, changedStretch, rdflibSees } from '../support/rdf';

const CARDIAC = join(SHARED_DATA, 'cardiac');
const models = readdirSync(CARDIAC).filter((name) => name.endsWith('.cellml'));

test("the specification's sample manifest gives each file its flags", async () => {
  const sample = /<\?xml[^]*<\/rdf:RDF>/.exec(readFileSync(join(SHARED, 'specs', 'curation-manifest.txt'), 'utf8'))[0];
  const { entries, problems } = await openManifest(folderWith({ 'manifest.rdf': sample })).outline();
  const common = ['units_checked:matched', 'opencell:0.7', 'pcenv:0.6', 'pcenv:0.5', 'cor:0.9'];
  const [unchecked, checked] = [false, true].map((is) =>
    [...common, `expert_checked:${is}`].map((flag) => `urn:pmr2:curation:${flag}`).sort(),
  );
  expect(entries.map(({ path, flags }) => [path, flags.map(({ urn }) => urn).sort()])).toEqual([
    ['', unchecked],
    ['imports', unchecked],
    ['imports/mod1.cellml', checked],
    ['imports/mod2.cellml', checked],
    ...['main', 'simulation1', 'simulation2'].map((name) => [`smith_jones_2008_${name}.cellml`, unchecked]),
  ]);
  expect([problems, entries[0].defaultPage, entries[4].description]).toEqual([
    [],
    'smith_jones_2008_main.cellml',
    'The Paper Title of a Citation of Model (Main Model)',
  ]);
});

test.each(models)('%s is saved to the byte, and rdflib sees exactly each edit', async (name) => {
  const before = readFileSync(join(CARDIAC, name));
  const path = modelFile(before);
  const base = pathToFileURL(path).href;
  const graph = Graph.read(name, before, base);
  expect([graph.problems, before.equals(graph.file.bytes())]).toEqual([[], true]);

  const text = 'Added <here> & "β"\nover two lines';
  const file = openMetadata(path).add('', 'dc:rights', text);
  file.save();
  const after = readFileSync(path);
  const last = graph.statements.findLast(
    ({ predicate, object }) =>
      object.kind !== 'blank' && !/#(_\d+|first|rest)$/.test(predicate) && !object.value.startsWith('rdf:#'),
  );
  const without = removeStatements(
    graph,
    graph.statements.filter(
      (other) =>
        JSON.stringify([other.subject, other.predicate, other.object]) ===
        JSON.stringify([last.subject, last.predicate, last.object]),
    ),
  );
  expect(changedStretch(before, after).removed).toBe('');
  expect(
    await rdflibSees([
      { before, after, base, ours: file.statements() },
      { before, after: without.file.bytes(), base, ours: without.nTriples() },
    ]),
  ).toEqual([
    { gained: [['', `${DC}rights`, text]], lost: [], isSame: true },
    { gained: [], lost: [[expect.any(String), last.predicate, last.object.value]], isSame: true },
  ]);

  const { variables } = await loadModel(path);
  const { authors, keywords } = file.describe();
  file
    .set('title', 'A title')
    .set('journal', 'A journal')
    .addAuthor({ family: 'Tester' })
    .addKeyword('added')
    .addChange('Tested')
    .addTerm(variables.at(-1).id, 'GO:0005623')
    .save();
  expect(openMetadata(path).describe()).toMatchObject({
    title: 'A title',
    authors: [...authors, 'Tester'],
    citation: expect.stringContaining('A journal'),
    keywords: expect.arrayContaining([...keywords, 'added']),
  });
  expect((await loadModel(path)).variables).toEqual(variables);
});
