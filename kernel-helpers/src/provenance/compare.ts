import type { ResultColumn, StudyResult } from '../study/result';
import { counted } from '../text';

const shown = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

type Named = Pick<ResultColumn, 'name' | 'values'>;

export function columnDifference(recorded: Named, fresh: Named): string[] {
  let [differing, first, largest] = [0, -1, 0];
  recorded.values.forEach((value, row) => {
    // Object.is compares bits, except that every NaN is alike.
    if (Object.is(value, fresh.values[row])) return;
    if (differing++ === 0) first = row;
    largest = Math.max(largest, Math.abs(value - fresh.values[row]) || 0);
  });
  if (differing === 0) return [];
  const extent = largest > 0 ? `, by up to ${Number(largest.toPrecision(3))}` : '';
  const example = `Row ${first} was ${shown(recorded.values[first])}, and is now ${shown(fresh.values[first])}.`;
  return [`${recorded.name} differs in ${differing} of ${counted(recorded.values.length, 'row')}${extent}. ${example}`];
}

/** What differs between two tables, in words. */
export function differencesBetween(recorded: StudyResult, fresh: StudyResult): string[] {
  if (recorded.length !== fresh.length)
    return [`The table had ${counted(recorded.length, 'row')}, and now has ${fresh.length}.`];
  const [before, now] = [recorded, fresh].map(({ columns }) => columns.map(({ name }) => name).join(', '));
  if (before !== now) return [`The columns were ${before}, and are now ${now}.`];
  const [failedBefore, failedNow] = [recorded, fresh].map(({ failures }) =>
    failures.map(({ individual }) => individual).join(),
  );
  return [
    ...recorded.columns.flatMap((column, i) => columnDifference(column, fresh.columns[i])),
    ...(failedBefore === failedNow
      ? []
      : [`Other individuals fail: there were ${recorded.failures.length}, and are now ${fresh.failures.length}.`]),
  ];
}
