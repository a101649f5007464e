import { formatIssue } from '../cellml/issues';
import { Model } from '../cellml/model';
import { PhysiobookError } from '../errors';
import { Trace } from '../experiments/trace';
import type { Summary } from '../genetics/analysis/summary';
import { Solution } from '../solving/solution';
import { StudyResult } from '../study/result';
import { Plot } from '../views/plot';
import { basisOf, plotSummary } from '../views/summary-plots';
import { columnsTable, modelTable, tableHtml, tableText, type Table } from '../views/table';
import { plotTrace } from '../views/trace-plots';
import { cellDisplay, type MimeBundle } from './display';
import { fieldWidget, modelWidget, resultWidget } from './widgets';

/** JupyterLab draws version 5, and nothing for version 6. */
const VEGA_LITE = 'application/vnd.vegalite.v5+json';

type Showable = Model | Trace | StudyResult | Solution | Summary | Plot;

const SHOWN_FAILURES = 5;

const ofTable = (table: Table): MimeBundle => ({ 'text/html': tableHtml(table), 'text/plain': tableText(table) });
const ofPlot = ({ spec }: Plot): MimeBundle => ({ [VEGA_LITE]: spec, 'text/plain': `Plot of ${spec.description}` });

function outputsFor(item: Showable, isInNotebook: boolean): MimeBundle[] {
  if (item instanceof Plot) return [ofPlot(item)];
  if (item instanceof Trace)
    return [item.time ? ofPlot(plotTrace(item)) : ofTable(columnsTable('Values', item.columns))];
  if (item instanceof Model)
    return [
      { ...(isInNotebook && modelWidget(item)), 'text/plain': tableText(modelTable(item)) },
      ...item.warnings.map((issue) => ({ 'text/plain': formatIssue(issue) })),
    ];
  if (item instanceof Solution) {
    const table = columnsTable(`${item.mesh.nodes.length} nodes`, item.columns);
    return [{ ...(isInNotebook && fieldWidget(item)), 'text/plain': tableText(table) }];
  }
  if (item instanceof StudyResult) {
    const { length, failures, columns } = item;
    const failed =
      failures.length > 0
        ? `, of which ${failures.length} failed. The first is row ${failures[0].individual}. ${failures[0].reason}`
        : '';
    const table = columnsTable(
      `${length} individuals${failed}`,
      columns.filter(({ group }) => group !== 'genotypes'),
    );
    return [{ ...(isInNotebook && resultWidget(item)), 'text/plain': tableText(table) }];
  }
  if (Array.isArray(item?.leftOut)) {
    const located = item.leftOut
      .slice(0, SHOWN_FAILURES)
      .map(({ individual, reason }) => `Row ${individual}: ${reason}`);
    const more = item.leftOut.length > SHOWN_FAILURES ? ['The rest are in its field leftOut.'] : [];
    return [
      ofPlot(plotSummary(item)),
      ...(item.dropped > 0 ? [{ 'text/plain': [`From ${basisOf(item)}.`, ...located, ...more].join('\n') }] : []),
    ];
  }
  throw new PhysiobookError(
    'show takes a model, a trace, a study result, a solution, a summary or a plot. If the value is a promise, await it first.',
  );
}

/** Shows something in the notebook. Outside one, it prints the text form. */
export function show(item: Showable): void {
  const display = cellDisplay();
  for (const output of outputsFor(item, display !== undefined)) {
    if (display) display(output);
    else console.log(output['text/plain']);
  }
}
