import type { DocumentRegistry } from '@jupyterlab/docregistry';
import { VDomModel } from '@jupyterlab/ui-components';
import { messageOf } from '../library';
import { base64Of, bytesOf } from '../parts/base64';
import { manifestGraph, type Graph } from './library';

const MOST_UNDOS = 100;

export type Edit = (graph: Graph) => Graph;

/** A document's statements with their history. The document itself holds the bytes, and JupyterLab saves them. */
export class Editing extends VDomModel {
  /** `undefined` until the file is read, or if it is no XML. */
  graph: Graph | undefined;
  saved: Graph | undefined;
  /** Why the file cannot be read, or why the last change was refused. */
  trouble = '';
  /** Counts the changes that were not typing, after which a field shows the document's text again. */
  epoch = 0;
  private past: Graph[] = [];
  private future: Graph[] = [];
  private typing: { field: object; from: Graph } | undefined;
  private isWriting = false;

  constructor(readonly context: DocumentRegistry.Context) {
    super();
    void context.ready.then(() => {
      this.read();
      context.model.contentChanged.connect(this.read, this);
    });
    let saving: Graph | undefined;
    context.saveState.connect((_, state) => {
      if (state === 'started') saving = this.graph;
      // If the user chose to revert, the file has been read again.
      if (state === 'completed' && saving && [...this.past, this.graph].includes(saving)) this.saved = saving;
      this.typing = undefined;
      this.announce();
    }, this);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  get isChanged(): boolean {
    return this.graph?.file.text !== this.saved?.file.text;
  }

  /**
   * Whether the change was made. Keys in one `field` make one change, and each is applied to the document as it was
   * before the first: emptying a field and typing anew thus leaves its statement where it was.
   */
  apply(edit: Edit, field?: object): boolean {
    const isContinued = field !== undefined && this.typing?.field === field;
    const from = isContinued ? this.typing?.from : this.graph;
    if (!from) return false;
    try {
      const changed = edit(from);
      changed.file.bytes();
      if (changed !== from && !isContinued) {
        this.past = [...this.past.slice(1 - MOST_UNDOS), from];
        this.typing = field && { field, from };
      }
      if (changed !== this.graph) this.future = [];
      if (!field) this.epoch++;
      this.turnTo(changed);
      return true;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  report(error: unknown): void {
    this.trouble = messageOf(error);
    this.stateChanged.emit();
  }

  undo(): void {
    this.step(this.past, this.future);
  }

  redo(): void {
    this.step(this.future, this.past);
  }

  private step(from: Graph[], to: Graph[]): void {
    const graph = from.pop();
    if (!graph || !this.graph) return;
    to.push(this.graph);
    this.typing = undefined;
    this.epoch++;
    this.turnTo(graph);
  }

  private turnTo(graph: Graph): void {
    Object.assign(this, { graph, trouble: '', isWriting: true });
    this.context.model.fromString(base64Of(graph.file.bytes()));
    this.isWriting = false;
    this.announce();
  }

  private announce(): void {
    this.context.model.dirty = this.isChanged;
    this.stateChanged.emit();
  }

  /** After opening and reverting, and when another view of the same document has changed it. */
  private read(): void {
    if (this.isWriting) return;
    const { model, path } = this.context;
    Object.assign(this, {
      past: [],
      future: [],
      typing: undefined,
      epoch: this.epoch + 1,
      trouble: '',
      graph: undefined,
    });
    try {
      this.graph = manifestGraph(path, bytesOf(model.toString()));
    } catch (error) {
      this.trouble = messageOf(error);
    }
    // JupyterLab clears the dirty mark just after it has put in what it read from the disk.
    queueMicrotask(() => {
      if (!model.dirty || !this.saved) this.saved = this.graph;
      this.stateChanged.emit();
    });
  }
}
