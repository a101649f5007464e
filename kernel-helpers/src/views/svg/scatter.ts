import type { Column } from '../../experiments/trace';
import { shortLabelOf } from '../plot';
import { axes } from './chart';
import { Scale, extentOf, padded } from './scale';
import { PRINT, picture, shape, svgText, type Shape } from './shape';

const [PANEL, GAP, LEFT, TOP, BOTTOM] = [140, 16, 96, 8, 52];
/** Points are snapped to cells of this many pixels, and a cell is drawn once, so the picture's size has a bound. */
const CELL = 4;
const PICTURED_COLUMNS = 4;

function dots(x: Column, y: Column, across: Scale, up: Scale): Shape {
  const cells = new Set<number>();
  const cellOf = (scale: Scale, value: number): number => Math.round(scale.pixelOf(value) / CELL);
  x.values.forEach((value, row) => cells.add(cellOf(across, value) * 4096 + cellOf(up, y.values[row])));
  let d = '';
  for (const cell of [...cells].filter(Number.isFinite)) {
    if (cells.has(cell - 1)) continue;
    let run = 0;
    while (cells.has(cell + run + 1)) run++;
    d += `M${Math.floor(cell / 4096) * CELL} ${(cell % 4096) * CELL}v${run * CELL}`;
  }
  return shape('path', { d, stroke: PRINT.line, 'stroke-width': CELL, 'stroke-linecap': 'round', opacity: 0.7 });
}

function scatterPicture(across: readonly Column[], down: readonly Column[]): Shape {
  const [width, height] = [LEFT + across.length * (PANEL + GAP), TOP + down.length * (PANEL + GAP) - GAP + BOTTOM];
  const title = (column: Column, transform: string): Shape[] =>
    shortLabelOf(column).map((line, i) => shape('text', { y: 12 * i, transform, 'text-anchor': 'middle' }, line));
  const panels = down.flatMap((y, j) =>
    across.flatMap((x, i) => {
      const [left, top] = [LEFT + i * (PANEL + GAP), TOP + j * (PANEL + GAP)];
      const wide = new Scale(padded(extentOf([x.values])), [left, left + PANEL]);
      const tall = new Scale(padded(extentOf([y.values])), [top + PANEL, top]);
      const labelled = { x: j === down.length - 1, y: i === 0 };
      return [
        ...axes(wide, tall, PRINT, labelled),
        dots(x, y, wide, tall),
        ...(labelled.x ? title(x, `translate(${left + PANEL / 2} ${top + PANEL + 32})`) : []),
        ...(labelled.y ? title(y, `translate(14 ${top + PANEL / 2}) rotate(-90)`) : []),
      ];
    }),
  );
  return picture(width, height, PRINT, panels);
}

/** A study's first phenotypes against its first parameters, as the text of a static SVG. */
export function resultPicture(columns: readonly (Column & { group: string })[]): string {
  const [across, down] = ['parameters', 'phenotypes'].map((wanted) =>
    columns.filter(({ group }) => group === wanted).slice(0, PICTURED_COLUMNS),
  );
  return svgText(scatterPicture(across, down));
}
