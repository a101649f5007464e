import { Signal } from '@lumino/signaling';
import { Widget } from '@lumino/widgets';
import { Computer } from '../compute/computer';
import { messageOf, type Column, type StudyOutline } from '../library';
import type { ResultContent } from '../outputs/content';
import { box, element, ownKeys } from '../parts/dom';
import { phenotypeList } from '../parts/phenotypes';
import { Traces } from '../parts/traces';
import type { Host } from '../simulation/host';
import { Grid } from './grid';
import { limitBar } from './limit-bar';
import { ScatterMatrix } from './scatter-matrix';
import { Selection } from './selection';

/** A study's result: a scatterplot matrix and a grid with one brush, and the trace of the chosen individual. */
export class Explorer extends Widget {
  private readonly computer = new Computer();
  private readonly study: StudyOutline;
  private readonly selection: Selection;
  private readonly columns: (Column & { group: string })[];
  private readonly failures: Map<number, string>;
  private readonly traces: Traces;
  private readonly message = element('div', { className: 'pb-message', role: 'status' });
  private readonly summary = box('pb-summary');

  constructor({ study, columns, failures }: ResultContent, host: Host) {
    super();
    this.study = study;
    this.addClass('pb-widget');
    this.addClass('pb-explorer');
    ownKeys(this.node);
    this.columns = columns;
    const selection = (this.selection = new Selection(study.length));
    this.failures = new Map(failures.map(({ individual, reason }) => [individual, reason]));
    this.traces = new Traces(() => host.settings.secondsToPlay);
    const phenotypesFirst = ['phenotypes', 'parameters', 'genotypes'].flatMap((wanted) =>
      columns.filter(({ group }) => group === wanted),
    );
    this.node.append(
      limitBar(columns, selection, failures.length),
      new ScatterMatrix(columns, selection).node,
      new Grid(phenotypesFirst, selection, this.failures).node,
      this.message,
      this.summary,
      this.traces.node,
    );
    this.say('Drag in a panel to brush. Choose a point or a row to simulate that individual.');
    selection.changed.connect((_, what) => void (what === 'chosen' && this.simulate(selection.chosen as number)));
  }

  override dispose(): void {
    Signal.clearData(this.selection);
    this.traces.clear();
    this.computer.dispose();
    super.dispose();
  }

  private say(text: string, isError = false): void {
    this.message.textContent = text;
    this.message.classList.toggle('pb-error', isError);
    if (!isError) return;
    this.summary.replaceChildren();
    this.traces.clear();
  }

  private async simulate(row: number): Promise<void> {
    const { definition, experiment, set, phenotypes, observed } = this.study;
    const reason = this.failures.get(row);
    if (reason !== undefined) return this.say(`Row ${row} failed. ${reason}`, true);
    if (!experiment || !observed)
      return this.say(
        `The experiment is a field problem, a plugin's or a function of your own, which only the kernel can run. See result.row(${row}).`,
      );
    const own = this.columns
      .filter(({ group }) => group === 'parameters')
      .map(({ name, values }) => [name, values[row]]);
    const request = { experiment, set: { ...set, ...Object.fromEntries(own) }, log: [observed], phenotypes };
    this.say(`Simulating row ${row}…`);
    try {
      const run = await this.computer.run(definition, request);
      if (!run || row !== this.selection.chosen) return;
      this.say(`Row ${row}`);
      this.summary.replaceChildren(phenotypeList(run));
      this.traces.show(run, request.log);
    } catch (error) {
      if (row === this.selection.chosen) this.say(`Row ${row} could not be simulated. ${messageOf(error)}`, true);
    }
  }
}
