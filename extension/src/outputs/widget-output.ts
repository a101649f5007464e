import { PathExt } from '@jupyterlab/coreutils';
import type { IRenderMime } from '@jupyterlab/rendermime';
import { ServerConnection } from '@jupyterlab/services';
import { Panel, Widget } from '@lumino/widgets';
import { Explorer } from '../explorer/explorer';
import { FieldView } from '../field/field-view';
import { FIELD_FORMAT, WIDGET_MIME_TYPE, messageOf } from '../library';
import type {
  FieldOutline,
  FieldPayload,
  ModelDefinition,
  ModelPayload,
  ResultPayload,
  StudyOutline,
  WidgetPayload,
} from '../library';
import { box, element } from '../parts/dom';
import type { Host } from '../simulation/host';
import { SimulationView } from '../simulation/view';
import { readRows, type Rows } from './result-file';
import { unpack, unpackJson } from './unpack';

/** The output of `show` for a model, a result or a solution. It needs no kernel. */
export class WidgetOutput extends Panel implements IRenderMime.IRenderer {
  private shown: WidgetPayload | undefined;

  constructor(
    private readonly host: Host,
    private readonly resolver: IRenderMime.IResolver | null,
  ) {
    super();
    this.addClass('pb-output');
  }

  async renderModel({ data }: IRenderMime.IMimeModel): Promise<void> {
    const payload = data[WIDGET_MIME_TYPE] as unknown as WidgetPayload;
    if (payload === this.shown) return;
    this.shown = payload;
    const widget = await this.widgetFor(payload).catch((error: unknown) => {
      const svg = data['image/svg+xml'];
      const src = `data:image/svg+xml,${encodeURIComponent(String(svg))}`;
      const message = box('pb-message pb-error', `This output cannot be made live. ${messageOf(error)}`);
      return new Widget({ node: box('', message, svg !== undefined && element('img', { src, alt: 'Saved picture' })) });
    });
    if (this.isDisposed || payload !== this.shown) return widget.dispose();
    this.widgets.at(0)?.dispose();
    this.addWidget(widget);
  }

  private async widgetFor(payload: WidgetPayload): Promise<Widget> {
    if (payload.version > FIELD_FORMAT) throw new Error('A later release of Physiobook made it. Upgrade to that one.');
    if (payload.kind === 'field') return this.fieldFor(payload);
    return payload.kind === 'model' ? this.simulationFor(payload) : this.explorerFor(payload);
  }

  private async content<T>(unpacking: Promise<T>): Promise<T> {
    return unpacking.catch(() => Promise.reject(new Error('Its data are damaged. Run the cell again.')));
  }

  private async simulationFor({ model, path }: ModelPayload): Promise<Widget> {
    const definition = await this.content(unpackJson<ModelDefinition>(model));
    const beside = await this.resolver?.resolveUrl('beside');
    const view = new SimulationView(this.host);
    if (path && beside) view.place = { folder: PathExt.dirname(decodeURIComponent(beside)), path };
    void view.load(definition);
    return view;
  }

  private async fieldFor(payload: FieldPayload): Promise<Widget> {
    const outline = await this.content(unpackJson<FieldOutline>(payload.outline));
    return new FieldView({ outline, values: new Float32Array(await this.content(unpack(payload.values))) }, this.host);
  }

  private async explorerFor({ study, rows = '', file }: ResultPayload): Promise<Widget> {
    const outline = await this.content(unpackJson<StudyOutline>(study));
    if (file !== undefined) return new Explorer(outline, await this.rowsIn(file, outline), this.host);
    const all = new Float64Array(await this.content(unpack(rows)));
    const values = outline.columns.map((_, i) => all.subarray(i * outline.length, (i + 1) * outline.length));
    return new Explorer(outline, { values, failures: outline.failures }, this.host);
  }

  private async rowsIn(file: string, outline: StudyOutline): Promise<Rows> {
    try {
      const { resolver } = this;
      // A path from a notebook is never followed to another host.
      if (!resolver || !/^[\w-]+(\/[\w-]+)*\.h5$/.test(file)) throw new Error('not a result file');
      const url = await resolver.getDownloadUrl(await resolver.resolveUrl(file));
      const response = await ServerConnection.makeRequest(url, {}, ServerConnection.makeSettings());
      if (!response.ok) throw new Error(response.statusText);
      return await readRows(new Uint8Array(await response.arrayBuffer()), outline);
    } catch {
      throw new Error(`Its rows are in ${file}, which is missing or damaged. Put it back, or run the cell again.`);
    }
  }
}
