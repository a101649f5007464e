import { chmodSync, lstatSync, readFileSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  addChange,
  addKeyword,
  addPerson,
  addTerm,
  otherStatements,
  termsOf,
} from '../../kernel-helpers/lib/curation/actions.js';
import { describeModel, fieldsOf } from '../../kernel-helpers/lib/curation/description.js';
import { itemsAt, setText } from '../../kernel-helpers/lib/curation/fields.js';
import { addStatement, moveItem, removeStatements, replaceValue } from '../../kernel-helpers/lib/curation/rdf/edit.js';
import { Graph } from '../../kernel-helpers/lib/curation/rdf/graph.js';
import { literal } from '../../kernel-helpers/lib/curation/rdf/terms.js';
import { checkModel, openMetadata } from '../../kernel-helpers/lib/index.js';
import { document, component } from '../support/cellml';
import { cli, folderWith, modelFile } from '../support/files';
import { DC, RDF, changedStretch, rdflibSees } from '../support/rdf';

const base = 'file:///models/m.cellml';
const read = (content) => Graph.read('m.cellml', Buffer.from(content), base);
const bytesOf = (graph) => Buffer.from(graph.file.bytes());
const block = (content) =>
  `<rdf:RDF xmlns:rdf="${RDF}" xmlns:dc="${DC}" xmlns:v="http://www.w3.org/2001/vcard-rdf/3.0#">${content}</rdf:RDF>`;
const person = (family) => `<v:N rdf:parseType="Resource"><v:Family>${family}</v:Family></v:N>`;

const MODEL = `<?xml version="1.0" encoding="UTF-8"?>
<!-- A comment with <rdf:RDF> in it, and an é -->
<model xmlns="http://www.cellml.org/cellml/1.1#" xmlns:cmeta='http://www.cellml.org/metadata/1.0#' name="m"  cmeta:id="m">
	<documentation xmlns="http://cellml.org/tmp-documentation"><para id="c_x">Kept &amp; <![CDATA[<as is>]]></para></documentation>
	${block(`
		<rdf:Description rdf:about="#m" dc:rights='Some &amp; more'>
			<dc:title xml:lang="en">A title</dc:title>
			<!-- inside -->
			<dc:creator><rdf:Seq><rdf:li rdf:parseType="Resource">${person('First')}</rdf:li><rdf:li rdf:parseType="Resource">${person('Second')}</rdf:li></rdf:Seq></dc:creator>
		</rdf:Description>
	`)}
	<component name="c" cmeta:id="c">
		<variable name="x" units="dimensionless" initial_value="1"/>
		${block('<rdf:Description rdf:about="#c" xml:lang="de"><dc:source><rdf:Description rdf:about="http://example.org/s"><dc:title>Named</dc:title></rdf:Description></dc:source></rdf:Description><rdf:Description rdf:about="#c_x_2" dc:type="stray"/>')}
	</component>
</model>
`;

const utf16 = (text) => Buffer.from(`\ufeff${text.replace('UTF-8', 'UTF-16')}`, 'utf16le');
const FORMS = {
  'UTF-8': Buffer.from(MODEL),
  'a byte-order mark and CRLF': Buffer.from(`\ufeff${MODEL.replaceAll('\n', '\r\n')}`),
  'CR alone': Buffer.from(MODEL.replaceAll('\n', '\r')),
  'mixed line ends': Buffer.from(MODEL.replaceAll('>\n\t\t', '>\r\n\t\t')),
  'UTF-16LE': utf16(MODEL),
  'UTF-16BE': utf16(MODEL).swap16(),
  'Latin-1': Buffer.from(MODEL.replace('UTF-8', 'ISO-8859-1'), 'latin1'),
  'Windows-1252': Buffer.from(MODEL.replace('UTF-8', 'windows-1252').replace('A title', '\x93A title\x94'), 'latin1'),
  'declared ASCII': Buffer.from(MODEL.replace('UTF-8', 'US-ASCII').replace('é', 'e')),
  'one line': Buffer.from(MODEL.replace(/\n\t*/g, '')),
};
const AWKWARD = ` <a href="x">&amp; ]]> 'q' \\ β😀\r\n\t-- `;

test('in any encoding and layout, an addition only inserts, rdflib sees just it, and removing it restores every byte', async () => {
  const cases = Object.entries(FORMS).flatMap(([form, before]) =>
    ['', '#m', '#c'].map((subject) => {
      const path = modelFile(before);
      openMetadata(path).add(subject, 'http://example.org/terms#note', AWKWARD).save();
      const after = readFileSync(path);
      expect(changedStretch(before, after).removed, form).toBe('');
      if (form.includes('CRLF')) expect(String(after)).not.toMatch(/[^\r]\n/);
      openMetadata(path).remove(subject, 'http://example.org/terms#note', AWKWARD).save();
      expect(readFileSync(path).equals(before), form).toBe(true);
      return { before, after, base, subject, ours: read(after).nTriples() };
    }),
  );
  expect(await rdflibSees(cases)).toEqual(
    cases.map(({ subject }) => ({
      gained: [[subject, 'http://example.org/terms#note', AWKWARD]],
      lost: [],
      isSame: true,
    })),
  );
});

test("every production of RDF/XML gives rdflib's graph", async () => {
  const after = `<!DOCTYPE a [<!ENTITY ex "http://example.org/">]><a>${block(`
<v:Card rdf:ID="card" v:FN="Attribute" rdf:type="&ex;Other" xml:lang="fr">
  <dc:a rdf:ID="said">text</dc:a> <dc:b xml:lang="">plain</dc:b> <dc:c rdf:datatype="&ex;number">1</dc:c> <dc:d/>
  <dc:e rdf:resource="../up/./x%20y?q#f" dc:on="the object"/> <dc:f dc:on="a blank"/> <dc:g rdf:nodeID="n"/>
  <dc:h rdf:parseType="Collection"><rdf:Description rdf:about="#one"/><v:Two/></dc:h> <dc:i rdf:parseType="Collection"/>
  <dc:j><rdf:Bag rdf:_5="five"><rdf:li>one</rdf:li><rdf:_7>seven</rdf:_7><rdf:li>two</rdf:li></rdf:Bag></dc:j>
  <dc:k xml:base="&ex;deep/base" rdf:resource=""/> <dc:l rdf:parseType="Literal">just text</dc:l>
</v:Card><rdf:Description rdf:nodeID="n" dc:m="line
break"/>`)}<b>${block('<rdf:Description rdf:nodeID="n" dc:other="block"/>')}</b></a>`;
  const graph = read(after);
  expect([graph.problems, await rdflibSees([{ after, base, ours: graph.nTriples() }])]).toMatchObject([
    [],
    [{ isSame: true }],
  ]);
});

test('a change is made where its statement is written', () => {
  const graph = read(MODEL);
  const find = (name, value) =>
    graph.statements.find(({ predicate, object }) => predicate === DC + name && (!value || object.value === value));
  const stretch = (changed) => changedStretch(MODEL, bytesOf(changed));
  expect(stretch(setText(graph, fieldsOf(graph).title, 'One'))).toEqual({ removed: 'A titl', added: 'On' });
  expect(stretch(replaceValue(graph, find('rights'), literal(`'"`)))).toEqual({
    removed: 'Some &amp; more',
    added: '&apos;&quot;',
  });
  expect(stretch(removeStatements(graph, [find('rights')])).removed).toBe(" dc:rights='Some &amp; more'");
  expect(stretch(replaceValue(graph, find('title', 'Named'), literal('Famed')))).toEqual({ removed: 'N', added: 'F' });
  // Moved out of its place, the inner title would lose the language that it inherits.
  expect(() => removeStatements(graph, [find('source')])).toThrow(/would alter other statements/);
});

test('what is said of a named node stays when the link to it goes', () => {
  const graph = read(
    MODEL.replace(' xml:lang="de"', '')
      .replace('<dc:source>', '<dc:source xmlns:x="urn:x:">')
      .replace('<dc:title>Named</dc:title>', '<x:name>Named</x:name>'),
  );
  const link = graph.statements.find(({ predicate }) => predicate === `${DC}source`);
  expect(removeStatements(graph, [link]).nTriples().sort()).toEqual(
    graph
      .nTriples()
      .filter((line) => !line.includes('source'))
      .sort(),
  );
});

test('a block that is not valid RDF is reported and left alone, and the rest stays editable', () => {
  const invalid = block('<rdf:Description rdf:about="#m"><dc:title>Lost<b/></dc:title></rdf:Description>');
  const path = modelFile(MODEL.replace('<documentation', `${invalid}<documentation`));
  const added = cli(['metadata', 'add', path, '#m', 'dc:rights', '-1 and more']);
  expect([added.status, added.stderr]).toEqual([
    0,
    expect.stringMatching(/model.cellml:4:\d+: this block is not valid RDF/),
  ]);
  const { stdout } = cli(['metadata', 'show', path]);
  expect([readFileSync(path, 'utf8').includes(invalid), stdout.includes('Lost')]).toEqual([true, false]);
  expect(stdout).toContain(`model.cellml#m> <${DC}rights> "-1 and more" .\n`);
});

test("a new id is unique among the document's ids and references, and the model stays valid", async () => {
  expect(termsOf(addTerm(read(MODEL), 'c/x', 'CHEBI:29101'))[0].statement).toMatchObject({
    subject: { value: `${base}#c_x_3` },
    object: { value: 'https://identifiers.org/CHEBI:29101' },
  });
  const path = modelFile(document('1.0', component('a_b', 'c=1'), component('a', 'b_c=1')));
  openMetadata(path)
    .addTerm('a_b/c', 'GO:1')
    .addTerm('a/b_c', 'GO:2')
    .addTerm('a/b_c', 'GO:3', 'isVersionOf')
    .set('title', 'New')
    .save();
  expect(readFileSync(path, 'utf8').match(/cmeta:id="\w+"/g)).toEqual(['cmeta:id="a_b_c"', 'cmeta:id="a_b_c_2"']);
  expect((await checkModel(path)).issues).toEqual([]);
});

test("a save notices a change on disk, writes nothing when nothing has changed, and keeps a file's mode and link", () => {
  const folder = folderWith({ real: MODEL });
  const [real, link] = [join(folder, 'real'), join(folder, 'link')];
  symlinkSync(real, link);
  chmodSync(real, 0o664);
  const { ino } = statSync(real);
  openMetadata(link).add('#m', 'dc:rights', 'Some & more').save();
  expect(statSync(real).ino).toBe(ino);
  const [one, two] = [openMetadata(link), openMetadata(link)];
  one.addKeyword('first').save();
  expect(() => two.addKeyword('second').save()).toThrow(/has changed on disk/);
  expect([
    openMetadata(real).describe().keywords,
    statSync(real).mode & 0o777,
    lstatSync(link).isSymbolicLink(),
    readdirSync(folder),
  ]).toEqual([['first'], 0o664, true, ['link', 'real']]);
});

test.each([
  [MODEL, ['add', '', 'title', 'x'], /"title" is no predicate/],
  [MODEL, ['add', '', 'http://example.org/1/', 'x'], /cannot be a predicate/],
  [MODEL, ['add', '', 'rdf:about', 'x'], /belongs to the syntax/],
  [MODEL, ['add', '', 'dc:title', 'a\x01b'], /U\+0001, which XML cannot store/],
  [MODEL, ['remove', '#m', 'dc:title', 'Another'], /no such statement. That predicate has "A title"/],
  [MODEL.replace('</component>', ''), ['add', '', 'dc:title', 'x'], /:\d+:\d+: .*does not close/],
  [
    Buffer.concat([Buffer.from(MODEL), Buffer.from('<!-- \xe9 -->', 'latin1')]),
    ['add', '', 'dc:title', 'x'],
    /:17: this line has a byte that is not UTF-8/,
  ],
  [document('2.0'), ['add', '', 'dc:title', 'x'], /CellML 2.0, which allows no RDF/],
  [
    Buffer.from('<?xml version="1.0" encoding="Shift_JIS"?><a>\x93\xfa</a>', 'latin1'),
    ['add', '', 'dc:title', 'x'],
    /Save it as UTF-8/,
  ],
])('a bad request changes nothing (%#)', (content, [change, ...rest], message) => {
  const path = modelFile(content);
  expect(cli(['metadata', change, path, ...rest])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(readFileSync(path).equals(Buffer.from(content))).toBe(true);
});

test('any XML file takes a first block, and gives it up again', () => {
  for (const content of [
    '<a/>',
    '<a></a>',
    '<s:a xmlns:s="urn:s" xmlns:rdf="urn:other" xml:lang="en">\n  <s:b/>\n</s:a>',
  ]) {
    const path = join(folderWith({ 'a.xml': content }), 'a.xml');
    expect(cli(['metadata', 'add', path, '#nothing', `${DC}title`, 'T'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('nothing in'),
    });
    expect(openMetadata(path).statements()).toEqual([expect.stringMatching(/a.xml#nothing> <.*title> "T" .$/)]);
    cli(['metadata', 'remove', path, '#nothing', 'dc:title', 'T']);
    expect(readFileSync(path, 'utf8')).not.toContain('RDF');
  }
});

describe('sequences of edits with awkward text', () => {
  const piece = fc.constantFrom(
    '&',
    '<',
    '>',
    '"',
    "'",
    ']]>',
    '&amp;',
    '<!--',
    '-->',
    '\n',
    '\r',
    '\r\n',
    '\t',
    ' ',
    'é',
    'β',
    '😀',
    '\u2028',
    '\u0085',
    '\u00a0',
    '\\',
    '$&',
    '%s',
    'word',
  );
  const text = fc.array(piece, { maxLength: 6 }).map((pieces) => `x${pieces.join('')}y`);
  const index = fc.nat(20);
  const edit = fc.oneof(
    ...['title', 'author', 'keyword', 'change', 'note', 'journal'].map((kind) =>
      fc.record({ kind: fc.constant(kind), text }),
    ),
    ...['move', 'dropAuthor', 'dropNote', 'rewrite'].map((kind) =>
      fc.record({ kind: fc.constant(kind), text, i: index, j: index }),
    ),
  );
  const NOTE = 'http://example.org/note';
  const numbered = Array.from({ length: 11 }, (_, i) => `A${i + 1}`);
  // As the public repository writes a list: by number, in no order, and through names for its blank nodes.
  const flat = block(`<rdf:Description rdf:about="#m"><dc:creator rdf:resource="rdf:#seq"/></rdf:Description>
<rdf:Seq rdf:about="rdf:#seq">${numbered
    .map((_, i) => `<rdf:_${i + 1} rdf:resource="rdf:#p${i}"/>`)
    .sort()
    .join('\n')}</rdf:Seq>
${numbered.map((name, i) => `<rdf:Description rdf:about="rdf:#p${i}">${person(name)}</rdf:Description>`).join('\n')}`);
  const starts = [
    ...Object.values(FORMS).map((bytes) => [bytes, ['First', 'Second']]),
    [Buffer.from(MODEL.replace(/\t<rdf:RDF[^]*?<\/rdf:RDF>/, flat)), numbered],
  ];
  const outside = (graph) => graph.file.text.replace(/<rdf:RDF x[^]*?<\/rdf:RDF>/g, '');
  const collapsed = (given) => given.replace(/\s+/g, ' ');

  test('leave what a plain model of them expects, rdflib agrees, and nothing outside the blocks changes', async () => {
    const cases = [];
    const property = fc.property(
      fc.constantFrom(...starts),
      fc.array(edit, { minLength: 1, maxLength: 12 }),
      ([start, first], edits) => {
        let graph = read(start);
        const expected = {
          title: describeModel(graph).title,
          authors: [...first],
          keywords: [],
          notes: [],
          changes: 0,
        };
        for (const { kind, text: given, i, j } of edits) {
          const [fields, notes] = [fieldsOf(graph), graph.statements.filter(({ predicate }) => predicate === NOTE)];
          const authors = itemsAt(graph, fields.authors);
          const [from, to, note] = [i % authors.length, j % authors.length, i % notes.length];
          if (kind === 'title') [graph, expected.title] = [setText(graph, fields.title, given), given];
          if (kind === 'journal') graph = setText(graph, fields.journal, given);
          if (kind === 'author')
            graph = addPerson(graph, fields.authors, { family: expected.authors[expected.authors.push(given) - 1] });
          if (kind === 'keyword')
            [graph, expected.keywords] = [addKeyword(graph, given), [...new Set([...expected.keywords, given])]];
          if (kind === 'change') graph = addChange(graph, given, { given }, `200${expected.changes++ % 10}`);
          if (kind === 'note')
            graph = addStatement(
              graph,
              graph.self,
              NOTE,
              literal(expected.notes[expected.notes.push(` ${given}\n`) - 1]),
            );
          if (kind === 'move' && authors.length > 0) {
            graph = moveItem(graph, authors, from, to);
            expected.authors.splice(to, 0, ...expected.authors.splice(from, 1));
          }
          if (kind === 'dropAuthor' && authors.length > 0)
            [graph] = [removeStatements(graph, [authors[from]]), expected.authors.splice(from, 1)];
          if (kind === 'dropNote' && notes.length > 0)
            [graph] = [removeStatements(graph, [notes[note]]), expected.notes.splice(note, 1)];
          if (kind === 'rewrite' && notes.length > 0)
            graph = replaceValue(graph, notes[note], literal((expected.notes[note] = given)));
        }
        const saved = read(bytesOf(graph));
        expect(describeModel(saved)).toMatchObject({
          title: collapsed(expected.title),
          authors: expected.authors.map(collapsed),
          keywords: expected.keywords.map(collapsed),
        });
        expect(itemsAt(saved, fieldsOf(saved).authors).map(({ predicate }) => predicate)).toEqual(
          expected.authors.map((_, i) => `${RDF}_${i + 1}`),
        );
        expect(itemsAt(saved, fieldsOf(saved).history)).toHaveLength(expected.changes);
        expect(
          otherStatements(saved)
            .map(({ object }) => object.value)
            .sort(),
        ).toEqual([...otherStatements(read(start)).map(({ object }) => object.value), ...expected.notes].sort());
        expect(outside(saved)).toBe(outside(read(start)));
        cases.push({ after: bytesOf(saved), base, ours: saved.nTriples() });
      },
    );
    fc.assert(property, { seed: 10, numRuns: 150 });
    expect((await rdflibSees(cases)).filter(({ isSame }) => !isSame)).toEqual([]);
  });
});
