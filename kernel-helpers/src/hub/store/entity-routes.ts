import * as z from 'zod';
import { ANNOTATION_TYPES, CONCRETE, kindOf, type EntityHeader, type VersionInfo } from '../../synapse/protocol';
import { created, offsetPage, optional, tokenPage, wholeNumber, type Call, type Route } from '../api';
import { isoTime } from '../database';
import type { Hub } from '../hub';
import { ROOT } from '../migrations';
import { refuse } from '../refusal';
import { permissionsOf } from './access-routes';
import type { EntityFields } from './entities';
import {
  ENTITY_PATHS,
  annotationsOf,
  describeEntity,
  entityIn,
  entityNumber,
  headerOf,
  versionFieldsOf,
  type EntityRow,
} from './entity-row';
import { describeHandle, findHandle } from './handles';

const text = optional(z.string());
const ENTITY = z.object({
  id: text,
  etag: text,
  concreteType: z.string(),
  name: z.string(),
  parentId: text,
  description: text,
  dataFileHandleId: optional(z.union([z.string(), z.number()])),
  fileNameOverride: text,
  versionLabel: optional(z.string().max(256)),
  versionComment: optional(z.string().max(1000)),
});
const ANNOTATIONS = z.object({
  etag: text,
  annotations: optional(z.record(z.string(), z.object({ type: z.enum(ANNOTATION_TYPES), value: z.array(z.string()) }))),
});
const CHILDREN = z.object({
  parentId: text,
  nextPageToken: text,
  includeTypes: z.array(z.string()).min(1),
  sortBy: optional(z.enum(['NAME', 'CREATED_ON', 'MODIFIED_ON'])),
  sortDirection: optional(z.enum(['ASC', 'DESC'])),
});

const parentIn = (id: string | undefined): number => (id ? entityNumber(id) : ROOT);

function fieldsOf({ body, query }: Call): EntityFields {
  const {
    concreteType,
    name,
    parentId,
    description,
    dataFileHandleId,
    fileNameOverride,
    versionLabel,
    versionComment,
  } = body(ENTITY);
  return {
    kind: kindOf(concreteType) ?? refuse(400, `This hub stores only ${CONCRETE.project}, Folder and FileEntity.`),
    name: name.trim(),
    parent: parentIn(parentId),
    description,
    handle: dataFileHandleId === undefined ? undefined : wholeNumber(dataFileHandleId, 'dataFileHandleId'),
    fileNameOverride,
    label: versionLabel,
    comment: versionComment,
    activity: query.generatedBy ? wholeNumber(query.generatedBy, 'generatedBy') : undefined,
  };
}

function sorted(rows: EntityRow[], by: string | undefined, direction: string | undefined): EntityRow[] {
  if (by === 'CREATED_ON') rows.sort((a, b) => a.createdOn - b.createdOn);
  if (by === 'MODIFIED_ON' || by === 'LAST_ACTIVITY') rows.sort((a, b) => a.modifiedOn - b.modifiedOn);
  return direction === 'DESC' ? rows.reverse() : rows;
}

export function entityRoutes(route: Route, hub: Hub): void {
  const { entities, access, accounts, data } = hub;
  const header = (row: EntityRow): EntityHeader => headerOf(row, access.benefactor(row.id));
  const handlesOf = ({ handle }: EntityRow): object[] =>
    handle === null ? [] : [describeHandle(findHandle(data, handle))];

  // The ancestors of something that is shared may not be, and then keep their names to themselves.
  const pathOf = ({ caller }: Call, { id }: EntityRow): { path: object[] } => ({
    path: [
      { id: `syn${ROOT}`, name: 'root', type: CONCRETE.folder },
      ...access.ancestry(id).map((step) => {
        const { name, kind } = entities.find(step) as EntityRow;
        return {
          id: `syn${step}`,
          name: access.allows(caller, step, 'READ') ? name : `syn${step}`,
          type: CONCRETE[kind],
        };
      }),
    ],
  });

  const bundleOf = (call: Call, row: EntityRow): object => {
    const wanted = call.body(z.record(z.string(), z.unknown()));
    const parts = {
      includeEntity: () => ({ entity: describeEntity(row), entityType: row.kind }),
      includeAnnotations: () => ({ annotations: annotationsOf(row) }),
      includePermissions: () => ({ permissions: permissionsOf(hub, call.caller, row) }),
      includeEntityPath: () => ({ path: pathOf(call, row) }),
      includeHasChildren: () => ({ hasChildren: entities.children(call.caller, row.id).length > 0 }),
      includeAccessControlList: () => ({ accessControlList: access.listOf(row.id) }),
      includeBenefactorACL: () => ({ benefactorAcl: access.listOf(access.benefactor(row.id)) }),
      includeFileHandles: () => ({ fileHandles: access.allows(call.caller, row.id, 'DOWNLOAD') ? handlesOf(row) : [] }),
      includeFileName: () => ({
        fileName: row.fileNameOverride ?? (row.handle === null ? undefined : findHandle(data, row.handle).fileName),
      }),
      includeRestrictionInformation: () => ({
        restrictionInformation: { objectId: row.id, restrictionLevel: 'OPEN', hasUnmetAccessRequirement: false },
      }),
    } satisfies Record<string, () => object>;
    return Object.assign({}, ...Object.entries(parts).map(([flag, part]) => wanted[flag] === true && part())) as object;
  };

  const versionInfoOf = (row: EntityRow): VersionInfo => {
    const handle = row.handle === null ? undefined : findHandle(data, row.handle);
    return {
      id: `syn${row.id}`,
      ...versionFieldsOf(row),
      versionComment: row.comment ?? undefined,
      modifiedBy: accounts.principal(row.modifiedBy)?.name,
      modifiedByPrincipalId: String(row.modifiedBy),
      modifiedOn: isoTime(row.modifiedOn),
      contentSize: handle?.size.toString(),
      contentMd5: handle?.md5,
    };
  };

  route('POST /repo/v1/entity', 'modify', (call) =>
    created(call, describeEntity(entities.create(call.caller, fieldsOf(call)))),
  );

  route('PUT /repo/v1/entity/:id', 'modify', (call) => {
    const [{ id }, sent] = [entityIn(hub, call, 'UPDATE'), call.body(ENTITY)];
    if (sent.id === undefined || entityNumber(sent.id) !== id)
      refuse(400, `The body must have the id of the path, syn${id}.`);
    return describeEntity(
      entities.update(call.caller, id, fieldsOf(call), sent.etag, call.query.newVersion?.toLowerCase() === 'true'),
    );
  });

  route('DELETE /repo/v1/entity/:id', 'modify', (call) => {
    if (call.params.id.includes('.')) refuse(400, 'A single version cannot be deleted, since results may name it.');
    entities.remove(call.caller, entityNumber(call.params.id));
  });

  for (const path of ENTITY_PATHS) {
    route(`GET ${path}`, 'view', (call) => describeEntity(entityIn(hub, call)));
    route(`POST ${path}/bundle2`, 'view', (call) => bundleOf(call, entityIn(hub, call)));
    route(`GET ${path}/annotations2`, 'view', (call) => annotationsOf(entityIn(hub, call)));
    route(`GET ${path}/filehandles`, 'download', (call) => ({ list: handlesOf(entityIn(hub, call, 'DOWNLOAD')) }));
  }

  route('PUT /repo/v1/entity/:id/annotations2', 'modify', (call) => {
    const [{ id }, { annotations = {}, etag }] = [entityIn(hub, call, 'UPDATE'), call.body(ANNOTATIONS)];
    return annotationsOf(entities.annotate(call.caller, id, annotations, etag));
  });

  route('GET /repo/v1/entity/:id/type', 'view', (call) => header(entityIn(hub, call)));
  route('GET /repo/v1/entity/:id/path', 'view', (call) => pathOf(call, entityIn(hub, call)));

  route('GET /repo/v1/entity/:id/version', 'view', (call) => {
    const { results, ...total } = offsetPage(entities.versions(entityIn(hub, call).id), call.query);
    return { ...total, results: results.map(versionInfoOf) };
  });

  route('POST /repo/v1/entity/child', 'view', ({ caller, body }) => {
    const { parentId, entityName } = body(z.object({ parentId: text, entityName: z.string() }));
    if (parentIn(parentId) !== ROOT) entities.get(caller, parentIn(parentId));
    const id =
      entities.childNamed(parentIn(parentId), entityName.trim()) ??
      refuse(404, 'There is no entity with that name there.');
    return access.allows(caller, id, 'READ')
      ? { id: `syn${id}` }
      : refuse(403, 'You lack READ access to the entity with that name.');
  });

  route('POST /repo/v1/entity/children', 'view', ({ caller, body }) => {
    const request = body(CHILDREN);
    const rows = entities
      .children(caller, parentIn(request.parentId))
      .filter(({ kind }) => request.includeTypes.includes(kind));
    const { items, nextPageToken } = tokenPage(
      sorted(rows, request.sortBy, request.sortDirection),
      request.nextPageToken,
    );
    return { page: items.map(header), nextPageToken, totalChildCount: rows.length };
  });

  route('GET /repo/v1/projects', 'view', ({ caller, query }) => {
    const { sort = 'LAST_ACTIVITY', sortDirection = 'DESC' } = query;
    const { items, nextPageToken } = tokenPage(
      sorted(entities.children(caller, ROOT), sort, sortDirection),
      query.nextPageToken,
    );
    return { results: items.map(header), nextPageToken };
  });
}
