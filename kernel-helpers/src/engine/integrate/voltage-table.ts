// Fits the rows of a table on first use. A term whose fit fails its check in a row, and every term outside the table,
// is computed exactly each time instead. A row's bits depend only on the parameters, never on who used it before.
import type { Graph, Node } from '../graph/graph';
import { Tape } from '../graph/tape';
import { continuousCone } from '../graph/walk';
import { FIT_POINTS } from '../wasm/emit-fit';
import type { KernelExports } from '../wasm/emit-kernel';
import { DEGREE, ROWS, type TablePlan } from '../wasm/tabulate';
import { ROUNDER } from '../wasm/vector-math';

/** In rows, for the slope of a term that is computed exactly. */
const DIFFERENCE = 1e-7;

/** Where a term's lowest coefficient stands in a row, in doubles. The higher ones follow at every other place. */
const slotOf = (term: number): number => (term >> 1) * 2 * (DEGREE + 1) + (term & 1);

interface TermSet {
  terms: number[];
  tape: Tape;
}

export class VoltageTable {
  readonly indexAddress: number;
  private readonly rowsAddress: number;
  private readonly index: Int32Array;
  /** The values that the terms depend on, besides the voltage. */
  private readonly parameters: Node[];
  private readonly parameterAddresses: number[];
  private readonly values: Float64Array;
  private hasParameters = false;
  private readonly misfits = new Map<number, TermSet>();
  private readonly termSets = new Map<string, TermSet>();
  private all: TermSet | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly plan: TablePlan,
    private readonly voltage: Node,
    private readonly heap: Float64Array,
    private readonly exports: Pick<KernelExports, 'sampleTerms' | 'fitRow'>,
    which: number,
  ) {
    this.parameters = [...plan.parameters.keys()];
    this.parameterAddresses = [...plan.parameters.values()];
    this.indexAddress = plan.tables[which].index;
    this.rowsAddress = plan.tables[which].rows;
    this.index = new Int32Array(heap.buffer, this.indexAddress, ROWS);
    this.values = graph.newValues();
  }

  /** The address of a row that one lane may overwrite. */
  get spareRow(): number {
    return this.rowsAddress + ROWS * this.plan.rowBytes;
  }

  suits(values: Float64Array): boolean {
    return this.hasParameters && this.parameters.every((node) => Object.is(values[node], this.values[node]));
  }

  adopt(values: Float64Array): void {
    for (const node of this.parameters) this.values[node] = values[node];
    this.hasParameters = true;
    this.index.fill(0);
    this.misfits.clear();
  }

  /** The address of coefficients that are right at `position`. Exact values go into the row at `spare`. */
  prepare(position: number, spare: number, withSlopes: boolean): number {
    const { rowBytes, terms } = this.plan;
    const centre = Math.min(Math.max(position, -ROWS), ROWS) + ROUNDER - ROUNDER;
    const row = centre + ROWS / 2;
    if (!(row >= 0 && row < ROWS))
      return this.writeExact((this.all ??= this.termSet([...terms.keys()])), position, centre, spare, withSlopes);
    const address = this.rowsAddress + row * rowBytes;
    const misfits = this.misfits.get(row) ?? this.fit(row, centre, address);
    if (!misfits) return (this.index[row] = address);
    this.heap.copyWithin(spare / 8, address / 8, (address + rowBytes) / 8);
    return this.writeExact(misfits, position, centre, spare, withSlopes);
  }

  /** Returns the terms that do not fit, if any. */
  private fit(row: number, centre: number, address: number): TermSet | undefined {
    const { heap, plan, parameters, parameterAddresses } = this;
    for (let i = 0; i < parameters.length; i++)
      heap[parameterAddresses[i] / 8] = heap[parameterAddresses[i] / 8 + 1] = this.values[parameters[i]];
    for (let k = 0; k < FIT_POINTS.length; k++) {
      heap[plan.sampleVoltage / 8 + (k & 1)] = (centre + FIT_POINTS[k]) / plan.rowsPerUnit;
      if (k & 1) this.exports.sampleTerms(plan.sampleAddresses[k >> 1]);
    }
    this.exports.fitRow(address);
    const verdicts = heap.subarray(plan.verdictAddress / 8, plan.verdictAddress / 8 + plan.terms.length);
    if (!verdicts.includes(0)) return undefined;
    const misfits = this.termSet([...verdicts.keys()].filter((term) => verdicts[term] === 0));
    this.misfits.set(row, misfits);
    return misfits;
  }

  private termSet(terms: number[]): TermSet {
    const { graph, plan } = this;
    let set = this.termSets.get(terms.join());
    if (!set) {
      const nodes = continuousCone(
        graph,
        terms.map((term) => plan.terms[term]),
      );
      this.termSets.set(
        terms.join(),
        (set = {
          terms,
          tape: new Tape(
            graph,
            nodes.filter((node) => graph.isContinuous(node)),
          ),
        }),
      );
    }
    return set;
  }

  /** Writes each term as its tangent at `position`. */
  private writeExact(
    { terms, tape }: TermSet,
    position: number,
    centre: number,
    address: number,
    withSlopes: boolean,
  ): number {
    const { heap, values, plan } = this;
    values[this.voltage] = position / plan.rowsPerUnit;
    tape.run(values);
    for (const term of terms) {
      const at = address / 8 + slotOf(term);
      heap[at] = values[plan.terms[term]];
      for (let power = 1; power <= DEGREE; power++) heap[at + 2 * power] = 0;
    }
    if (!withSlopes) return address;
    values[this.voltage] = (position + DIFFERENCE) / plan.rowsPerUnit;
    tape.run(values);
    for (const term of terms) {
      const at = address / 8 + slotOf(term);
      const slope = (values[plan.terms[term]] - heap[at]) / DIFFERENCE;
      if (!Number.isFinite(slope)) continue;
      heap[at] -= slope * (position - centre);
      heap[at + 2] = slope;
    }
    return address;
  }
}
