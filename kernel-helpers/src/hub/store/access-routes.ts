import * as z from 'zod';
import { ACCESS_TYPES, type AccessControlList, type AccessType } from '../../synapse/protocol';
import { NOBODY, type Caller } from '../accounts/caller';
import { created, parsed, type Call, type Route } from '../api';
import type { Hub } from '../hub';
import { checkEtag, refuse } from '../refusal';
import { entityIn, entityNumber, headerOf, type EntityRow } from './entity-row';

const ACL = z.object({
  etag: z.string().nullish(),
  resourceAccess: z.array(
    z.object({
      principalId: z.coerce.number().int().optional(),
      groupName: z.string().optional(),
      accessType: z.array(z.enum(ACCESS_TYPES)),
    }),
  ),
});

export function permissionsOf({ access }: Hub, caller: Caller, { id, kind, createdBy }: EntityRow): object {
  const rights = access.rights(caller, id);
  const can = (right: AccessType): boolean => rights.includes(right);
  return {
    canView: can('READ'),
    canDownload: can('DOWNLOAD'),
    canEdit: can('UPDATE'),
    canAddChild: can('CREATE'),
    canUpload: caller.account !== undefined,
    canDelete: can('DELETE'),
    canMove: can('UPDATE') && can('CHANGE_PERMISSIONS'),
    canChangePermissions: can('CHANGE_PERMISSIONS'),
    canChangeSettings: can('CHANGE_SETTINGS'),
    canModerate: can('MODERATE'),
    canEnableInheritance: can('CHANGE_PERMISSIONS') && kind !== 'project',
    canPublicRead: access.allows(NOBODY, id, 'READ'),
    ownerPrincipalId: createdBy,
  };
}

export function accessRoutes(route: Route, hub: Hub): void {
  const { access, accounts, entities } = hub;
  const isOf2013 = ({ scheme }: Caller): boolean => scheme === 'session' || scheme === 'signature';

  const ownList = (id: number): AccessControlList =>
    access.listOf(id) ??
    refuse(
      404,
      `The requested ACL does not exist. This entity inherits its permissions from: /entity/syn${access.benefactor(id)}/acl`,
    );

  // The lists of 2013 name their principals.
  const listFor = ({ caller }: Call, id: number): object => {
    if (!isOf2013(caller)) return ownList(id);
    const list = ownList(access.benefactor(id));
    return {
      ...list,
      resourceAccess: list.resourceAccess.map((entry) => ({
        ...entry,
        groupName: accounts.principal(entry.principalId)?.name,
      })),
    };
  };

  const setList = (call: Call, id: number): object => {
    const entries = call.body(ACL).resourceAccess.map(({ principalId, groupName = '', accessType }) => {
      const principal =
        principalId === undefined ? accounts.principalNamed(groupName) : accounts.principal(principalId);
      return {
        principalId: principal?.id ?? refuse(400, `There is no user or team "${principalId ?? groupName}".`),
        accessType,
      };
    });
    access.setList(call.caller, id, entries);
    return listFor(call, id);
  };

  route('GET /repo/v1/entity/:id/benefactor', 'view', (call) => {
    const id = access.benefactor(entityIn(hub, call).id);
    return headerOf(entities.get(call.caller, id), id);
  });

  route('GET /repo/v1/entity/:id/acl', 'view', (call) => listFor(call, entityIn(hub, call).id));

  route('POST /repo/v1/entity/:id/acl', 'modify', (call) => {
    const { id } = entityIn(hub, call, 'CHANGE_PERMISSIONS');
    if (access.listOf(id)) refuse(409, `syn${id} has its own access list already. Change it with PUT.`);
    return created(call, setList(call, id));
  });

  route('PUT /repo/v1/entity/:id/acl', 'modify', (call) => {
    const { id } = entityIn(hub, call, 'CHANGE_PERMISSIONS');
    checkEtag(`the access list of syn${id}`, ownList(id).etag, call.body(ACL).etag);
    return setList(call, id);
  });

  route('DELETE /repo/v1/entity/:id/acl', 'modify', (call) => {
    const { id, kind } = entityIn(hub, call, 'CHANGE_PERMISSIONS');
    if (kind === 'project') refuse(400, 'A project must keep its access list, since it has none to inherit.');
    ownList(id);
    access.removeList(id);
  });

  route('GET /repo/v1/entity/:id/permissions', 'view', (call) => permissionsOf(hub, call.caller, entityIn(hub, call)));

  route('GET /repo/v1/entity/:id/access', 'view', ({ caller, params, query }) => {
    const { accessType } = parsed(z.object({ accessType: z.enum(ACCESS_TYPES) }), query);
    const { id } = entities.find(entityNumber(params.id)) ?? refuse(404, `There is no entity ${params.id}.`);
    return { result: access.allows(caller, id, accessType) };
  });
}
