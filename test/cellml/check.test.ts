import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkModel, simulate } from '../../kernel-helpers/lib/index.js';
import {
  cellml,
  component,
  connection,
  connection2,
  document,
  encapsulation,
  math,
  mathml,
  reset,
  single,
  units,
} from '../support/cellml';
import { check, load } from '../support/files';
import { NOTEBOOKS } from '../support/paths';

const decay = single('x=1 k=2', 'd(x) = -k * x');
const reaction = (...references) =>
  `<reaction>${references.map(([name, role]) => `<variable_ref variable="${name}"><role ${role}/></variable_ref>`).join('')}</reaction>`;

test.each(readdirSync(join(NOTEBOOKS, 'models'), { recursive: true }).filter((name) => name.endsWith('.cellml')))(
  'the bundled %s is valid, with consistent units',
  async (name) => {
    expect((await checkModel(join(NOTEBOOKS, 'models', name))).issues).toEqual([]);
  },
);

test('an issue gives its place, its rule and what to do', async () => {
  const { valid, issues } = await check(
    decay.replace('<variable name="k" units="dimensionless"', '  <variable name="k" units="furlong"'),
  );
  expect(valid).toBe(false);
  expect(issues).toMatchObject([{ line: 6, column: 3, severity: 'error', rule: 'CellML 1.1 3.4.3.3' }]);
  expect(issues[0].message).toMatch(/"furlong" of c\/k are not defined. Define or import them/);
});

test.each([
  ['1.1 2.4.1', cellml('<component name="1st"/>')],
  ['1.1 2.4.2', cellml('<component name="a" colour="red"/>')],
  ['1.1 2.4.4', cellml('<component name="a">words</component>')],
  ['1.1 3.4.1', cellml('<variable name="x" units="volt"/>')],
  ['1.0 3.4.1', document('1.0', '<import/>')],
  ['1.1 3.4.2.2', cellml(component('a', ''), component('a', ''))],
  ['1.0 3.4.3.7', document('1.0', component('a', 'p=1 q=p'))],
  ['1.1 3.4.3.8', cellml(component('a', 'p=1@in'))],
  ['1.1 3.4.6.2', cellml(component('a', 'p=1@out'), component('b', ''), connection('a', 'b', 'p'))],
  ['1.1 3.4.6.4', cellml(component('a', 'p=1@out'), component('b', 'p@out'), connection('a', 'b', 'p'))],
  [
    '1.1 3.4.6.4',
    cellml(
      component('a', ''),
      component('b', 'p=1@out'),
      component('z', 'p@in'),
      encapsulation('a', 'b'),
      connection('b', 'z', 'p'),
    ),
  ],
  ['1.1 4.4.1', single('x', math(`<apply><eq/><ci>x</ci><apply><divide/>${mathml('1')}</apply></apply>`))],
  ['1.1 4.4.2', single('x', 'x = y')],
  ['1.1 4.4.4', cellml(component('a', 'p@in', 'p = 1'))],
  ['1.1 5.4.3.2', cellml(units('u', 'units="v"'), units('v', 'units="u"'))],
  ['1.0 5.4.2.7', document('1.0', units('u', 'units="kelvin" offset="1" exponent="2"'))],
  ['1.1 6.4.3.2', cellml(component('a', ''), component('b', ''), encapsulation('a', 'b'), encapsulation('b', 'a'))],
  ['1.1 7.4.3.3', single('r=1 s=1', reaction(['r', 'role="rate"'], ['s', 'role="rate"']))],
  ['1.1 7.4.3.8', single('a=1 da', reaction(['a', 'role="reactant" delta_variable="da" stoichiometry="1"']))],
  ['2.0 1.2.4', document('2.0', '<note xmlns="urn:x"/>')],
  ['2.0 2.9.1.3', single('x=1', 'd(x) = 1', reset('x', '0', 'x', '2'), reset('x', '1', 'x', '3'))],
  ['2.0 2.12.2', document('2.0', component('a', 'x', 'x = factorial(3)'))],
  ['2.0 3.10.7', document('2.0', component('a', 'p=1@public'), component('b', 'p'), connection2('a', 'b', 'p'))],
  [
    '2.0 3.10.9',
    document('2.0', component('a', 'p:volt=1@public'), component('b', 'p:second@public'), connection2('a', 'b', 'p')),
  ],
])('a breach of CellML %s is found', async (rule, content) => {
  const { valid, issues } = await check(content);
  expect(valid).toBe(false);
  expect(issues.map((issue) => issue.rule)).toContain(`CellML ${rule}`);
});

test.each([
  ['dimension', 'x = v + s', /kg m\^2 s\^-3 A\^-1 against s/],
  ['scale', 'x = mv', /against 0.001 kg/],
  ['a function', 'x = v * exp(s)', /<exp> needs a dimensionless operand/],
])('units that disagree in %s are a warning', async (_, equation, message) => {
  const { valid, issues } = await check(
    cellml(units('mV', 'prefix="milli" units="volt"'), component('c', 'x:volt v:volt=1 s:second=1 mv:mV=1', equation)),
  );
  expect(valid).toBe(true);
  expect(issues).toMatchObject([{ severity: 'warning', rule: 'units', message: expect.stringMatching(message) }]);
});

describe('a harmless fault fails the check, but runs with a warning', () => {
  const withIds = decay
    .replace('name="example"', 'name="example" xmlns:cmeta="http://www.cellml.org/metadata/1.0#"')
    .replace(/<variable /g, '<variable cmeta:id="same" ');
  test.each([
    [
      'an exponent in a plain number',
      decay.replace('<ci>k</ci>', '<cn cellml:units="dimensionless">20e-1</cn>'),
      /plain <cn>/,
    ],
    ['a number without units', decay.replace('<ci>k</ci>', '<cn>2</cn>'), /no units/],
    ['an initial value on a computed variable', single('x=1 k=7 p=1', 'd(x) = -k * x', 'k = 2 * p'), /c\/k has both/],
    ['a repeated id', withIds, /used twice/],
  ])('%s', async (_, content, message) => {
    expect((await check(content)).valid).toBe(false);
    const model = await load(content);
    expect(model.warnings[0]).toMatchObject({ severity: 'warning', message: expect.stringMatching(message) });
    expect(simulate(model, { end: 1, points: 2 }).column('c/x')[1]).toBeCloseTo(Math.exp(-2), 7);
  });
});

test.each([
  ['a variable with no equation', single('x=1 i leak', 'd(x) = -i', 'i = leak * x'), /c\/leak has no value/],
  [
    'a variable with two',
    single('x=1 k a=1 b=2', 'd(x) = k', 'k = a', 'k = b'),
    /two equations for c\/k: this one, and the one at .*:\d+/,
  ],
  ['a rate with two', single('x=1 a=1', 'd(x) = 1', 'd(x) = a'), /two equations for the rate of c\/x/],
  ['a state that is also assigned', single('x=1 a=1', 'd(x) = 1', 'x = a'), /two equations for c\/x/],
  ['a state with no initial value', single('x', 'd(x) = 1'), /c\/x has no initial value/],
  ['two times', single('s x=1 y=1', 'd(x) = 1', 'd(y, s) = 1'), /both c\/t and c\/s/],
  ['a constraint on states', single('x=1 y=1', 'd(x) = 1', 'd(y) = 1', 'x + y = 2'), /one too many.*c\/x, c\/y/],
  ['MathML outside the subset', single('x', 'x = gcd(4, 6)'), /<gcd> is outside the CellML subset/],
  [
    'units that cannot be converted',
    cellml(component('a', 'p:volt=1@out'), component('b', 'p:second@in'), connection('a', 'b', 'p')),
    /a\/p in volt.*b\/p in second/,
  ],
  [
    'mathematics in the wrong namespace',
    decay.replace('1998/Math/MathML', '1998/Math/Mathml'),
    /<math> is in the wrong namespace/,
  ],
])('%s is refused by name', async (_, content, message) => {
  await expect(load(content)).rejects.toThrow(message);
});

test('an unknown name gets the nearest matches', async () => {
  const model = await load(single('x=1 g_Na=1 g_K=2', 'd(x) = g_Na + g_K'));
  expect(() => model.variable('c/gNa')).toThrow(/Did you mean c\/g_Na/);
  expect(() => simulate(model, { end: 1, log: ['g_K'] })).toThrow(/Did you mean c\/g_K/);
});
