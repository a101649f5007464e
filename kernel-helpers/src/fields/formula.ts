// Values and regions that vary in space, as data. A formula is parsed and interpreted, never run as code.
import { parseExpressionAt, type Expression } from 'acorn';
import { atan, cos, exp, log, pow, sin } from '../elementary';
import { PhysiobookError } from '../errors';

/** One number, a formula such as `'1 + 2 * x'`, or a number for each point. */
export type Spatial = number | string | readonly number[];
/** A condition such as `'x < 0.5 && y == 0'`, or the numbers of nodes; of elements, where the points are Gauss points. */
export type Region = string | readonly number[];

/** The places at which a field has values. */
export interface Points {
  count: number;
  /** What a formula may name. */
  names: Readonly<Record<string, () => ArrayLike<number>>>;
  /** What a list of numbers refers to. */
  numbered: 'node' | 'element';
  describe(point: number): string;
}

type AtPoint = (point: number) => number;

/** Coordinates carry rounding errors, and `y == 0` should hold all the same. */
const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a), Math.abs(b));

const OPERATORS = new Map<string, (a: number, b: number) => number | boolean>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['**', pow],
  ['==', isClose],
  ['!=', (a, b) => !isClose(a, b)],
  ['<', (a, b) => a < b && !isClose(a, b)],
  ['>', (a, b) => a > b && !isClose(a, b)],
  ['<=', (a, b) => a < b || isClose(a, b)],
  ['>=', (a, b) => a > b || isClose(a, b)],
  ['&&', (a, b) => a !== 0 && b !== 0],
  ['||', (a, b) => a !== 0 || b !== 0],
]);
const { abs, sqrt, floor, min, max } = Math;
const FUNCTIONS = new Map<string, (...values: number[]) => number>(
  Object.entries({ abs, sqrt, floor, min, max, exp, log, sin, cos, atan }),
);

function compile(text: string, names: Points['names'], field: string): AtPoint {
  const fault = (reason: string): PhysiobookError => new PhysiobookError(`${field}: in "${text}", ${reason}`);
  const build = (node: Expression): AtPoint => {
    if (node.type === 'ParenthesizedExpression') return build(node.expression);
    if (node.type === 'Literal' && typeof node.value === 'number') return () => node.value as number;
    if (node.type === 'Identifier') {
      const values = Object.hasOwn(names, node.name) && names[node.name]();
      if (values) return (point) => values[point];
      if (node.name === 'pi') return () => Math.PI;
      throw fault(`"${node.name}" is not known. Use ${Object.keys(names).join(', ')} or pi.`);
    }
    if (node.type === 'UnaryExpression' && (node.operator === '-' || node.operator === '!')) {
      const operand = build(node.argument);
      return node.operator === '-' ? (point) => -operand(point) : (point) => Number(operand(point) === 0);
    }
    if (node.type === 'ConditionalExpression') {
      const [test, yes, no] = [node.test, node.consequent, node.alternate].map(build);
      return (point) => (test(point) !== 0 ? yes : no)(point);
    }
    if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
      if (isOrdering(node) && isOrdering(node.left as Expression))
        throw fault('comparisons cannot be chained. Join them with &&.');
      const operate = OPERATORS.get(node.operator);
      const [left, right] = [node.left as Expression, node.right].map(build);
      if (operate) return (point) => Number(operate(left(point), right(point)));
    }
    if (node.type === 'CallExpression' && node.callee.type === 'Identifier') {
      const call = FUNCTIONS.get(node.callee.name);
      const operands = (node.arguments as Expression[]).map(build);
      if (call?.length === operands.length) return (point) => call(...operands.map((operand) => operand(point)));
    }
    throw fault(
      `"${text.slice(node.start, node.end)}" cannot be used. Use ${[...OPERATORS.keys()].join(' ')} ! ?: and ${[...FUNCTIONS.keys()].join(', ')}.`,
    );
  };
  let tree: Expression | undefined;
  try {
    tree = parseExpressionAt(text, 0, { ecmaVersion: 2020, preserveParens: true });
  } catch {
    // It is reported below.
  }
  if (tree?.end !== text.trimEnd().length) throw fault('the formula cannot be read. Check its brackets and operators.');
  return build(tree);
}

const isOrdering = (node: Expression): boolean => node.type === 'BinaryExpression' && /^[<>]=?$/.test(node.operator);

/** A value for every point. Only those in `used` have to be finite. `field` names the value in messages. */
export function valuesAt(value: Spatial, points: Points, field: string, used?: Iterable<number>): Float64Array {
  const values = new Float64Array(points.count);
  if (typeof value === 'number') return values.fill(value);
  if (typeof value === 'object' && value.length !== points.count)
    throw new PhysiobookError(`${field}: there are ${value.length} values for ${points.count} points. Give one each.`);
  const at: AtPoint = typeof value === 'string' ? compile(value, points.names, field) : (point) => value[point];
  for (const point of used ?? values.keys()) {
    values[point] = at(point);
    if (!Number.isFinite(values[point]))
      throw new PhysiobookError(
        `${field}: the value at ${points.describe(point)} is ${values[point]}. Make it finite.`,
      );
  }
  return values;
}

/** The points of a region, in order; all of them without one. */
export function pointsIn(region: Region | undefined, points: Points, field: string): number[] {
  const all = Array.from({ length: points.count }, (_, point) => point);
  if (region === undefined) return all;
  if (typeof region === 'string') {
    const holds = valuesAt(region, points, field);
    const found = all.filter((point) => holds[point] !== 0);
    if (found.length > 0) return found;
    throw new PhysiobookError(`${field}: "${region}" holds at no point that it could apply to. Widen it.`);
  }
  const [numbers, listed] = [points.names[points.numbered](), new Set(region)];
  const present = new Set(Array.from(numbers));
  const missing = region.find((number) => !present.has(number));
  if (missing === undefined) return all.filter((point) => listed.has(numbers[point]));
  throw new PhysiobookError(
    `${field}: there is no ${points.numbered} ${missing} that it could apply to. Correct the list.`,
  );
}
