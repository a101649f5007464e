import { Widget } from '@lumino/widgets';
import { PRINT, brief, counted, type Issue, type ModelDefinition } from '../library';
import { box, button, element, note, ownKeys, section } from '../parts/dom';
import { phenotypeList } from '../parts/phenotypes';
import { Traces } from '../parts/traces';
import { ACTIONS, perform } from './actions';
import { equationSections } from './equations';
import type { Host, ModelPlace } from './host';
import { protocolControls, showOwnPulse } from './protocol-bar';
import { Simulation, type Outcome } from './simulation';
import { VariableTree } from './variable-tree';

const views = new Set<SimulationView>();

/** The simulation inside a node: the one that was last used, or else the newest. */
export const viewWithin = (node: HTMLElement): SimulationView | undefined =>
  [...views].findLast((view) => node.contains(view.node));

function changesIn({ controls: { set, pacing, isPaced } }: Outcome): string {
  const { beats: _beats, ...pulse } = pacing;
  const changes = Object.entries({ ...set, ...(isPaced && pulse) }).filter(([, value]) => value !== undefined);
  return changes.map(([id, value]) => `${id.replace(/.*\//, '')} = ${brief(value, 5)}`).join(', ') || 'as in the file';
}

/** A running model with its controls, in a tab of its own or as a notebook's output. */
export class SimulationView extends Widget {
  readonly simulation = new Simulation();
  readonly tree = new VariableTree(this.simulation);
  readonly traces: Traces;
  place: ModelPlace | undefined;
  private readonly heading = box('pb-heading');
  private readonly buttons = new Map<string, HTMLButtonElement>();
  private readonly protocol = box('pb-bar');
  private readonly message = element('div', { className: 'pb-message', role: 'status' }, 'Loading the model…');
  private readonly summary = box('pb-summary');
  private readonly equations = element('div', { className: 'pb-equations', hidden: true, tabIndex: 0 });
  private readonly issues = box('pb-issues');
  private readonly body: HTMLElement;

  constructor(readonly host: Host) {
    super();
    this.addClass('pb-widget');
    this.addClass('pb-simulation');
    ownKeys(this.node);
    this.traces = new Traces(() => host.settings.secondsToPlay);
    for (const [id, action] of Object.entries(ACTIONS)) {
      if (!action.button) continue;
      const control = button(action.button, () => void perform(action, this));
      this.buttons.set(id, Object.assign(control, { title: action.label, disabled: true }));
    }
    const main = box('pb-main', this.protocol, this.message, this.summary, this.traces.node, this.equations);
    this.body = box('pb-body', main, this.tree.node);
    this.node.append(box('pb-bar pb-toolbar', this.heading, ...this.buttons.values()), this.issues, this.body);
    this.simulation.changed.connect((_, what) => {
      if (what === 'model') this.showModel();
      if (what === 'run') this.showRun();
      const { state, outcome } = this.simulation;
      main.ariaBusy = String(outcome !== undefined && outcome.controls !== state?.controls);
    });
    views.add(this);
    this.node.addEventListener('focusin', () => views.delete(this) && views.add(this));
  }

  async load(definition: ModelDefinition): Promise<void> {
    const { warnings } = definition;
    const title = counted(warnings.length, 'warning');
    const listed = section(title, false, (body) => body.append(this.issueList(warnings)));
    this.issues.replaceChildren(...(warnings.length > 0 ? [listed] : []));
    this.setFaulty(false);
    await this.simulation.load(definition, this.host.settings.beats);
  }

  /** The controls are hidden but kept, for when the file has been mended. */
  showFaults(faults: readonly Issue[]): void {
    const advice = element('h3', {}, 'This model cannot run. Mend it and save, and it will start.');
    this.issues.replaceChildren(element('div', { role: 'alert' }, advice, this.issueList(faults)));
    this.setFaulty(true);
  }

  toggleEquations(): void {
    this.equations.hidden = !this.equations.hidden;
    this.showEquations();
  }

  override dispose(): void {
    views.delete(this);
    this.traces.clear();
    this.simulation.dispose();
    super.dispose();
  }

  protected override onActivateRequest(): void {
    this.tree.search.focus({ preventScroll: true });
  }

  private setFaulty(isFaulty: boolean): void {
    this.body.hidden = isFaulty;
    this.toggleClass('pb-faulty', isFaulty);
    if (isFaulty) this.traces.player.stop();
  }

  private issueList(issues: readonly Issue[]): HTMLElement {
    const items = issues.map(({ file, line, column, message, rule }) => {
      const link = button(`${file}:${line}`, () => void this.host.openEditor(file, line, column));
      return element('li', {}, Object.assign(link, { className: 'pb-link' }), ` ${message} `, note(rule));
    });
    return element('ul', {}, ...items);
  }

  private showEquations(): void {
    const { hidden } = this.equations;
    const definition = this.simulation.state?.definition;
    this.buttons.get('toggle-equations')?.setAttribute('aria-pressed', String(!hidden));
    this.equations.replaceChildren(
      ...(definition && !hidden ? equationSections(definition, this.host.typesetter) : []),
    );
  }

  private showModel(): void {
    this.heading.textContent = this.simulation.state?.outline.name ?? '';
    this.protocol.replaceChildren(...protocolControls(this.simulation));
    this.tree.render();
    this.showEquations();
  }

  private showRun(): void {
    const { outcome, error, pinned, computer } = this.simulation;
    for (const [id, control] of this.buttons) control.disabled = !ACTIONS[id].isEnabled(this);
    const isEmpty = outcome?.controls.plotted.length === 0;
    this.message.textContent = error ?? (isEmpty ? 'Tick a variable in the list to plot it.' : '');
    this.message.classList.toggle('pb-error', error !== undefined);
    if (!outcome) {
      this.summary.replaceChildren();
      return this.traces.clear();
    }
    const pins = pinned.map((pin, i) => {
      const chip = button(`${changesIn(pin)} ×`, () => this.simulation.unpin(pin), `Unpin the run ${changesIn(pin)}`);
      chip.classList.add('pb-pin');
      chip.style.borderLeftColor = PRINT.pinned[i];
      return chip;
    });
    const { run, controls } = outcome;
    showOwnPulse(this.protocol, run.stimulus);
    this.summary.replaceChildren(phenotypeList(run, pinned.at(-1)?.run), box('pb-pins', ...pins));
    this.traces.show(
      run,
      controls.plotted,
      controls.against,
      pinned.map((pin) => pin.run),
    );
    this.node.dataset.computeMs = String(computer.milliseconds);
  }
}
