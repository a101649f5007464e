import { Widget } from '@lumino/widgets';
import { call } from '../gateway';
import type { Stored } from '../library';
import { box, button, element } from '../parts/dom';
import { Pane, message } from '../parts/pane';
import { isStudy, type Perform } from './commands';
import { lineageGraph } from './graph';
import { lineageIcon } from './icon';
import { staleWarnings } from './stale';

export class LineageView extends Widget {
  private readonly pane = new Pane();

  constructor(
    readonly at: Stored,
    perform: Perform,
  ) {
    super({ node: box('pb-widget pb-lineage') });
    Object.assign(this.title, { label: `Lineage of ${at.id}`, icon: lineageIcon, closable: true });
    this.node.append(this.pane.node);
    void this.pane.show(async (signal) => {
      const lineage = await call('lineage', at, signal);
      const result = { ...at, id: lineage.root };
      return [
        box(
          'pb-bar pb-toolbar',
          element('span', { className: 'pb-heading' }, `${lineage.files[0].name} (${lineage.root})`),
          isStudy(lineage) && button('Reproduce', () => perform('reproduce', result)),
          button('Share', () => perform('share', result)),
          button('PROV-JSON', () => perform('exportProv', result), 'Export as PROV-JSON'),
          button('Refresh', () => void this.pane.refresh()),
        ),
        ...staleWarnings(lineage),
        box(
          'pb-scroll',
          lineageGraph(lineage, ({ id }) => perform('open', { ...at, id, inputOf: lineage.root })),
        ),
        message(
          lineage.activities.length > 0
            ? 'Click a file to open it. A dashed arrow is something that was executed.'
            : 'No activity is recorded for this file.',
        ),
      ];
    });
  }

  override dispose(): void {
    this.pane.dispose();
    super.dispose();
  }
}
