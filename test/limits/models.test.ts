// Each limit of docs/cellml.md: a model at the limit runs, and one beyond it is refused.
import { describe, expect, test } from 'vitest';
import { cellml, component, importing, math, single } from '../support/cellml';
import { capped, expectEnd, repeat } from './capped';

const DECAY = component('c', 't x=1', 'd(x) = -x');
const alone = (text) => ({ 'model.cellml': text });
const ELEMENTS_OF_DECAY = cellml(DECAY).match(/<\w/g).length;
const extension = (content) => cellml(DECAY, `<notes xmlns="urn:notes">${content}</notes>`);
const withEntities = (declarations, reference) =>
  extension(reference).replace('<model', `<!DOCTYPE model [${declarations}]><model`);
const relay = (href) => cellml(importing(href, '<component name="c" component_ref="c"/>'));
const negated = (count) =>
  single(
    'x=1',
    math(
      `<apply><eq/><apply><diff/><bvar><ci>t</ci></bvar><ci>x</ci></apply>${'<apply><minus/>'.repeat(count)}<ci>x</ci>${'</apply>'.repeat(count + 1)}`,
    ),
  );

describe.each([
  ['bytes', 32 * 2 ** 20, (size) => alone(cellml(DECAY).padEnd(size)), /limit of 32 MB/],
  [
    'elements',
    1e6,
    (count) => alone(extension('<a/>'.repeat(count - ELEMENTS_OF_DECAY - 1))),
    /limit of 1000000 elements/,
  ],
  ['levels of nesting', 500, (levels) => alone(negated(levels - 5)), /500 levels/],
  [
    'characters of entities',
    1e6,
    (count) => alone(withEntities(`<!ENTITY e "${'a'.repeat(count - 1)}">`, '&e;')),
    /limit of 1000000 characters/,
  ],
  [
    'levels of entities',
    16,
    (levels) =>
      alone(
        withEntities(
          repeat(levels, (i) => `<!ENTITY e${i} "${i ? `&e${i - 1};` : 'a'}">`),
          `&e${levels - 1};`,
        ),
      ),
    /16 levels/,
  ],
  [
    'levels of imports',
    32,
    (levels) => ({
      ...Object.fromEntries(
        Array.from({ length: levels }, (_, i) => [`${i || 'model'}.cellml`, relay(`${i + 1}.cellml`)]),
      ),
      [`${levels}.cellml`]: cellml(DECAY),
    }),
    /limit of 32 levels/,
  ],
  [
    'imported files',
    1000,
    (count) => ({
      ...Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.cellml`, cellml(component('c', 'k=1'))])),
      ...alone(
        cellml(
          DECAY,
          repeat(count, (i) => importing(`${i}.cellml`, `<component name="c${i}" component_ref="c"/>`)),
        ),
      ),
    }),
    /1000 files/,
  ],
  [
    'components',
    20_000,
    (count) =>
      alone(
        cellml(
          DECAY,
          repeat(count - 1, (i) => component(`c${i}`, 'a=1 b', 'b = 2 * a')),
        ),
      ),
    /limit of 20000 components/,
  ],
  [
    'variables',
    200_000,
    (count) => alone(single(`x=1 ${repeat(count - 2, (i) => `k${i}=1 `)}`, 'd(x) = -x')),
    /200000 variables/,
  ],
  ['as the order of a derivative', 8, (order) => alone(single('x=1', `d(x, t, ${order}) = -x`)), /order from 1 to 8/],
])('%s: %d', (_, limit, files, message) => {
  const simulate = (size) => capped(['simulate', 'model.cellml', '--end', '1', '--points', '2'], files(size));
  test('runs', async () => expectEnd(await simulate(limit), 0, /^c\/t,c\/x/));
  test('one more is refused', async () => expectEnd(await simulate(limit + 1), 1, message));
});

const MANY = 30_000;
const names = (stem, initial = '') => repeat(MANY, (i) => `${stem}${i}${initial} `);

test.each([
  ['undeclared variables', () => single(names('a'), ...Array.from({ length: MANY }, (_, i) => `a${i} = b${i}`))],
  ['initial values that name nothing', () => single(names('a', '=b'))],
  [
    'equations beside initial values',
    () => single(names('a', '=1'), ...Array.from({ length: MANY }, (_, i) => `a${i} = ${i ? `a${i - 1}` : 't'} + 1`)),
  ],
])('30,000 %s give 1,000 findings', async (_, model) => {
  const { status, stdout, stderr } = await capped(['check', '--json', 'model.cellml'], alone(model()));
  expect([status, stderr]).toEqual([1, '']);
  expect(JSON.parse(stdout)[0].issues).toHaveLength(1000);
});
