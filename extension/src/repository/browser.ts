import type { SourceEntry } from '../library';

export const MODEL_COMMANDS = {
  run: 'physiobook:run-repository-model',
  copy: 'physiobook:copy-repository-model',
  notebook: 'physiobook:notebook-on-repository-model',
  clone: 'physiobook:clone-workspace',
} as const;

export type ModelUse = Exclude<keyof typeof MODEL_COMMANDS, 'clone'>;

/** Shows an address in the panel. */
export const SHOW_COMMAND = 'physiobook:show-in-repository';

/** What the views of an exposure and a workspace need of the panel and of JupyterLab. */
export interface Browser {
  perform(command: keyof typeof MODEL_COMMANDS, address: string): Promise<unknown>;
  /** The same for a file of a plugin's entry. */
  performOn(use: ModelUse, entry: SourceEntry, path: string): Promise<unknown>;
  show(address: string): void;
  refresh(): void;
  reveal(path: string): void;
  /** The one that the file browser shows. */
  folder(): string;
}
