// The outputs that the extension turns into widgets. Each has a static picture for viewers without it.
import { mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Model, lookUp } from '../cellml/model';
import { PhysiobookError } from '../errors';
import { toExactJson } from '../exact-json';
import { KINDS, type ExperimentSpec } from '../experiments/kinds';
import { observedVariable } from '../experiments/oscillate';
import { reasonFor } from '../files/local-files';
import type { Solution } from '../solving/solution';
import { Hdf5Writer } from '../study/hdf5';
import { studyKey } from '../study/origin';
import type { ResultColumn, StudyResult } from '../study/result';
import { writeResult } from '../study/result-file';
import { fieldData } from '../views/field/data';
import { fieldPicture } from '../views/field/picture';
import { firstControls, requestFor } from '../views/live/controls';
import { LiveModel } from '../views/live/live-model';
import {
  FIELD_FORMAT,
  MOST_INLINE_VALUES,
  WIDGET_FORMAT,
  WIDGET_MIME_TYPE,
  type StudyOutline,
  type WidgetPayload,
} from '../views/live/payload';
import { lineChart } from '../views/svg/chart';
import { resultPicture } from '../views/svg/scatter';
import { PRINT, svgText } from '../views/svg/shape';
import { modelTable, tableHtml } from '../views/table';

const RESULTS_FOLDER = 'results';
/** What an output holds of a solution at most: a sheet's elements each way, and values in all. */
const [FIELD_SIDE, FIELD_VALUES] = [100, 600_000];

const pack = (data: string | Uint8Array): string => gzipSync(data).toString('base64');

export const needsFile = ({ length, columns }: StudyResult): boolean => length * columns.length > MOST_INLINE_VALUES;

function pictureOf(model: Model): object {
  try {
    const live = new LiveModel(model);
    const outline = live.outline();
    const [x, y] = live.run(requestFor(firstControls(outline), outline)).columns;
    const size = { width: 680, height: 280, palette: PRINT };
    if (y) return { 'image/svg+xml': svgText(lineChart([{ time: x.values, x, y }], size).picture) };
  } catch (error) {
    // The widget reports the failure, beside the sliders that may mend it.
    if (!(error instanceof PhysiobookError)) throw error;
  }
  return { 'text/html': tableHtml(modelTable(model)) };
}

export function modelWidget(model: Model): object {
  const payload: WidgetPayload = {
    version: WIDGET_FORMAT,
    kind: 'model',
    model: pack(toExactJson({ ...model.definition, warnings: [] })),
    path: model.location,
  };
  return { [WIDGET_MIME_TYPE]: payload, ...pictureOf(model) };
}

function outlineOf(result: StudyResult): StudyOutline {
  const { definition, steps } = result.origin;
  const model = new Model(definition);
  const quantityOf = (id: string): number => lookUp(model, id).quantity;
  const varied = result.columns.filter(({ group }) => group === 'parameters').map(({ name }) => quantityOf(name));
  const experiment = steps.experiment.kind in KINDS ? (steps.experiment as ExperimentSpec) : undefined;
  const { voltage, variable = voltage } = steps.experiment as { voltage?: string; variable?: string };
  return {
    definition,
    experiment,
    set: Object.fromEntries(Object.entries(steps.set ?? {}).filter(([id]) => !varied.includes(quantityOf(id)))),
    phenotypes: steps.phenotypes.filter((phenotype) => typeof phenotype === 'string'),
    observed: experiment && observedVariable(model, variable).id,
    length: result.length,
    columns: result.columns.map(({ name, units, group }) => ({ name, units, group })),
    failures: needsFile(result) ? [] : [...result.failures],
  };
}

/** The name follows from the study, so showing a result again makes no second file. */
function keepInFile(result: StudyResult): string {
  const path = `${RESULTS_FOLDER}/${studyKey(result.origin).slice(0, 16)}.h5`;
  try {
    mkdirSync(RESULTS_FOLDER, { recursive: true });
  } catch (error) {
    throw new PhysiobookError(`Cannot make the folder "${RESULTS_FOLDER}" for a large result: ${reasonFor(error)}`);
  }
  writeResult(result, Hdf5Writer.openNow(path, result.columns, result.origin));
  return path;
}

export function resultWidget(result: StudyResult): object {
  const bytesOf = ({ values }: ResultColumn): Buffer =>
    Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  const payload: WidgetPayload = {
    version: WIDGET_FORMAT,
    kind: 'result',
    study: pack(toExactJson(outlineOf(result))),
    ...(needsFile(result) ? { file: keepInFile(result) } : { rows: pack(Buffer.concat(result.columns.map(bytesOf))) }),
  };
  return { [WIDGET_MIME_TYPE]: payload, 'image/svg+xml': resultPicture(result.columns) };
}

export function fieldWidget(solution: Solution): object {
  const { outline, values } = fieldData(solution, FIELD_SIDE, FIELD_VALUES);
  const payload: WidgetPayload = {
    version: FIELD_FORMAT,
    kind: 'field',
    outline: pack(toExactJson(outline)),
    values: pack(new Uint8Array(values.buffer)),
  };
  return { [WIDGET_MIME_TYPE]: payload, 'image/svg+xml': svgText(fieldPicture(solution)) };
}
