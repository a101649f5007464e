import { parseId } from '../../synapse/limits';
import {
  CONCRETE,
  type AccessType,
  type Annotations,
  type Entity,
  type EntityHeader,
  type EntityKind,
  type Stamps,
} from '../../synapse/protocol';
import { wholeNumber, type Call } from '../api';
import { isoTime } from '../database';
import type { Hub } from '../hub';

/** An entity with one of its versions. Projects and folders have just one. */
export interface EntityRow {
  id: number;
  parent: number;
  kind: EntityKind;
  name: string;
  description: string | null;
  etag: string;
  latest: number;
  createdBy: number;
  createdOn: number;
  number: number;
  label: string;
  comment: string | null;
  handle: number | null;
  fileNameOverride: string | null;
  activity: number | null;
  /** JSON. */
  annotations: string;
  modifiedBy: number;
  modifiedOn: number;
}

/** Synapse gives older versions this etag, so that none can be written back as the latest. */
const NO_ETAG = '00000000-0000-0000-0000-000000000000';

/** The number in `syn123`. Synapse also takes it without the prefix. */
export const entityNumber = (id: string): number => Number(parseId(id.replace(/^(?=\d)/, 'syn')).targetId.slice(3));

const etagOf = ({ etag, number, latest }: EntityRow): string => (number === latest ? etag : NO_ETAG);

const stampsOf = (row: EntityRow): Stamps => ({
  createdOn: isoTime(row.createdOn),
  createdBy: String(row.createdBy),
  modifiedOn: isoTime(row.modifiedOn),
  modifiedBy: String(row.modifiedBy),
});

export const versionFieldsOf = ({
  number,
  label,
  latest,
}: EntityRow): { versionNumber: number; versionLabel: string; isLatestVersion: boolean } => ({
  versionNumber: number,
  versionLabel: label,
  isLatestVersion: number === latest,
});

export const describeEntity = (row: EntityRow): Entity => ({
  id: `syn${row.id}`,
  name: row.name,
  description: row.description ?? undefined,
  etag: etagOf(row),
  parentId: `syn${row.parent}`,
  concreteType: CONCRETE[row.kind],
  ...stampsOf(row),
  ...(row.kind === 'file' && {
    ...versionFieldsOf(row),
    versionComment: row.comment ?? undefined,
    dataFileHandleId: String(row.handle),
    fileNameOverride: row.fileNameOverride ?? undefined,
  }),
});

export const headerOf = (row: EntityRow, benefactorId: number): EntityHeader => ({
  id: `syn${row.id}`,
  name: row.name,
  type: CONCRETE[row.kind],
  benefactorId,
  ...versionFieldsOf(row),
  ...stampsOf(row),
});

export const annotationsOf = (row: EntityRow): Annotations => ({
  id: `syn${row.id}`,
  etag: etagOf(row),
  annotations: JSON.parse(row.annotations) as Annotations['annotations'],
});

/** The path of an entity, and that of one of its versions. */
export const ENTITY_PATHS = ['/repo/v1/entity/:id', '/repo/v1/entity/:id/version/:version'] as const;

/** The entity or version that a route's path names, if the caller has that right to it. */
export function entityIn({ entities }: Hub, { caller, params }: Call, right?: AccessType): EntityRow {
  const version = params.version ?? /\.(\d+)$/.exec(params.id)?.[1];
  return entities.get(
    caller,
    entityNumber(params.id),
    right,
    version === undefined ? undefined : wholeNumber(version, 'A version'),
  );
}
