import type { System } from '../lower/system';
import { applyRare } from '../wasm/batches';
import type { Host, Kernel, KernelExports } from '../wasm/emit-kernel';
import { LANES } from '../wasm/memory';
import { PivotedLu } from '../pivoted-lu';
import { VoltageTable } from './voltage-table';

const PAGE_BYTES = 65536;

/** An instance of a kernel: its memory, and the services that it calls JavaScript for. */
export class Machine {
  /** The memory as doubles. Lane `l` of the vector at `address` is at `address / 8 + l`. */
  readonly heap: Float64Array;
  readonly exports: KernelExports;
  readonly isBusy = [false, false];
  private readonly tables: VoltageTable[] = [];
  private readonly tableOf: VoltageTable[] = [];
  private solvers: PivotedLu[] | undefined;
  private readonly rightSide: Float64Array;

  constructor(
    { graph, coordinates }: System,
    private readonly kernel: Kernel,
  ) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(kernel.memory.bytes / PAGE_BYTES) });
    const heap = (this.heap = new Float64Array(memory.buffer));
    const fill = (address: number, value: number): void => void (heap[address / 8] = heap[address / 8 + 1] = value);
    kernel.memory.constants.forEach(fill);
    coordinates.forEach(({ isAlgebraic }, i) => fill(kernel.layout.mass + 16 * i, isAlgebraic ? 0 : 1));
    this.rightSide = new Float64Array(coordinates.length);
    const host: Host = {
      applyRare: (op, start, end) => applyRare(heap, op, start, end),
      prepareRow: (lane, withSlopes) => this.prepareRow(lane, withSlopes !== 0),
      factor: () => this.factor(),
      solve: (address) => this.solve(address),
    };
    this.exports = new WebAssembly.Instance(kernel.module, { host: { ...host, memory } })
      .exports as unknown as KernelExports;
    const { table } = kernel;
    for (let lane = 0; table && lane < LANES; lane++) {
      this.tables.push(new VoltageTable(graph, table, coordinates[table.coordinate].input, heap, this.exports, lane));
      this.useTable(lane, this.tables[lane]);
    }
  }

  /** Gives a lane a table for its parameters. The lanes share one when they can. */
  chooseTable(lane: number, values: Float64Array): void {
    const { tables } = this;
    if (tables.length === 0) return;
    let table = tables.find((candidate) => candidate.suits(values));
    if (!table) {
      table = this.tableOf[1 - lane] === tables[lane] ? tables[1 - lane] : tables[lane];
      table.adopt(values);
    }
    this.useTable(lane, table);
  }

  private useTable(lane: number, table: VoltageTable): void {
    this.tableOf[lane] = table;
    new Int32Array(this.heap.buffer, this.kernel.table?.indexAddresses, LANES)[lane] = table.indexAddress;
  }

  private prepareRow(lane: number, withSlopes: boolean): number {
    const spare = this.tables[lane].spareRow;
    return this.isBusy[lane]
      ? this.tableOf[lane].prepare(this.heap[(this.kernel.table?.position ?? 0) / 8 + lane], spare, withSlopes)
      : spare;
  }

  private factor(): void {
    const { heap } = this;
    const { layout, jacobian } = this.kernel;
    const { size } = layout;
    (this.solvers ??= this.isBusy.map(() => new PivotedLu(size))).forEach((lu, lane) => {
      if (!this.isBusy[lane]) return;
      lu.matrix.fill(0);
      for (let i = 0; i < size; i++)
        lu.matrix[i * size + i] = heap[layout.mass / 8 + 2 * i] * heap[layout.diagonal / 8 + lane];
      for (const { row, column, address } of jacobian)
        if (column < size) lu.matrix[row * size + column] -= heap[address / 8 + lane];
      lu.factor();
    });
  }

  private solve(address: number): void {
    const { heap, rightSide } = this;
    const { size, rates, carried } = this.kernel.layout;
    this.solvers?.forEach((lu, lane) => {
      if (!this.isBusy[lane]) return;
      for (let i = 0; i < size; i++) rightSide[i] = heap[rates / 8 + 2 * i + lane] + heap[carried / 8 + 2 * i + lane];
      lu.solve(rightSide);
      for (let i = 0; i < size; i++) heap[address / 8 + 2 * i + lane] = rightSide[i];
    });
  }
}
