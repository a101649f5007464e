import { PhysiobookError } from '../errors';
import {
  ACCESS_LEVELS,
  AUTHENTICATED_USERS,
  PUBLIC,
  type AccessControlList,
  type AccessLevel,
  type AccessList,
  type EntityHeader,
  type UserGroupHeader,
} from './protocol';
import { refetching, type Rest } from './rest';

const GROUPS = new Map([
  ['PUBLIC', PUBLIC],
  ['AUTHENTICATED_USERS', AUTHENTICATED_USERS],
]);

async function governing(rest: Rest, id: string): Promise<{ benefactor: EntityHeader; acl: AccessControlList }> {
  const benefactor = await rest.repo<EntityHeader>('GET', `/entity/${id}/benefactor`);
  return { benefactor, acl: await rest.repo('GET', `/entity/${encodeURIComponent(benefactor.id)}/acl`) };
}

export async function accessList(rest: Rest, id: string): Promise<AccessList> {
  const { benefactor, acl } = await governing(rest, id);
  const ids = acl.resourceAccess.map(({ principalId }) => Number(principalId)).join(',');
  const { children } = await rest.repo<{ children: UserGroupHeader[] }>('GET', `/userGroupHeaders/batch?ids=${ids}`);
  const nameOf = (principalId: number): string =>
    [...GROUPS].find(([, group]) => group === principalId)?.[0] ??
    children.find(({ ownerId }) => Number(ownerId) === principalId)?.userName ??
    String(principalId);
  return {
    benefactor: { id: benefactor.id, name: benefactor.name },
    entries: acl.resourceAccess.map(({ principalId, accessType }) => ({
      name: nameOf(principalId),
      principalId,
      rights: accessType,
    })),
  };
}

async function principalNamed(rest: Rest, name: string): Promise<number> {
  const group = GROUPS.get(name.toUpperCase());
  if (group) return group;
  const { list } = await rest.repo<{ list: UserGroupHeader[] }>('POST', '/userGroupHeaders/aliases', { list: [name] });
  if (list.length > 0) return Number(list[0].ownerId);
  throw new PhysiobookError(`There is no user or team "${name}". Give an exact name, PUBLIC or AUTHENTICATED_USERS.`);
}

export async function share(rest: Rest, id: string, who: string | number, level: AccessLevel): Promise<void> {
  if (!Object.hasOwn(ACCESS_LEVELS, level))
    throw new PhysiobookError(`"${level}" is no level of access. Give ${Object.keys(ACCESS_LEVELS).join(', ')}.`);
  const principalId = typeof who === 'number' ? who : await principalNamed(rest, who);
  await refetching(async () => {
    const { benefactor, acl } = await governing(rest, id);
    const others = acl.resourceAccess.filter((entry) => entry.principalId !== principalId);
    const resourceAccess = level === 'none' ? others : [...others, { principalId, accessType: ACCESS_LEVELS[level] }];
    if (benefactor.id === id) await rest.repo('PUT', `/entity/${id}/acl`, { ...acl, resourceAccess });
    else await rest.repo('POST', `/entity/${id}/acl`, { id, resourceAccess });
  });
}
