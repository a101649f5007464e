import { encodePath } from '../../repository/addresses';
import { isoTime } from '../database';
import { link, type View } from '../pages/view';
import type { ExposureRow } from './exposures';

export const workspaceUrl = (origin: string, name: string): string => `${origin}/workspace/${name}`;
export const exposureUrl = (origin: string, name: string): string => `${origin}/e/${name}`;
export const viewUrl = (exposure: string, path: string): string => `${exposure}/${encodePath(path)}/view`;

/** Links to exposures, with items that add the date and the state of each. */
export function listingOf(
  origin: string,
  exposures: readonly ExposureRow[],
  rel = 'bookmark',
): Required<Pick<View, 'links' | 'items'>> {
  return {
    links: exposures.map(({ name, title }) => link(rel, exposureUrl(origin, name), title)),
    items: exposures.map(({ name, title, createdOn, state, workspaceName }) => ({
      href: exposureUrl(origin, name),
      data: { title, created: isoTime(createdOn), state },
      links: [link('source', workspaceUrl(origin, workspaceName), 'Workspace URL')],
    })),
  };
}
