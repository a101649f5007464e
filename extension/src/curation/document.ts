import { ABCWidgetFactory, Base64ModelFactory, DocumentWidget, type DocumentRegistry } from '@jupyterlab/docregistry';
import { VDomRenderer } from '@jupyterlab/ui-components';
import type { ReactElement } from 'react';
import { Editing } from './editing';

/** `visits` grows whenever other files may have changed behind the editor. */
export type Render = (editing: Editing, visits: number) => ReactElement;

/** Holds a file's exact bytes. The simulation's document is read-only, so the editors cannot share its model. */
export class BytesModelFactory extends Base64ModelFactory {
  override get name(): string {
    return 'physiobook-bytes';
  }
}

export class EditorView extends VDomRenderer<Editing> {
  private visits = 0;

  constructor(
    editing: Editing,
    private readonly renderEditor: Render,
  ) {
    super(editing);
    this.addClass('pb-widget');
    this.addClass('pb-editor');
    this.node.tabIndex = -1;
  }

  lookAgain(): void {
    this.visits++;
    this.update();
  }

  override dispose(): void {
    if (!this.isDisposed) this.model.dispose();
    super.dispose();
  }

  protected render(): ReactElement {
    return this.renderEditor(this.model, this.visits);
  }

  protected override onAfterShow(): void {
    this.lookAgain();
  }

  protected override onActivateRequest(): void {
    if (!this.node.contains(document.activeElement)) this.node.focus();
  }
}

export type EditorDocument = DocumentWidget<EditorView>;

export class EditorFactory extends ABCWidgetFactory<EditorDocument> {
  constructor(
    options: Pick<DocumentRegistry.IWidgetFactoryOptions, 'name' | 'fileTypes' | 'defaultFor'>,
    private readonly renderEditor: Render,
  ) {
    super({ ...options, label: options.name, modelName: new BytesModelFactory().name });
  }

  protected createNewWidget(context: DocumentRegistry.Context): EditorDocument {
    const widget = new DocumentWidget({ context, content: new EditorView(new Editing(context), this.renderEditor) });
    widget.toolbar.hide();
    return widget;
  }
}
