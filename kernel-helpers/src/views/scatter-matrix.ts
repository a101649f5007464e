import { findColumn, type Column } from '../experiments/trace';
import { Plot, axis, plotted, shortLabelOf } from './plot';
import { extentOf } from './svg/scale';

/** What the views need of a study's result. */
export interface ResultTable {
  readonly columns: readonly (Column & { group: string })[];
}

export interface ScatterMatrixOptions {
  /** The columns to set across. The default is the first six parameters. */
  x?: readonly string[];
  /** The columns to set down. The default is the first six phenotypes. */
  y?: readonly string[];
}

const DEFAULT_COLUMNS = 6;
/** Beyond this many rows, each panel shows counts in bins. */
const MOST_POINTS = 2000;
/** So few hardly overlap, and would be faint if they were translucent. */
const FEW_POINTS = 30;
const BINS = 24;

function binning({ values }: Column): { binOf(value: number): number; edge(bin: number): number | null } {
  const [low, high] = extentOf([values]);
  const width = (high - low) / BINS || Math.abs(low) / BINS || 1;
  return {
    binOf: (value) => Math.min(Math.floor((value - low) / width), BINS - 1),
    edge: (bin) => plotted(low + bin * width),
  };
}

function countInBins(x: Column, y: Column): object[] {
  const [across, up] = [binning(x), binning(y)];
  const counts = new Int32Array(BINS * BINS);
  x.values.forEach((value, row) => {
    if (Number.isFinite(value + y.values[row])) counts[across.binOf(value) * BINS + up.binOf(y.values[row])]++;
  });
  return [...counts].flatMap((count, cell) => {
    const [i, j] = [Math.floor(cell / BINS), cell % BINS];
    return count > 0 ? [{ x: across.edge(i), x2: across.edge(i + 1), y: up.edge(j), y2: up.edge(j + 1), count }] : [];
  });
}

/** Each phenotype against each parameter. Large results are binned. */
export function plotScatterMatrix({ columns }: ResultTable, options: ScatterMatrixOptions = {}): Plot {
  const choose = (names: readonly string[] | undefined, group: string): Column[] =>
    names?.map((name) => findColumn(columns, name)) ??
    columns.filter((column) => column.group === group).slice(0, DEFAULT_COLUMNS);
  const [across, down] = [choose(options.x, 'parameters'), choose(options.y, 'phenotypes')];
  const used = [...new Set([...across, ...down])];
  const keyOf = (column: Column): string => `c${used.indexOf(column)}`;
  const rows = columns[0].values.length;
  const size = across.length > 4 ? 110 : 150;
  const width = across.length === 1 ? 2.5 * size : size;

  function panel(x: Column, y: Column): object {
    const style = (isShown: boolean): object => ({
      axis: { labels: isShown, tickCount: 4, format: '.6~g' },
      scale: { zero: false, padding: 10, nice: false },
    });
    const [isBottom, isLeft] = [y === down.at(-1), x === across[0]];
    const position = (fieldX: string, fieldY: string): object => ({
      x: axis(fieldX, isBottom ? shortLabelOf(x) : null, style(isBottom)),
      y: axis(fieldY, isLeft ? shortLabelOf(y) : null, style(isLeft)),
    });
    if (rows > MOST_POINTS) {
      const color = {
        field: 'count',
        type: 'quantitative',
        title: 'individuals',
        scale: { type: 'log', scheme: 'blues' },
      };
      return {
        width,
        height: size,
        data: { values: countInBins(x, y) },
        mark: 'rect',
        encoding: { ...position('x', 'y'), x2: { field: 'x2' }, y2: { field: 'y2' }, color },
      };
    }
    const tooltip = used.map((column) => ({ field: keyOf(column), type: 'quantitative', title: column.name }));
    return {
      width,
      height: size,
      mark: { type: 'circle', size: 36, opacity: rows > FEW_POINTS ? 0.55 : 1 },
      encoding: { ...position(keyOf(x), keyOf(y)), tooltip },
    };
  }

  const values = Array.from({ length: rows > MOST_POINTS ? 0 : rows }, (_, row) =>
    Object.fromEntries(used.map((column) => [keyOf(column), plotted(column.values[row])])),
  );
  return new Plot(`${down.map(({ name }) => name).join(', ')} against ${across.map(({ name }) => name).join(', ')}`, {
    data: { values },
    vconcat: down.map((y) => ({ hconcat: across.map((x) => panel(x, y)), spacing: 12 })),
    spacing: 12,
  });
}
