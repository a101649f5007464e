import { Widget } from '@lumino/widgets';
import { BAR_WIDTH, STRAIN_COLOURS, Scene, brief, colourBar, describeNode, labelOf, tellingTime } from '../library';
import type { FieldOutline, Layer } from '../library';
import { box, choice, element, note, ownKeys, svgElement } from '../parts/dom';
import { THEME } from '../parts/figure';
import { Traces } from '../parts/traces';
import type { Host } from '../simulation/host';
import { Stage } from './stage';

/** A solution: the coloured mesh and the trace of one node, on one clock. */
export class FieldView extends Widget {
  private readonly scene: Scene;
  private readonly stage: Stage;
  private readonly traces: Traces;
  private readonly bar = box('pb-colour-bar');
  private readonly caption = element('span', { className: 'pb-heading', role: 'status' });
  private readonly shown = { withRest: true, withStrains: false };
  private layer: Layer;

  constructor(outline: FieldOutline, layers: Layer[], host: Host) {
    super();
    this.addClass('pb-widget');
    this.addClass('pb-field');
    ownKeys(this.node);
    const { mesh, isThinned } = outline;
    const scene = (this.scene = new Scene(outline, layers));
    const { clock } = (this.traces = new Traces(() => host.settings.secondsToPlay));
    this.layer = scene.layers[0];
    this.stage = new Stage(
      scene,
      () => ({ layer: this.layer, time: clock.time, ...this.shown }),
      () => this.showTrace(),
    );
    this.stage.chosen = mesh.shape === 'line' ? 0 : mesh.connections[mesh.connections.length >> 1];
    const names = scene.layers.map((layer, i) => [String(i), labelOf(layer)] as const);
    const isBody = mesh.shape === 'hexahedron';
    const hint = `Click a point for its trace.${this.stage.canTurn ? ' Drag to turn.' : ''}${isThinned ? ' Not every node and frame is shown.' : ''}`;
    this.node.append(
      box(
        'pb-bar pb-toolbar',
        element(
          'label',
          {},
          'Colour',
          choice('Colour', names, '0', (index) => this.colourBy(scene.layers[Number(index)])),
        ),
        isBody && this.toggle('withRest', this.key('Undeformed', STRAIN_COLOURS.rest)),
        isBody &&
          this.toggle(
            'withStrains',
            'Principal strains:',
            this.key('extension', STRAIN_COLOURS.extension),
            this.key('compression', STRAIN_COLOURS.compression),
          ),
        this.caption,
      ),
      box('pb-field-body', box('pb-field-scene', this.stage.node, this.bar, note(hint)), this.traces.node),
    );
    clock.attach(() => this.stage.redraw());
    this.colourBy(this.layer);
    clock.time = tellingTime(scene);
  }

  override dispose(): void {
    this.stage.dispose();
    this.traces.clear();
    super.dispose();
  }

  private key(text: string, colour: string): HTMLElement {
    const node = element('span', { className: 'pb-key' }, text);
    node.style.borderColor = colour;
    return node;
  }

  private toggle(name: keyof typeof this.shown, ...label: (Node | string)[]): HTMLElement {
    const input = element('input', { type: 'checkbox', checked: this.shown[name] });
    input.onchange = () => {
      this.shown[name] = input.checked;
      this.stage.redraw();
    };
    return element('label', {}, input, ...label);
  }

  private colourBy(layer: Layer): void {
    this.layer = layer;
    this.bar.replaceChildren(svgElement(colourBar(layer, BAR_WIDTH, THEME)));
    this.stage.node.ariaLabel = `The mesh, coloured by ${labelOf(layer)}`;
    this.showTrace();
    this.stage.redraw();
  }

  /** A layer that is still has no trace, so its value is named, and the first layer is plotted. */
  private showTrace(): void {
    const { mesh, times, time } = this.scene.outline;
    const [node, isStill] = [this.stage.chosen, this.layer.frames.length === 1];
    const { name, units, frames } = isStill ? this.scene.layers[0] : this.layer;
    const value = this.layer.frames[0][node];
    const still = isStill
      ? `; ${this.layer.name}: ${Number.isNaN(value) ? 'none' : `${brief(value)} ${this.layer.units}`}`
      : '';
    this.caption.textContent = `${describeNode(mesh, node)}${still}`;
    const x = { ...time, values: Float64Array.from(times) };
    this.traces.show({ columns: [x, { name, units, values: Float64Array.from(frames, (frame) => frame[node]) }] }, [
      name,
    ]);
  }
}
