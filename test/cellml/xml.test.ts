import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { SourceFile } from '../../kernel-helpers/lib/cellml/issues.js';
import { parseXml } from '../../kernel-helpers/lib/cellml/xml/parse.js';
import { single } from '../support/cellml';
import { check, finalValue, folderWith, load } from '../support/files';

function ours(text) {
  const plain = ({ name, namespace, attributes, children, text, tail }) => ({
    name,
    namespace,
    attributes,
    text,
    tail,
    children: children.map(plain),
  });
  return plain(parseXml(new SourceFile('x', text)));
}

function bySaxes(text) {
  const parser = new SaxesParser({ xmlns: true });
  const open = [{ children: [] }];
  parser.on('opentag', (tag) => {
    const attributes = Object.values(tag.attributes)
      .filter(({ name }) => !name.startsWith('xmlns'))
      .map(({ local, uri, value }) => ({ name: local, namespace: uri, value }));
    open.push({ name: tag.local, namespace: tag.uri, attributes, children: [], text: '', tail: '' });
  });
  parser.on('closetag', () => open.at(-2).children.push(open.pop()));
  const append = (characters) => {
    const parent = open.at(-1);
    if (open.length > 1 && parent.children.length > 0) parent.children.at(-1).tail += characters;
    else parent.text += characters;
  };
  parser.on('text', append);
  parser.on('cdata', append);
  parser.write(text).close();
  return open[0].children[0];
}

const outcome = (parse, text) => {
  try {
    return parse(text);
  } catch {
    return 'refused';
  }
};

test('the parser agrees with saxes on documents put together at random', () => {
  const tokens = [
    '<a>',
    '</a>',
    '<p:b x="1">',
    '</p:b >',
    '<c xmlns="u" p:y=\'&lt;"\'/>',
    '<d x="1" x="2"/>',
    '<q:e/>',
    '<f x=1/>',
    ' é ',
    '&amp;',
    '&#x41;',
    '&#66;',
    '&',
    '&no;',
    '<',
    '>',
    '<!-- <a> -->',
    '<![CDATA[<&]]>',
    '<?go on?>',
  ];
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 5 }), (parts) => {
      const text = `<r xmlns:p="v">${parts.join('')}</r>`;
      const expected = outcome(bySaxes, text);
      if (expected !== 'refused') accepted++;
      expect(outcome(ours, text)).toEqual(expected);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(accepted).toBeGreaterThan(500);
});

describe('a file reads the same', () => {
  const plain = single('x=1 k=0.5', 'd(x) = -k * x').replace('<component', '<!-- µ, é --><component');
  const declaring = (encoding) => plain.replace('UTF-8', encoding);
  const withDoctype = (subset, text) => text.replace('<model', `<!DOCTYPE model [ <!-- ]> --> ${subset} ]>\n<model`);
  test.each([
    ['with a byte-order mark', `\ufeff${plain}`],
    ['in UTF-16 LE', Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le')],
    ['in UTF-16 BE', Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le').swap16()],
    ['in UTF-16 without a mark', Buffer.from(plain, 'utf16le')],
    ['in Latin-1', Buffer.from(declaring('ISO-8859-1'), 'latin1')],
    ['in Latin-1 that claims to be UTF-8', Buffer.from(plain, 'latin1')],
    ['with Windows line ends', plain.replaceAll('\n', '\r\n')],
    ['with old Mac line ends', plain.replaceAll('\n', '\r')],
    ['after blank lines', `\n\n${plain}`],
    ['with padded names', plain.replace(/name="(\w+)"/g, 'name=" $1 "').replaceAll('<ci>', '<ci>\n ')],
    [
      'with other prefixes',
      plain
        .replace(/<(\/?)(model|component|variable)/g, '<$1cellml:$2')
        .replace(/ xmlns="[^"]*cellml[^"]*"/, '')
        .replace(/cellml(?=[:=])/g, 'z'),
    ],
    [
      'with entities in attributes',
      withDoctype('<!ENTITY five "5"><!ENTITY half "0.&five;">', plain.replace('0.5', '&half;')),
    ],
    ['with markup in an entity', withDoctype('<!ENTITY k "<ci>k</ci>">', plain.replace('<ci>k</ci>', '&k;'))],
    ['with an external DTD', plain.replace('<model', '<!DOCTYPE model SYSTEM "absent.dtd"><model')],
  ])('%s', async (_, content) => {
    expect(await finalValue(content, 'c/x', 2)).toBe(await finalValue(plain, 'c/x', 2));
  });
});

describe('what is no model is refused', () => {
  const model = single('x=1', 'd(x) = 1');
  const laughs = Array.from({ length: 10 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join('');
  test.each([
    ['a web page', '<!DOCTYPE html>\n<html><body><p>Sign in<br></body>', /web page.*Download the raw file/],
    ['an empty file', '', /holds no XML/],
    ['plain text', '404: Not Found', /:1:1: .*check that this is an XML file/],
    ['other XML', '<sbml xmlns="http://www.sbml.org/sbml/level2"/>', /root element is <sbml>/],
    ['a file that is cut off', model.slice(0, model.indexOf('</component>')), /ends inside the <component> of line 3/],
    ['a wrong end tag', model.replace('</math>', '</maths>'), /:6:\d+: .*<\/maths> does not close/],
    [
      'entities that multiply',
      `<!DOCTYPE model [<!ENTITY e0 "ha">${laughs}]><model>&e10;</model>`,
      /limit of 1000000 characters/,
    ],
    ['an entity inside itself', '<!DOCTYPE model [<!ENTITY a "&a;">]><model>&a;</model>', /contains itself/],
    ['nesting beyond the limit', '<a>'.repeat(100_000), /500 levels/],
    ['too many elements', `<a>${'<b/>'.repeat(1_000_001)}</a>`, /1000000 elements/],
    ['a file beyond the limit', Buffer.alloc(33 * 2 ** 20, ' '), /limit of 32 MB/],
  ])('%s', async (_, content, message) => {
    await expect(load(content)).rejects.toThrow(message);
  });

  test('an external entity, which is never read', async () => {
    const folder = folderWith({ 'secret.txt': 'swordfish' });
    const report = await check(`<!DOCTYPE model [<!ENTITY s SYSTEM "file://${folder}/secret.txt">]><model>&s;</model>`);
    expect(report.issues[0].message).toMatch(/external, and those are never fetched/);
    expect(JSON.stringify(report)).not.toContain('swordfish');
  });
});
