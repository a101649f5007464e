// The objects of Synapse's REST API that the client and the hub share. Field names are Synapse's.

const MODEL = 'org.sagebionetworks.repo.model';

export const CONCRETE = {
  project: `${MODEL}.Project`,
  folder: `${MODEL}.Folder`,
  file: `${MODEL}.FileEntity`,
  fileHandle: `${MODEL}.file.S3FileHandle`,
  uploadDestination: `${MODEL}.file.S3UploadDestination`,
  uploadRequest: `${MODEL}.file.MultipartUploadRequest`,
  usedEntity: `${MODEL}.provenance.UsedEntity`,
  usedUrl: `${MODEL}.provenance.UsedURL`,
} as const;

export const ENTITY_KINDS = ['project', 'folder', 'file'] as const;
export type EntityKind = (typeof ENTITY_KINDS)[number];

export const kindOf = (concreteType: string): EntityKind | undefined =>
  ENTITY_KINDS.find((kind) => CONCRETE[kind] === concreteType);

export const PUBLIC = 273949;
export const AUTHENTICATED_USERS = 273948;

export const ACCESS_TYPES = [
  'READ',
  'DOWNLOAD',
  'CREATE',
  'UPDATE',
  'DELETE',
  'CHANGE_PERMISSIONS',
  'CHANGE_SETTINGS',
  'MODERATE',
] as const;
export type AccessType = (typeof ACCESS_TYPES)[number];

/** Synapse's usual bundles of rights. */
export const ACCESS_LEVELS = {
  none: [],
  view: ['READ'],
  download: ['READ', 'DOWNLOAD'],
  edit: ['READ', 'DOWNLOAD', 'CREATE', 'UPDATE'],
  administer: ACCESS_TYPES,
} as const satisfies Record<string, readonly AccessType[]>;
export type AccessLevel = keyof typeof ACCESS_LEVELS;

/** A hub sends this header with every answer. It tells a client that `Idempotency-Key` is honoured. */
export const HUB_HEADER = 'physiobook-hub';

export interface Stamps {
  createdOn: string;
  createdBy: string;
  modifiedOn: string;
  modifiedBy: string;
}

export interface Entity extends Stamps {
  id: string;
  name: string;
  description?: string;
  etag: string;
  parentId: string;
  concreteType: string;
  /** Only files have these. */
  dataFileHandleId?: string;
  fileNameOverride?: string;
  versionNumber?: number;
  versionLabel?: string;
  versionComment?: string;
  isLatestVersion?: boolean;
}

export interface EntityHeader extends Partial<Stamps> {
  id: string;
  name: string;
  type: string;
  versionNumber?: number;
  versionLabel?: string;
  isLatestVersion?: boolean;
  benefactorId?: number;
}

export interface VersionInfo {
  id: string;
  versionNumber: number;
  versionLabel?: string;
  versionComment?: string;
  isLatestVersion?: boolean;
  modifiedBy?: string;
  modifiedByPrincipalId?: string;
  modifiedOn: string;
  contentSize?: string;
  contentMd5?: string;
}

export interface FileHandle {
  id: string;
  etag: string;
  concreteType: string;
  createdBy: string;
  createdOn: string;
  fileName: string;
  contentType: string;
  contentMd5: string;
  contentSize: number;
  storageLocationId: number;
}

export const ANNOTATION_TYPES = ['STRING', 'BOOLEAN', 'LONG', 'DOUBLE', 'TIMESTAMP_MS'] as const;

export interface TypedValues {
  type: (typeof ANNOTATION_TYPES)[number];
  value: string[];
}

export interface Annotations {
  id: string;
  etag: string;
  annotations: Record<string, TypedValues>;
}

export interface Reference {
  targetId: string;
  targetVersionNumber?: number;
}

/** An entity or a URL that an activity used. */
export interface Used {
  concreteType: string;
  wasExecuted?: boolean;
  reference?: Reference;
  url?: string;
  name?: string;
}

export interface ActivityContent {
  name?: string;
  description?: string;
  used?: Used[];
}

export interface Activity extends ActivityContent, Stamps {
  id: string;
  etag: string;
}

export interface AccessControlList {
  id: string;
  etag: string;
  creationDate?: string;
  resourceAccess: { principalId: number; accessType: readonly string[] }[];
}

export interface UserGroupHeader {
  ownerId: string;
  userName: string;
  isIndividual: boolean;
}

export interface UploadStatus {
  uploadId: string;
  state: 'UPLOADING' | 'COMPLETED';
  partsState: string;
  resultFileHandleId?: string;
}

/** `syn123`, or `syn123.4` for a version. */
export const idOf = ({ targetId, targetVersionNumber }: Reference): string =>
  targetVersionNumber === undefined ? targetId : `${targetId}.${targetVersionNumber}`;

export const versionedId = ({ id, versionNumber }: Pick<Entity, 'id' | 'versionNumber'>): string =>
  idOf({ targetId: id, targetVersionNumber: versionNumber });

/** Who may do what with an entity. */
export interface AccessList {
  /** The entity whose list this is: the entity itself, or the one that it inherits from. */
  benefactor: { id: string; name: string };
  entries: { name: string; principalId: number; rights: readonly string[] }[];
}
