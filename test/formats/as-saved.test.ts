// Every kind of file that users write, as other systems and programs save it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as pb from '../../kernel-helpers/lib/index.js';
import { readInflow } from '../../kernel-helpers/lib/solving/vessel-tables.js';
import { readTextFile } from '../../kernel-helpers/lib/files/local-files.js';
import { writeEx } from '../../kernel-helpers/lib/fields/mesh/write-ex.js';
import { folderWith } from '../support/files';
import { bundledModel } from '../support/paths';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ANY_TEXT = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  "Windows' line ends": (text) => text.replaceAll('\n', '\r\n'),
  "old Macs' line ends": (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'UTF-16': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 without a mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};
const ANY_TABLE = {
  ...ANY_TEXT,
  tabs: (text) => text.replaceAll(',', '\t'),
  'semicolons and decimal commas': (text) => text.replaceAll(',', ';').replaceAll('.', ','),
  'quotes around every cell': (text) => text.replace(/[^,\n]+/g, '"$&"'),
  'a title and blank rows': (text) => `Données\n\n${text},,\n`,
};

const model = readFileSync(bundledModel('fitzhugh_nagumo_1969'), 'utf8');
const named = folderWith({ 'modèle.cellml': model });
await pb.createManifest(named);
const NODES =
  'node,x,y,z,area,elasticity,thickness\n1,0,0,0,0.0003,400000,0.001\n2,12.5,0,0,0.0003,400000,0.001\n3,25,0,0,0.0003,400000,0.001\n';
const study = {
  model: 'modèle.cellml',
  genotypes: { design: 'full-factorial' },
  experiment: { kind: 'oscillate', end: 1.5 },
  phenotypes: ['peak'],
};

describe.each([
  ['a model', ANY_TEXT, model, async (path) => (await pb.loadModel(path)).definition],
  [
    'a manifest',
    ANY_TEXT,
    readFileSync(join(named, 'manifest.rdf'), 'utf8').replace('<dc:title>', '<dc:title>Modèle '),
    async (path) => (await pb.openManifest(path).outline()).entries.filter(({ state }) => state !== 'unlisted'),
  ],
  [
    'a study file',
    ANY_TEXT,
    JSON.stringify(study, null, 2),
    async (path) => ({ ...(await pb.loadStudy(path)), model: undefined }),
  ],
  [
    'a genotype table',
    ANY_TABLE,
    'name,gène,b\nZoë,0.5,2\nRenée,1,0\n',
    (path) => [...pb.genotypesOf(pb.genotypeTable(path), ['b', 'gène'])],
  ],
  [
    'an EX mesh',
    { ...ANY_TEXT, 'no-break spaces': (text) => text.replaceAll(' ', '\u00a0') },
    [...writeEx(pb.loadMesh({ kind: 'block', size: [1.5, 1, 1], elements: [2, 1, 1] }), [], false)].join(''),
    pb.loadMesh,
  ],
  [
    'a table of vessels',
    ANY_TABLE,
    NODES,
    (nodes) => pb.loadMesh({ kind: 'tables', nodes, elements: join(nodes, '..', 'elements.csv') }),
  ],
  [
    'a flow table',
    ANY_TABLE,
    'time,flow\n0,0.5\n100.5,20\n200,0.5\n',
    (name) => readInflow({ name, text: readTextFile(name) }),
  ],
])('%s', (_, forms, text, read) => {
  const saved = (content) =>
    join(folderWith({ file: content, 'modèle.cellml': model, 'elements.csv': '1,1,2,3\n' }), 'file');
  test.each(Object.keys(forms))('reads the same with %s', async (form) => {
    expect(await read(saved(forms[form](text)))).toEqual(await read(saved(text)));
  });

  test.each([
    [
      'a workbook or a Word file',
      Buffer.from('PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00[Content_Types].xml', 'latin1'),
      /zip archive.*plain text/,
    ],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae100000000', 'hex'), /Office.*plain text/],
    ['rich text', `{\\rtf1\\ansi ${text}}`, /rich text.*plain text/],
    ['gzip', Buffer.from('1f8b0800000000000003', 'hex'), /gzip.*Unpack/],
    [
      'UTF-32',
      Buffer.from(Uint32Array.from(`\ufeff${text}`, (letter) => letter.codePointAt(0)).buffer),
      /UTF-32.*UTF-8/,
    ],
  ])('saved as %s is refused as such', async (_, content, message) => {
    await expect((async () => read(saved(content)))()).rejects.toThrow(message);
  });
});
