import type { Stored } from '../library';

/** Each takes a `Stored` as its arguments. */
export const COMMANDS = {
  lineage: 'physiobook:show-lineage',
  open: 'physiobook:open-stored-file',
  download: 'physiobook:download-stored-file',
  share: 'physiobook:share',
  reproduce: 'physiobook:reproduce',
  exportProv: 'physiobook:export-prov-json',
} as const;

export type Perform = (command: keyof typeof COMMANDS, at: Stored & { inputOf?: string }) => void;

/** Whether a lineage is that of a study which Physiobook can run again. */
export const isStudy = ({ files }: { files: readonly { name: string }[] }): boolean =>
  files.some(({ name }) => name === 'study-record.json');
