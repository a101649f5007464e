// The notebook output that carries a widget. It is stored in users' notebooks; docs/widgets.md describes it.
import type { ModelDefinition } from '../../cellml/definition';
import type { Values } from '../../engine/settings';
import type { ExperimentSpec } from '../../experiments/kinds';

export const WIDGET_MIME_TYPE = 'application/vnd.physiobook.widget+json';
export const WIDGET_FORMAT = 1;
/** The version of a field's output, which a reader of version 1 does not know. */
export const FIELD_FORMAT = 2;
/** Rows times columns. A larger result is kept in a file. */
export const MOST_INLINE_VALUES = 25_000;

/** Bytes, compressed with gzip and written in base64. */
type Packed = string;

export interface ModelPayload {
  version: number;
  kind: 'model';
  /** A `ModelDefinition` in exact JSON. */
  model: Packed;
  /** The model's file, from the notebook's folder. */
  path?: string;
}

export interface ResultPayload {
  version: number;
  kind: 'result';
  /** A `StudyOutline` in exact JSON. */
  study: Packed;
  /** Little-endian doubles, column after column. */
  rows?: Packed;
  /** The result file, from the notebook's folder, in place of `rows`. */
  file?: string;
}

export interface FieldPayload {
  version: number;
  kind: 'field';
  /** A `FieldOutline` in exact JSON. */
  outline: Packed;
  /** Little-endian singles: layer after layer, and in each, frame after frame. */
  values: Packed;
}

export type WidgetPayload = ModelPayload | ResultPayload | FieldPayload;

export interface StudyOutline {
  definition: ModelDefinition;
  /** Absent for a field problem, a plugin's experiment and the user's own function: an output never carries code. */
  experiment?: ExperimentSpec;
  /** The shared values that no individual overrules. */
  set: Values;
  /** The built-in ones. */
  phenotypes: string[];
  /** What to draw of an individual. */
  observed?: string;
  length: number;
  columns: { name: string; units: string; group: string }[];
  /** Empty where the rows are in a file, which holds these too. */
  failures: { individual: number; reason: string }[];
}
