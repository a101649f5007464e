import { PhysiobookError } from './errors';

export function checkWorkers(workers: number | undefined, most: number): void {
  if (workers === undefined || (Number.isInteger(workers) && workers >= 1 && workers <= most)) return;
  throw new PhysiobookError(`There cannot be ${workers} workers. Give a whole number from 1 to ${most}.`);
}
