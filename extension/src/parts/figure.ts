import { PRINT, brief, labelOf, lineChart, rowAt, shape, valueAt } from '../library';
import type { Chart, Curve, Palette, Range, Shape, Timekeeper } from '../library';
import { box, drag, element, svgElement } from './dom';

export const THEME: Palette = {
  paper: 'none',
  ink: 'var(--jp-ui-font-color1)',
  grid: 'var(--jp-border-color2)',
  line: 'var(--jp-brand-color1)',
  pinned: PRINT.pinned,
};
const LEAST_DRAG = 5;
const KEY_STEPS = 200;

/** A plot with a cursor at the clock's time. It asks its owner to zoom, so that several can share one window. */
export class Figure {
  readonly node = element('div', { className: 'pb-figure', role: 'figure', tabIndex: 0 });
  private readonly drawing = box('pb-layer');
  private readonly marks = box('pb-layer');
  private readonly readout = box('pb-readout');
  private readonly resizes = new ResizeObserver(() => this.draw());
  private readonly detach: () => void;
  private curves: readonly Curve[] = [];
  private window: Range | undefined;
  private chart: Chart | undefined;
  private pointed: number | undefined;
  private band: Range | undefined;

  constructor(
    private readonly clock: Timekeeper,
    private readonly zoom: (window: Range | undefined) => void,
  ) {
    const { node } = this;
    node.append(this.drawing, this.marks, this.readout);
    node.ariaDescription = 'Arrow keys move the cursor, plus and minus zoom, and 0 shows all.';
    this.detach = clock.attach(() => this.mark());
    this.resizes.observe(node);
    node.onpointermove = (event) => this.point(this.timeUnder(event));
    node.onpointerleave = () => this.point(undefined);
    node.onpointerdown = (event) => this.startDrag(event);
    node.ondblclick = () => zoom(undefined);
    node.onkeydown = (event) => this.onKey(event);
  }

  show(curves: readonly Curve[], window: Range | undefined): void {
    [this.curves, this.window] = [curves, window];
    this.node.ariaLabel = `${labelOf(curves[0].y)} against ${labelOf(curves[0].x)}`;
    this.node.classList.toggle('pb-plane', !this.isAgainstTime);
    this.draw();
  }

  /** The plot in colours for print. */
  picture(): Shape {
    return lineChart(this.curves, { width: 800, height: 320, palette: PRINT, window: this.window }).picture;
  }

  dispose(): void {
    this.detach();
    this.resizes.disconnect();
    this.node.remove();
  }

  private get isAgainstTime(): boolean {
    return this.curves[0].x.values === this.curves[0].time;
  }

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.node;
    if (width === 0 || this.curves.length === 0) return;
    this.chart = lineChart(this.curves, { width, height, palette: THEME, window: this.window });
    this.drawing.replaceChildren(svgElement(this.chart.picture));
    this.mark();
  }

  private point(time: number | undefined): void {
    this.pointed = time;
    this.mark();
  }

  private mark(): void {
    if (!this.chart) return;
    const { x, y, picture } = this.chart;
    const time = this.pointed ?? this.clock.time;
    const points = this.curves
      .filter((curve) => time <= curve.time[curve.time.length - 1])
      .map((curve) => ({
        across: valueAt(curve.time, curve.x.values, time),
        up: valueAt(curve.time, curve.y.values, time),
        fill: curve.pin === undefined ? THEME.line : THEME.pinned[curve.pin],
      }));
    const [bottom, top] = y.pixels;
    const isInside = (value: number): boolean => value >= x.range[0] && value <= x.range[1];
    const shapes = points
      .filter(({ across, up }) => isInside(across) && Number.isFinite(up))
      .map(({ across, up, fill }) => shape('circle', { cx: x.pixelOf(across), cy: y.pixelOf(up), r: 4, fill }));
    if (this.isAgainstTime && isInside(time))
      shapes.unshift(shape('path', { class: 'pb-cursor', d: `M${x.pixelOf(time)} ${top}V${bottom}` }));
    if (this.band) {
      const [from, to] = this.band.map((edge) => x.pixelOf(edge));
      shapes.unshift(shape('rect', { class: 'pb-band', x: from, y: top, width: to - from, height: bottom - top }));
    }
    this.marks.replaceChildren(svgElement({ ...picture, children: shapes }));
    const values = points.map(({ up }) => brief(up, 5)).join(' | ');
    this.readout.textContent = points.length > 0 ? `${values} at ${brief(points[0].across, 5)}` : '';
  }

  /** In a phase plane, the time of the nearest point of the curve. */
  private timeUnder({ clientX, clientY }: PointerEvent): number | undefined {
    if (!this.chart) return undefined;
    const { x, y } = this.chart;
    const { left, top } = this.node.getBoundingClientRect();
    const [from, to] = this.window ?? [this.clock.minimum, this.clock.maximum];
    if (this.isAgainstTime) return Math.min(Math.max(x.valueAt(clientX - left), from), to);
    const [{ time, x: across, y: up }] = this.curves;
    const [first, last] = [from, to].map((edge) => rowAt(time, edge));
    let [nearest, least] = [first, Infinity];
    for (let row = first; row <= last; row++) {
      const distance =
        (x.pixelOf(across.values[row]) + left - clientX) ** 2 + (y.pixelOf(up.values[row]) + top - clientY) ** 2;
      if (distance < least) [nearest, least] = [row, distance];
    }
    return time[nearest];
  }

  /** A drag zooms, and a click sets the clock. */
  private startDrag(start: PointerEvent): void {
    const from = this.timeUnder(start);
    if (from === undefined || start.button !== 0) return;
    const onMove = (event: PointerEvent): void => {
      const to = this.timeUnder(event) ?? from;
      const isDrag = this.isAgainstTime && to !== from && Math.abs(event.clientX - start.clientX) > LEAST_DRAG;
      this.band = isDrag ? [Math.min(from, to), Math.max(from, to)] : undefined;
      this.mark();
    };
    drag(this.node, start, onMove, () => {
      const { band } = this;
      this.band = undefined;
      if (band) this.zoom(band);
      else this.clock.time = from;
    });
  }

  private onKey(event: KeyboardEvent): void {
    const { clock } = this;
    const [from, to] = this.window ?? [clock.minimum, clock.maximum];
    const zoomBy = (factor: number): void => {
      const [low, high] = [from, to].map((edge) => clock.time + (edge - clock.time) * factor);
      const isAll = low <= clock.minimum && high >= clock.maximum;
      this.zoom(isAll ? undefined : [Math.max(low, clock.minimum), Math.min(high, clock.maximum)]);
    };
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    this.pointed = undefined;
    if (event.key === 'ArrowRight') clock.time += (to - from) / KEY_STEPS;
    else if (event.key === 'ArrowLeft') clock.time -= (to - from) / KEY_STEPS;
    else if (event.key === '+' || event.key === '=') zoomBy(0.5);
    else if (event.key === '-') zoomBy(2);
    else if (event.key === '0') this.zoom(undefined);
    else return;
    event.preventDefault();
  }
}
