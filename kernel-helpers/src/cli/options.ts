import { InvalidArgumentError } from 'commander';
import { isReal } from '../cellml/numbers';
import { PhysiobookError } from '../errors';

export function number(text: string): number {
  if (!isReal(text.trim())) throw new InvalidArgumentError('Give a number such as 1.5 or 2e-3.');
  return Number(text);
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const SERVICE = ['--service <name>', "embedded, synapse.org, or a hub's address (default: embedded)"] as const;
export const PROJECT = ['--project <name>', 'a project\'s name or id (default: "Studies of" and your name)'] as const;
export const WORKERS = ['--workers <count>', 'how many threads compute (default: one for each core)', number] as const;

export interface DataFlag {
  data?: string;
}

export function dataPath({ data }: DataFlag): string {
  if (data) return data;
  throw new PhysiobookError('Say where the hub keeps its data, with --data DIR.');
}

export function checkPublishing({
  publish,
  project,
  name,
}: {
  publish?: boolean;
  project?: string;
  name?: string;
}): void {
  if (!publish && (project ?? name) !== undefined)
    throw new PhysiobookError('--project and --name are for publishing. Add --publish.');
}
