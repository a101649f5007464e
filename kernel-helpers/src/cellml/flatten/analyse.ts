import type { Block, Quantity } from '../definition';
import { isReference, referencesIn, type Expression, type Reference } from '../expression';
import type { Findings, Place } from '../issues';
import type { ConnectedModel } from './connect';
import { Matching } from './matching';

// An unknown is numbered 2q for the value of quantity q, and 2q + 1 for its rate.
const quantityOf = (unknown: number): number => unknown >> 1;
const isRate = (unknown: number): boolean => (unknown & 1) === 1;

const lineOf = ({ source, offset }: Place): string => `${source.location}:${source.locate(offset).line}`;

/** Decides what each quantity is and which equation gives it, and orders the equations. */
export function analyse(model: ConnectedModel, findings: Findings): Block[] {
  return new Analysis(model, findings).run();
}

class Analysis {
  private readonly incidence: number[][];
  private readonly matching: Matching;
  /** By unknown: the first equation with it alone on the left, and the last whose search for a loop has passed it. */
  private readonly firstAssignment: Map<number, number>;
  private readonly reachedFrom: Int32Array;
  /** Equations that were solved for a variable with an initial value, and the others that they could have been. */
  private readonly guesses: { place: Place; chosen: number; candidates: number[] }[] = [];

  constructor(
    private readonly model: ConnectedModel,
    private readonly findings: Findings,
  ) {
    this.incidence = model.equations.map(({ left, right }) => [
      ...new Set(referencesIn(right, referencesIn(left)).map((reference) => this.unknownOf(reference))),
    ]);
    this.matching = new Matching(this.incidence);
    this.firstAssignment = new Map(model.equations.map(({ left }, i) => [this.alone(left), i] as const).reverse());
    this.reachedFrom = new Int32Array(2 * model.quantities.length).fill(-1);
  }

  run(): Block[] {
    this.checkTime();
    this.markStates();
    const surplus = this.matchUnknowns().filter((equation) => !this.matchInitialised(equation));
    for (const equation of surplus) this.reportSurplus(equation);
    this.classify();
    return this.matching
      .blocks()
      .filter((block) => !this.becomesParameter(block[0]))
      .map((block) => ({
        unknowns: block
          .map((equation) => this.matching.unknownOf[equation])
          .map((unknown) => ({ quantity: quantityOf(unknown), isRate: isRate(unknown) })),
        equations: block.map((equation) => this.model.equations[equation]).map(({ left, right }) => ({ left, right })),
      }));
  }

  /** Turns `x = 5` into a parameter, so that it can be varied as if 5 were its initial value. */
  private becomesParameter(equation: number): boolean {
    const { left, right } = this.model.equations[equation];
    if (left.kind !== 'variable' || right.kind !== 'number' || this.matching.unknownOf[equation] < 0) return false;
    Object.assign(this.quantity(this.unknownOf(left)), {
      kind: 'parameter',
      initial: { variable: left.variable, value: right.value },
    });
    return true;
  }

  private unknownOf(reference: Reference<number>): number {
    return 2 * this.model.variables[reference.variable].quantity + (reference.kind === 'derivative' ? 1 : 0);
  }

  /** The unknown that stands alone on one side of an equation, or -1. */
  private alone(side: Expression<number>): number {
    return isReference(side) ? this.unknownOf(side) : -1;
  }

  private quantity(unknown: number): Quantity {
    return this.model.quantities[quantityOf(unknown)];
  }

  private nameOf(unknown: number): string {
    const { id } = this.model.variables[this.quantity(unknown).source];
    return isRate(unknown) ? `the rate of ${id}` : id;
  }

  private checkTime(): void {
    const { times, variables } = this.model;
    const [first] = times.keys();
    for (const [time, place] of times) {
      if (variables[time].quantity === variables[first].quantity) continue;
      this.findings.unrunnable(
        place,
        'equations',
        `Derivatives are taken with respect to both ${variables[first].id} and ${variables[time].id}. Connect the two.`,
      );
    }
  }

  private markStates(): void {
    this.incidence.forEach((unknowns, equation) => {
      for (const unknown of unknowns) {
        if (!isRate(unknown)) continue;
        if (this.quantity(unknown).kind !== 'time') this.quantity(unknown).kind = 'state';
        else
          this.findings.unrunnable(
            this.model.equations[equation].place,
            'equations',
            `${this.nameOf(unknown - 1)} is the time, and cannot be differentiated. Write 1 instead.`,
          );
      }
    });
  }

  /** Matches equations to what has no value of its own, and returns those left over. */
  private matchUnknowns(): number[] {
    const { matching } = this;
    const lacksValue = (unknown: number): boolean =>
      isRate(unknown) || (this.quantity(unknown).kind === 'undefined' && !this.quantity(unknown).initial);
    // Assignments go first, so that a variable with no equation is the one that ends up unmatched.
    for (const side of ['left', 'right'] as const) {
      this.model.equations.forEach((equation, index) => {
        const unknown = this.alone(equation[side]);
        if (unknown >= 0 && matching.unknownOf[index] < 0 && lacksValue(unknown) && !matching.equationOf.has(unknown)) {
          matching.assign(index, unknown);
        }
      });
    }
    return [...this.incidence.keys()].filter(
      (equation) => matching.unknownOf[equation] < 0 && matching.augment(equation, lacksValue) < 0,
    );
  }

  /** Lets a left-over equation determine a variable that has an initial value, which is then only a first guess. */
  private matchInitialised(equation: number): boolean {
    const { matching } = this;
    const { left, place, isImplied } = this.model.equations[equation];
    const isFree = (unknown: number): boolean =>
      !isRate(unknown) && this.quantity(unknown).kind === 'undefined' && !matching.equationOf.has(unknown);
    const assigned = this.alone(left);
    if (assigned >= 0 && isFree(assigned)) {
      matching.assign(equation, assigned);
      if (this.isInLoop(equation)) return true;
      const message = `${this.nameOf(assigned)} has both an equation and an initial value, which is ignored. Remove one.`;
      this.findings[isImplied ? 'doubtful' : 'harmless'](place, 'equations', message);
      this.quantity(assigned).initial = undefined;
      return true;
    }
    // Solving a second assignment for one of its parameters would hide the fault.
    if (this.rivalOf(equation) !== undefined || this.assignsState(equation)) return false;
    const candidates = this.incidence[equation].filter(isFree);
    const chosen = matching.augment(equation, isFree);
    if (chosen >= 0) this.guesses.push({ place, chosen, candidates });
    return chosen >= 0;
  }

  /** Whether an assignment's right side may lead back to its left. */
  private isInLoop(equation: number): boolean {
    const { left, right } = this.model.equations[equation];
    const [assigned, queue] = [this.alone(left), referencesIn(right).map((reference) => this.unknownOf(reference))];
    for (const unknown of queue) {
      if (unknown === assigned) return true;
      if (this.reachedFrom[unknown] === equation) continue;
      this.reachedFrom[unknown] = equation;
      const source = this.matching.equationOf.get(unknown) ?? this.firstAssignment.get(unknown);
      if (source !== undefined && source !== equation) for (const next of this.incidence[source]) queue.push(next);
    }
    return false;
  }

  private assignsState(equation: number): boolean {
    const assigned = this.alone(this.model.equations[equation].left);
    return assigned >= 0 && !isRate(assigned) && this.quantity(assigned).kind === 'state';
  }

  /** Another equation that has the same variable alone on the same side. */
  private rivalOf(equation: number): number | undefined {
    const { equations } = this.model;
    for (const side of ['left', 'right'] as const) {
      const unknown = this.alone(equations[equation][side]);
      const rival = this.matching.equationOf.get(unknown);
      if (rival !== undefined && this.alone(equations[rival][side]) === unknown) return rival;
    }
    return undefined;
  }

  private reportSurplus(equation: number): void {
    const { equations } = this.model;
    const { left, place } = equations[equation];
    const rival = this.rivalOf(equation);
    const assigned = this.alone(left);
    if (rival !== undefined) {
      const name = this.nameOf(this.matching.unknownOf[rival]);
      this.findings.invalid(
        place,
        'equations',
        `There are two equations for ${name}: this one, and the one at ${lineOf(equations[rival].place)}. Remove one.`,
      );
    } else if (this.assignsState(equation)) {
      this.findings.unrunnable(
        place,
        'equations',
        `There are two equations for ${this.nameOf(assigned)}: this one, and one for its rate. Remove one.`,
      );
    } else {
      const names = this.incidence[equation].map((unknown) => this.nameOf(unknown)).join(', ');
      this.findings.unrunnable(
        place,
        'equations',
        `This equation is one too many: other equations already give all of its variables (${names}). Remove one, or if it constrains states, reduce the system to index 1.`,
      );
    }
  }

  private classify(): void {
    const { quantities, places, variables, resets } = this.model;
    const used = new Set(this.incidence.flat());
    for (const { variable, testVariable, testValue, resetValue } of resets) {
      for (const index of [variable, testVariable]) used.add(2 * variables[index].quantity);
      for (const reference of referencesIn(resetValue, referencesIn(testValue))) used.add(this.unknownOf(reference));
    }
    for (const { initial } of quantities)
      if (typeof initial?.value === 'object') used.add(2 * variables[initial.value.variable].quantity);
    quantities.forEach((quantity, index) => {
      const [name, place] = [variables[quantity.source].id, places[quantity.source]];
      if (quantity.kind === 'undefined' && this.matching.equationOf.has(2 * index)) quantity.kind = 'computed';
      else if (quantity.kind === 'undefined' && quantity.initial) quantity.kind = 'parameter';
      else if (quantity.kind === 'undefined' && used.has(2 * index)) {
        this.findings.unrunnable(
          place,
          'equations',
          `${name} has no value. Give it an initial value or an equation, or connect it to a variable that has one.`,
        );
      }
      if (quantity.kind === 'state' && !quantity.initial)
        this.findings.unrunnable(place, 'equations', `The state ${name} has no initial value. Give it one.`);
      if (used.has(2 * index + 1) && quantity.kind !== 'time' && !this.matching.equationOf.has(2 * index + 1)) {
        this.findings.unrunnable(place, 'equations', `The rate of ${name} is used, but has no equation. Add one.`);
      }
    });
    for (const { place, chosen, candidates } of this.guesses) {
      const others = candidates
        .filter((unknown) => this.quantity(unknown).kind === 'parameter')
        .map((unknown) => this.nameOf(unknown));
      if (others.length === 0) continue;
      this.findings.doubtful(
        place,
        'equations',
        `This equation is solved for ${this.nameOf(chosen)}, but could as well be for ${others.join(' or ')}. To choose, remove the initial value of the unknown.`,
      );
    }
    this.checkResets();
  }

  private checkResets(): void {
    const { resets, variables, quantities } = this.model;
    const orders = new Set<string>();
    for (const { place, variable, order } of resets) {
      const { id, quantity } = variables[variable];
      const { kind } = quantities[quantity];
      if (orders.has(`${quantity} ${order}`))
        this.findings.invalid(place, 'CellML 2.0 2.9.1.3', `Two resets of ${id} have the order ${order}. Change one.`);
      orders.add(`${quantity} ${order}`);
      // Between its resets, a variable with no equation is a state that stands still.
      if (kind === 'parameter') quantities[quantity].kind = 'state';
      else if (kind === 'computed' || kind === 'time') {
        this.findings.unrunnable(
          place,
          'equations',
          `${id} cannot be reset, since it is ${kind === 'time' ? 'the time' : 'given by an equation'}. Reset a state instead.`,
        );
      }
    }
  }
}
