import { InvalidArgumentError } from 'commander';
import { isReal } from '../cellml/numbers';

export function number(text: string): number {
  if (!isReal(text.trim())) throw new InvalidArgumentError('Give a number such as 1.5 or 2e-3.');
  return Number(text);
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const SERVICE = ['--service <name>', "embedded, synapse.org, or a hub's address (default: embedded)"] as const;
export const PROJECT = ['--project <name>', 'a project\'s name or id (default: "Studies of" and your name)'] as const;
export const WORKERS = ['--workers <count>', 'how many threads compute (default: one for each core)', number] as const;
