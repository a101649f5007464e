import type { Lineage } from '../library';
import { element } from '../parts/dom';

/** A warning for each input of a result, however far back, that has a newer version. */
export function staleWarnings({ files, activities }: Lineage): HTMLElement[] {
  const inputs = new Set(
    activities.flatMap(({ used }) => used.flatMap((entry) => ('file' in entry ? [entry.file] : []))),
  );
  const stale = files.filter(({ id, newerVersion }) => newerVersion && inputs.has(id));
  if (stale.length === 0) return [];
  const lines = stale.map(({ id, name, newerVersion }) =>
    element('li', {}, `${name}: it used ${id}, and there is now ${newerVersion}.`),
  );
  const heading = stale.length === 1 ? 'An input has a newer version.' : `${stale.length} inputs have newer versions.`;
  return [element('div', { className: 'pb-message pb-warning', role: 'status' }, heading, element('ul', {}, ...lines))];
}
