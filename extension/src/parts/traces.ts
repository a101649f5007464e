import { Timekeeper, stacked, svgText, type Curve, type LiveRun, type Range } from '../library';
import { box, button } from './dom';
import { Figure } from './figure';
import { Player } from './player';

/** Zooming stops at this part of the run, well above the rounding of its times. */
const NARROWEST = 1e-9;

/** The plots of a run, on one clock and with one zoom, and their player. */
export class Traces {
  readonly node: HTMLElement;
  readonly player: Player;
  readonly clock = new Timekeeper();
  private readonly figures: Figure[] = [];
  private readonly stack = box('pb-figures');
  private readonly showAll = button('Show all', () => this.zoom(undefined));
  private panels: Curve[][] = [];
  private window: Range | undefined;

  constructor(secondsToPlay: () => number) {
    this.player = new Player(this.clock, secondsToPlay);
    this.player.node.append(this.showAll);
    this.node = box('pb-traces', this.stack, this.player.node);
    this.clear();
  }

  /** Each plotted variable against time and, with `against`, in a phase plane too. */
  show(
    run: Pick<LiveRun, 'columns'>,
    plotted: readonly string[],
    against?: string,
    pinned: readonly LiveRun[] = [],
  ): void {
    const [time] = run.columns;
    if (!time) return this.clear();
    const curvesOf = (xName: string, yName: string): Curve[] =>
      [run, ...pinned].flatMap(({ columns }, i) => {
        const [x, y] = [xName, yName].map((wanted) => columns.find(({ name }) => name === wanted));
        return x && y ? [{ time: columns[0].values, x, y, pin: i > 0 ? i - 1 : undefined }] : [];
      });
    this.panels = [
      ...plotted.map((id) => curvesOf(time.name, id)),
      ...plotted.flatMap((id) => (against && id !== against ? [curvesOf(against, id)] : [])),
    ].filter((curves) => curves.length > 0);
    const end = time.values[time.values.length - 1];
    if (end !== this.clock.maximum) this.window = undefined;
    this.node.hidden = false;
    this.player.units = time.units === 'dimensionless' ? '' : time.units;
    this.clock.setRange(0, end);
    this.zoom(this.window);
  }

  zoom(window: Range | undefined): void {
    if (window && window[1] - window[0] < NARROWEST * this.clock.maximum) return;
    const { figures, panels } = this;
    this.window = window;
    this.showAll.disabled = !window;
    while (figures.length > panels.length) figures.pop()?.dispose();
    while (figures.length < panels.length) {
      figures.push(new Figure(this.clock, (wanted) => this.zoom(wanted)));
      this.stack.append(figures[figures.length - 1].node);
    }
    figures.forEach((figure, i) => figure.show(panels[i], window));
  }

  svg(): string {
    return svgText(stacked(this.figures.map((figure) => figure.picture())));
  }

  /** Also frees all that the plots hold. */
  clear(): void {
    this.panels = [];
    this.player.stop();
    this.zoom(undefined);
    this.node.hidden = true;
  }
}
