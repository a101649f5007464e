import type { IRenderMime } from '@jupyterlab/rendermime';
import { Panel, Widget } from '@lumino/widgets';
import { WIDGET_MIME_TYPE, messageOf, type View, type WidgetPayload } from '../library';
import { box, choice, element, ownKeys } from '../parts/dom';
import type { ItemRegistry } from '../parts/registry';
import { contentOf, type Content } from './content';

/** The output of `show` for a model, a result or a solution, with a choice of views if it has several. It needs no kernel. */
export class WidgetOutput extends Panel implements IRenderMime.IRenderer {
  private readonly chooser = new Widget({ node: box('pb-widget pb-bar pb-view-chooser') });
  /** A view that was left keeps its state. */
  private readonly made = new Map<View, Widget>();
  private payload: WidgetPayload | undefined;
  private content: Content | undefined;
  private picture: unknown;
  private chosenId = '';

  constructor(
    private readonly views: ItemRegistry<View>,
    private readonly resolver: IRenderMime.IResolver | null,
  ) {
    super();
    this.addClass('pb-output');
    ownKeys(this.chooser.node);
    views.changed.connect(() => this.showChosen(), this);
  }

  async renderModel({ data }: IRenderMime.IMimeModel): Promise<void> {
    const payload = data[WIDGET_MIME_TYPE] as unknown as WidgetPayload;
    if (payload === this.payload) return;
    Object.assign(this, { payload, picture: data['image/svg+xml'] });
    const content = await contentOf(payload, this.resolver).catch((error: unknown) => messageOf(error));
    if (this.isDisposed || payload !== this.payload) return;
    this.chooser.parent = null;
    for (const widget of [...this.widgets]) widget.dispose();
    this.made.clear();
    this.content = typeof content === 'string' ? undefined : content;
    if (typeof content === 'string') this.addWidget(this.failure(`This output cannot be made live. ${content}`));
    else this.showChosen();
  }

  override dispose(): void {
    this.chooser.dispose();
    super.dispose();
  }

  private showChosen(): void {
    const { content, made, chooser } = this;
    if (!content) return;
    const views = this.views.items.filter(({ subject }) => subject === content.subject);
    const chosen = views.find(({ id }) => id === this.chosenId) ?? views[0];
    const options = views.map(({ id, label }) => [id, label] as const);
    const choose = (id: string): void => {
      this.chosenId = id;
      this.showChosen();
      chooser.node.querySelector('select')?.focus();
    };
    chooser.node.replaceChildren(choice('View', options, chosen.id, choose));
    if (views.length > 1) this.insertWidget(0, chooser);
    else chooser.parent = null;
    if (!made.has(chosen)) {
      const widget = this.create(chosen, content);
      made.set(chosen, widget);
      this.addWidget(widget);
    }
    made.forEach((widget, view) => widget.setHidden(view !== chosen));
  }

  private create(view: View, { shown }: Content): Widget {
    try {
      return view.create(shown as never);
    } catch (error) {
      return this.failure(`The view "${view.label}" cannot show this output. ${messageOf(error)}`);
    }
  }

  private failure(text: string): Widget {
    const { picture } = this;
    const src = `data:image/svg+xml,${encodeURIComponent(String(picture))}`;
    const saved = picture !== undefined && element('img', { src, alt: 'Saved picture' });
    return new Widget({ node: box('', box('pb-message pb-error', text), saved) });
  }
}
