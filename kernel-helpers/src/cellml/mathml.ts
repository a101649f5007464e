import { ARITY, type Expression, type Operator } from './expression';
import type { Findings, Place } from './issues';
import { LIMITS } from './limits';
import { CELLML_VERSIONS, MATHML, sectionOf, type CellmlVersion } from './namespaces';
import { isInteger, isReal } from './numbers';
import { attribute, type XmlElement } from './xml/element';

export interface Equation<Variable> {
  left: Expression<Variable>;
  right: Expression<Variable>;
  place: Place;
}

/** What the mathematics of one component may refer to. */
export interface MathScope {
  version: CellmlVersion;
  component: string;
  variables: ReadonlyMap<string, unknown>;
  hasUnits(name: string): boolean;
}

const CONSTANTS = new Map(
  Object.entries({ pi: Math.PI, exponentiale: Math.E, true: 1, false: 0, infinity: Infinity, notanumber: NaN }),
);
const QUALIFIERS = new Map([
  ['root', ['degree']],
  ['log', ['logbase']],
  ['diff', ['bvar', 'degree']],
]);
const isQualifier = ({ name }: XmlElement): boolean => name === 'bvar' || name === 'degree' || name === 'logbase';
const NOT_IN_CELLML_2 = new Set(['factorial', 'quotient', 'implies', 'equivalent', 'semantics']);

/** Content MathML that CellML 1.x admits in a file but asks no program to run. */
const OUTSIDE_SUBSET = new Set(
  `csymbol lambda int sum product limit partialdiff vector matrix matrixrow selector determinant transpose set list
   interval declare reln fn inverse compose ident gcd lcm mean sdev variance median mode moment forall exists approx
   factorof conjugate arg real imaginary imaginaryi eulergamma divergence grad curl laplacian union intersect in notin
   subset vectorproduct scalarproduct outerproduct`.split(/\s+/),
);

const DECIMAL = /^\s*-?\d+(\.\d*)?\s*$/;

const UNREADABLE: Expression<string> = { kind: 'number', value: NaN };

/** Reads content MathML. A fault is reported and reading goes on, so that one pass finds them all. */
export class MathReader {
  constructor(
    private readonly scope: MathScope,
    private readonly findings: Findings,
  ) {}

  equations(math: XmlElement): Equation<string>[] {
    const equations: Equation<string>[] = [];
    for (const place of math.children) {
      const statement = this.expression(place);
      if (statement.kind === 'apply' && statement.operator === 'eq') {
        const [left, ...others] = statement.operands;
        for (const right of others) equations.push({ left, right, place });
      } else if (statement !== UNREADABLE) {
        this.findings.unrunnable(
          place,
          'equations',
          'This statement is not an equation. Write it with <eq/>, or remove it.',
        );
      }
    }
    return equations;
  }

  /** The one expression inside `parent`. */
  content(parent: XmlElement): Expression<string> {
    if (parent.children.length === 1) return this.expression(parent.children[0]);
    return this.malformed(parent, `<${parent.name}> holds ${parent.children.length} expressions. Give it exactly one.`);
  }

  private expression(element: XmlElement): Expression<string> {
    if (element.namespace !== MATHML) {
      return this.malformed(element, `<${element.name}> is not in the MathML namespace. Put it in ${MATHML}.`);
    }
    switch (element.name) {
      case 'ci':
        return { kind: 'variable', variable: this.variableName(element) };
      case 'cn':
        return this.number(element);
      case 'apply':
        return this.apply(element);
      case 'piecewise':
        return this.piecewise(element);
      case 'semantics':
        this.checkVersion(element);
        return element.children.length > 0 ? this.expression(element.children[0]) : this.content(element);
    }
    const value = CONSTANTS.get(element.name);
    return value === undefined ? this.unknown(element) : { kind: 'number', value, units: 'dimensionless' };
  }

  private variableName(element: XmlElement): string {
    const name = element.text.trim();
    const { variables, component } = this.scope;
    if (!variables.has(name)) {
      this.findings.invalid(
        element,
        this.rule('4.4.2', '2.12.3'),
        `Component ${component} has no variable "${name}". Declare it there. ${this.findings.suggest(name, variables)}`.trim(),
      );
    }
    return name;
  }

  private number(element: XmlElement): Expression<string> {
    const units = element.attributes
      .find(({ name, namespace }) => name === 'units' && CELLML_VERSIONS.has(namespace))
      ?.value.trim();
    if (units === undefined) {
      this.findings.harmless(element, this.rule('4.4.3.1', '2.12.4'), 'This number has no units. Add cellml:units.');
    } else if (!this.scope.hasUnits(units)) {
      this.findings.harmless(
        element,
        this.rule('4.4.3.2', '2.12.4'),
        `The units "${units}" are not defined. Define or import them.`,
      );
    }
    const isPlain = element.children.length === 0 && element.attributes.length === 1 && units !== undefined;
    if (isPlain && DECIMAL.test(element.text)) return { kind: 'number', value: Number(element.text), units };
    const type = attribute(element, 'type') ?? 'real';
    const base = Number(attribute(element, 'base') ?? 10);
    const parts = [element.text.trim(), ...element.children.map(({ tail }) => tail.trim())];
    const value = element.children.every(({ name }) => name === 'sep') ? numberValue(parts, type, base) : undefined;
    const rule = this.rule('4.4.1', '2.12.5');
    if (value === undefined) {
      this.findings.invalid(
        element,
        rule,
        `"${parts.join(' <sep/> ')}" is not a number of type ${type}. Write it as 1.5, or as 1.5<sep/>-3 with type="e-notation".`,
      );
      return UNREADABLE;
    }
    if (base === 10 && parts.length === 1 && /e/i.test(parts[0])) {
      this.findings.harmless(
        element,
        rule,
        `${parts[0]} has an exponent in a plain <cn>. Write ${parts[0].replace(/e/i, '<sep/>')} with type="e-notation".`,
      );
    } else if (this.scope.version === '2.0' && (base !== 10 || (type !== 'real' && type !== 'e-notation'))) {
      this.findings.harmless(
        element,
        rule,
        'CellML 2.0 allows only real and e-notation numbers in base 10. Rewrite this one.',
      );
    }
    return { kind: 'number', value, units };
  }

  private apply(element: XmlElement): Expression<string> {
    const { children } = element;
    if (children.length === 0) return this.malformed(element, '<apply> is empty. Give it an operator and operands.');
    const head = children[0];
    const arity = head.namespace === MATHML ? ARITY.get(head.name) : undefined;
    // Some editors wrap a lone value in <apply>.
    if (!arity) return children.length === 1 ? this.expression(head) : this.unknown(head);
    this.checkVersion(head);
    const operands: Expression<string>[] = [];
    let qualifiers: Map<string, XmlElement> | undefined;
    for (let i = 1; i < children.length; i++) {
      const child = children[i];
      if (!isQualifier(child)) operands.push(this.expression(child));
      else if (QUALIFIERS.get(head.name)?.includes(child.name) && !qualifiers?.has(child.name)) {
        (qualifiers ??= new Map()).set(child.name, child);
      } else return this.malformed(child, `<${head.name}> does not take this <${child.name}>. Remove it.`);
    }
    if (operands.length < arity[0] || operands.length > arity[1]) {
      const expected = arity[1] === Infinity ? `at least ${arity[0]}` : [...new Set(arity)].join(' or ');
      return this.malformed(element, `<${head.name}> has ${operands.length} operands. Give it ${expected}.`);
    }
    if (head.name === 'diff') return this.derivative(element, operands[0], qualifiers);
    if (head.name === 'root' || head.name === 'log') {
      const qualifier = qualifiers?.get(head.name === 'root' ? 'degree' : 'logbase');
      operands.push(qualifier ? this.content(qualifier) : { kind: 'number', value: head.name === 'root' ? 2 : 10 });
    }
    return { kind: 'apply', operator: head.name as Operator, operands };
  }

  private derivative(
    element: XmlElement,
    operand: Expression<string>,
    qualifiers?: Map<string, XmlElement>,
  ): Expression<string> {
    const bound = qualifiers?.get('bvar')?.children ?? [];
    const times = bound.filter(({ name }) => name !== 'degree');
    if (times.length !== 1 || times[0].name !== 'ci') {
      return this.malformed(
        element,
        'This derivative does not name one time variable. Add <bvar><ci>time</ci></bvar>.',
      );
    }
    const degreeElement = bound.find(({ name }) => name === 'degree') ?? qualifiers?.get('degree');
    const degree = degreeElement && this.content(degreeElement);
    const order = degree ? (degree.kind === 'number' ? degree.value : NaN) : 1;
    const time = this.variableName(times[0]);
    if (operand.kind !== 'variable' || !Number.isInteger(order) || order < 1 || order > LIMITS.derivativeOrder) {
      this.findings.unrunnable(
        element,
        'equations',
        `Only a variable can be differentiated, to an order from 1 to ${LIMITS.derivativeOrder}. Rewrite this derivative.`,
      );
      return UNREADABLE;
    }
    return { kind: 'derivative', variable: operand.variable, time, order };
  }

  private piecewise(element: XmlElement): Expression<string> {
    const operands: Expression<string>[] = [];
    let otherwise: Expression<string> | undefined;
    for (const child of element.children) {
      if (child.name === 'piece' && child.children.length === 2) {
        operands.push(this.expression(child.children[0]), this.expression(child.children[1]));
      } else if (child.name === 'otherwise' && !otherwise) otherwise = this.content(child);
      else {
        return this.malformed(
          child,
          `This <${child.name}> does not fit in <piecewise>. Give each <piece> a value and a condition, and at most one <otherwise>.`,
        );
      }
    }
    if (otherwise) operands.push(otherwise);
    return { kind: 'piecewise', operands };
  }

  private checkVersion(element: XmlElement): void {
    if (this.scope.version !== '2.0' || !NOT_IN_CELLML_2.has(element.name)) return;
    this.findings.harmless(
      element,
      'CellML 2.0 2.12.2',
      `CellML 2.0 does not allow <${element.name}>. Rewrite the expression without it.`,
    );
  }

  private unknown(element: XmlElement): Expression<string> {
    if (this.scope.version === '2.0' || !OUTSIDE_SUBSET.has(element.name)) {
      return this.malformed(
        element,
        `<${element.name}> has no meaning here in CellML's MathML. Check its spelling and its place.`,
      );
    }
    this.findings.unrunnable(
      element,
      this.rule('4.2.3', ''),
      `<${element.name}> is outside the CellML subset of MathML, so it cannot be run. Rewrite the expression without it.`,
    );
    return UNREADABLE;
  }

  private malformed(place: Place, message: string): Expression<string> {
    this.findings.invalid(place, this.rule('4.4.1', '2.12.1'), message);
    return UNREADABLE;
  }

  private rule(inVersion1: string, inVersion2: string): string {
    return sectionOf(this.scope.version, inVersion1, inVersion2);
  }
}

/** The value of a `<cn>` whose text is split at each `<sep/>` (MathML 2.0, 4.4.1.1). */
function numberValue(parts: string[], type: string, base: number): number | undefined {
  const [first, second] = parts;
  if (parts.length === 1 && (type === 'real' || type === 'integer' || type === 'e-notation'))
    return inBase(first, base);
  if (parts.length !== 2 || !isInteger(second)) return undefined;
  if (type === 'e-notation')
    return base === 10 && isReal(`${first}e${second}`) ? Number(`${first}e${second}`) : undefined;
  return type === 'rational' && isInteger(first)
    ? (inBase(first, base) ?? NaN) / (inBase(second, base) ?? NaN)
    : undefined;
}

function inBase(text: string, base: number): number | undefined {
  if (base === 10) return isReal(text) ? Number(text) : undefined;
  const [, sign, whole, fraction = ''] = /^([+-]?)(\w*)(?:\.(\w*))?$/.exec(text) ?? [];
  if (!whole && !fraction) return undefined;
  const digits = Array.from(whole + fraction, (digit) => parseInt(digit, base));
  const value = digits.reduce((sum, digit) => sum * base + digit, 0) / base ** fraction.length;
  return Number.isNaN(value) ? undefined : sign === '-' ? -value : value;
}
