import { differentiate, unitSeeds } from '../graph/differentiate';
import { Varies, ZERO, type Node } from '../graph/graph';
import type { Op } from '../graph/ops';
import { continuousCone, substitute } from '../graph/walk';
import type { System } from '../lower/system';
import { Code, ModuleBuilder } from './assembler';
import { batchCaller } from './batches';
import { emitFit, emitSampleTerms } from './emit-fit';
import { emitGraph, type EmitContext, type Output } from './emit-graph';
import { emitStep } from './emit-step';
import { planLayout, type Layout } from './layout';
import { MemoryPlan, VECTOR_BYTES } from './memory';
import { expandPowers, regroupProducts } from './optimise';
import { factorise, solve, type SparseMatrix } from './sparse-lu';
import { emitLookUp, findTableVoltage, placeTables, planTable, type TablePlan } from './tabulate';

/** Beyond this, straight-line LU takes longer to compile than it saves. */
const LARGEST_UNROLLED_LU = 30_000;

/** What a kernel asks of JavaScript. */
export interface Host {
  /** Applies a function that is rare in rates, such as sin, to the vectors between two addresses. */
  applyRare(op: Op, start: number, end: number): void;
  /** Returns the address of the table's row for the lane's position. */
  prepareRow(lane: number, withSlopes: number): number;
  /** LU with pivoting, for the systems that have none unrolled. */
  factor(): void;
  solve(address: number): void;
}

const HOST_FUNCTIONS = [
  { name: 'applyRare', parameters: 3 },
  { name: 'prepareRow', parameters: 2, returnsInteger: true },
  { name: 'factor', parameters: 0 },
  { name: 'solve', parameters: 1 },
];

export interface KernelExports {
  /** Computes the rates and their derivatives at the start of a step. */
  linearise(): void;
  step(): void;
  /** With a table: stores its terms at an address, and fits the row at an address to the samples. */
  sampleTerms(address: number): void;
  fitRow(address: number): void;
}

export interface JacobianEntry {
  row: number;
  /** The number of coordinates stands for time. */
  column: number;
  address: number;
}

/** A system compiled to WebAssembly, and the map of its memory. */
export interface Kernel {
  module: WebAssembly.Module;
  memory: MemoryPlan;
  layout: Layout;
  /** The values that the host has to store whenever a parameter or a switch changes. */
  fixed: Map<Node, number>;
  jacobian: JacobianEntry[];
  table: TablePlan | undefined;
}

export function emitKernel(system: System, useTable: boolean): Kernel {
  return new KernelBuilder(system).build(useTable);
}

class KernelBuilder {
  private readonly builder = new ModuleBuilder(HOST_FUNCTIONS);
  private readonly memory = new MemoryPlan();
  private readonly layout: Layout;
  private readonly context: EmitContext;
  private table: TablePlan | undefined;

  constructor(private readonly system: System) {
    this.layout = planLayout(this.memory, system.coordinates.length);
    this.context = {
      graph: system.graph,
      memory: this.memory,
      fixed: new Map(),
      callBatch: batchCaller(this.builder, this.memory),
    };
  }

  build(useTable: boolean): Kernel {
    const { builder, memory, layout, system } = this;
    const rates = this.optimisedRates(useTable);
    const jacobian = this.addLinearise(rates);
    const hasAlgebraic = system.blocks.length > 0;
    // An algebraic row has no 1/(γh) on its diagonal, so its pivots have to be chosen at run time.
    const unrolled = hasAlgebraic ? undefined : this.addUnrolledLu(jacobian);
    const step = emitStep(memory, layout, {
      ...(unrolled ?? { factor: builder.imported('factor'), solve: builder.imported('solve') }),
      rates: builder.add('rates', this.evaluate(layout.stageTime, layout.next, this.at(layout.rates, rates), false)),
      dependsOnTime: rates.some((rate) => system.graph.varies[rate] & Varies.ByTime),
      hasAlgebraic,
    });
    builder.add('step', step);
    if (this.table) this.addFitting(this.table);
    const module = new WebAssembly.Module(builder.encode() as BufferSource);
    return { module, memory, layout, fixed: this.context.fixed, jacobian, table: this.table };
  }

  private optimisedRates(useTable: boolean): Node[] {
    const { graph, coordinates } = this.system;
    const voltage = useTable ? findTableVoltage(this.system) : undefined;
    const input = voltage && coordinates[voltage.coordinate].input;
    const rates = regroupProducts(
      graph,
      coordinates.map(({ rate }) => rate),
      input,
    );
    if (!voltage || input === undefined) return rates;
    const table = (this.table = planTable(graph, this.memory, rates, input, voltage));
    return substitute(
      graph,
      rates,
      new Map(table.terms.map((term, k) => [term, table.values[k]])),
      continuousCone(graph, rates),
    );
  }

  private addLinearise(rates: Node[]): JacobianEntry[] {
    const { layout, table } = this;
    const { graph, coordinates, time } = this.system;
    const seeds = unitSeeds([...coordinates.map(({ input }) => input), time]);
    table?.values.forEach((value, k) => seeds.set(value, new Map([[table.coordinate, table.slopes[k]]])));
    const jacobian: JacobianEntry[] = [];
    const outputs: Output[] = [];
    differentiate(graph, rates, seeds).forEach((gradient, row) => {
      outputs.push([rates[row], layout.rates + row * VECTOR_BYTES]);
      gradient.forEach((slope, column) => {
        const array = column === row ? layout.selfSlope : column === layout.size ? layout.drift : undefined;
        const address = array === undefined ? this.memory.allocate() : array + row * VECTOR_BYTES;
        jacobian.push({ row, column, address });
        outputs.push([slope, address]);
      });
    });
    this.builder.add('linearise', this.evaluate(layout.time, layout.y, outputs, true));
    return jacobian;
  }

  private addUnrolledLu(jacobian: JacobianEntry[]): { factor: number; solve: number } | undefined {
    const { context, layout, memory, builder } = this;
    const { graph } = context;
    const addresses = new Map<Node, number>();
    const read = (address: number): Node => {
      const input = graph.input(Varies.ByState);
      addresses.set(input, address);
      return input;
    };
    // The matrix is J - 1/(γh), the negative of the method's, so that J's entries go in as they are.
    const diagonal = read(layout.diagonal);
    const matrix: SparseMatrix = Array.from({ length: layout.size }, (_, i) => new Map([[i, graph.negate(diagonal)]]));
    for (const { row, column, address } of jacobian) {
      if (column < layout.size) matrix[row].set(column, graph.add(read(address), matrix[row].get(column) ?? ZERO));
    }
    const factors = factorise(graph, matrix, LARGEST_UNROLLED_LU);
    if (!factors) return undefined;
    const outputs: Output[] = [];
    for (const i of factors.order) {
      factors.rows[i].forEach((entry, j) => {
        if (addresses.has(entry)) return;
        outputs.push([entry, memory.allocate()]);
        factors.rows[i].set(j, read(outputs[outputs.length - 1][1]));
      });
    }
    const rightSide = matrix.map((_, i) =>
      graph.add(read(layout.rates + i * VECTOR_BYTES), read(layout.carried + i * VECTOR_BYTES)),
    );
    const solution = this.at(
      0,
      solve(graph, factors, rightSide).map((x) => graph.negate(x)),
    );
    return {
      factor: builder.add('factor', emitGraph(context, new Code(), addresses, outputs)),
      solve: builder.add(
        'solve',
        emitGraph(
          context,
          new Code(1),
          addresses,
          factors.order.toReversed().map((i) => solution[i]),
          0,
        ),
      ),
    };
  }

  private addFitting(table: TablePlan): void {
    const { builder, memory, system } = this;
    builder.add('sampleTerms', emitSampleTerms(this.context, table, system.coordinates[table.coordinate].input));
    builder.add('fitRow', emitFit(memory, table));
    placeTables(table, memory);
  }

  private at(address: number, nodes: readonly Node[]): Output[] {
    return nodes.map((node, i) => [node, address + i * VECTOR_BYTES]);
  }

  /** A function that computes `outputs` from the time and the coordinates at the given addresses. */
  private evaluate(time: number, y: number, outputs: Output[], withSlopes: boolean): Code {
    const { table, builder, system } = this;
    const code = new Code();
    const inputs = new Map([
      [system.time, time],
      ...this.at(
        y,
        system.coordinates.map(({ input }) => input),
      ),
    ]);
    if (table) {
      for (const [input, address] of [
        ...this.at(table.valueAddress, table.values),
        ...this.at(table.slopeAddress, table.slopes),
      ])
        inputs.set(input, address);
      const lookUp = emitLookUp(
        this.memory,
        table,
        y + table.coordinate * VECTOR_BYTES,
        builder.imported('prepareRow'),
        withSlopes,
      );
      code.call(builder.add(withSlopes ? 'lookUpSlopes' : 'lookUp', lookUp));
    }
    const expanded = expandPowers(
      system.graph,
      outputs.map(([node]) => node),
    );
    return emitGraph(
      this.context,
      code,
      inputs,
      outputs.map(([, address], i) => [expanded[i], address]),
    );
  }
}
