import { labelOf } from '../plot';
import { Scale, brief, type Range } from '../svg/scale';
import { picture, shape, type Palette, type Shape } from '../svg/shape';
import type { Layer } from './data';

/** Stops of the viridis scale, by van der Walt and Smith. */
const STOPS = [
  [68, 1, 84],
  [65, 68, 135],
  [42, 120, 142],
  [34, 168, 132],
  [122, 209, 81],
  [253, 231, 37],
];
const NO_VALUE = '#9e9e9e';
const BANDS = 48;
const BAR_HEIGHT = 52;
export const BAR_WIDTH = 360;

/** `light` darkens a face that is turned away. */
export function colourOf(value: number, [low, high]: Range, light = 1): string {
  if (Number.isNaN(value)) return NO_VALUE;
  const position = Math.min(Math.max((value - low) / (high - low) || 0, 0), 1) * (STOPS.length - 1);
  const stop = Math.min(Math.floor(position), STOPS.length - 2);
  return `rgb(${STOPS[stop].map((from, i) => Math.round(light * (from + (position - stop) * (STOPS[stop + 1][i] - from)))).join()})`;
}

export function colourBar(layer: Layer, width: number, palette: Palette): Shape {
  const scale = new Scale(layer.range, [30, width - 30]);
  const band = (width - 60) / BANDS;
  const bands = Array.from({ length: BANDS }, (_, i) =>
    shape('rect', { x: 30 + i * band, y: 20, width: band + 0.6, height: 12, fill: colourOf(i, [0, BANDS - 1]) }),
  );
  const label = (x: number, y: number, text: string): Shape => shape('text', { x, y, 'text-anchor': 'middle' }, text);
  const ticks =
    layer.range[1] > layer.range[0]
      ? scale.ticks(55).map((tick) => label(scale.pixelOf(tick), 46, brief(tick, 8)))
      : [label(30, 46, brief(layer.range[0]))];
  const hasGaps = layer.frames.some((frame) => frame.includes(NaN));
  return picture(width, BAR_HEIGHT, palette, [
    label(width / 2, 13, `${labelOf(layer)}${hasGaps ? '; grey has no value' : ''}`),
    ...bands,
    ...ticks,
  ]);
}
