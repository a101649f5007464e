// What the extension may ask of the gateway. The extension compiles this file too, so it imports only plain types.
import type { CuratedCopy, Exposed, ModelCheck } from '../curating/types';
import type { Lineage, Reproduction } from '../provenance/types';
import type { CloneStatus, Exposure, FormField, Listed, Page, Workspace } from '../repository/types';
import type { AccessLevel, AccessList, Entity, EntityHeader, TypedValues, VersionInfo } from '../synapse/protocol';

/** Where Jupyter offers the gateway, below its base URL. */
export const GATEWAY_PATH = 'physiobook';
/** A page of another site cannot send this header, so it cannot make calls with the user's cookie. */
export const CALL_HEADER = 'x-physiobook-call';

/** Where files go that the user opens without asking for a copy. */
export const FETCHED_FOLDER = 'fetched';

/** An entity in a service. */
export interface Stored {
  service: string;
  id: string;
}

export interface FileDetails {
  entity: Entity;
  versions: VersionInfo[];
  annotations: Record<string, TypedValues>;
  /** Only for a file that an activity generated. */
  lineage?: Lineage;
}

export interface StoreCalls {
  services(): string[];
  /** The user's name there, or `null`. */
  signedInAs(at: { service: string }): string | null;
  signIn(at: { service: string; token: string }): string;
  signOut(at: { service: string }): void;
  /** With no id, the projects. */
  children(at: { service: string; id?: string }): {
    path: EntityHeader[];
    children: EntityHeader[];
    annotations: Record<string, TypedValues>;
  };
  file(at: Stored): FileDetails;
  lineage(at: Stored): Lineage;
  provJson(at: Stored): object;
  accessList(at: Stored): AccessList;
  share(at: Stored & { who: string | number; level: AccessLevel }): void;
  /** Saves a file below `folder`, and gives its path. An input of the result `inputOf` comes with the others. */
  fetch(at: Stored & { folder: string; inputOf?: string }): string;
  /** The functions that reproducing would run. */
  recordedCode(at: Stored): { path: string; source: string }[];
  reproduce(at: Stored & { allowCode: boolean }): Reproduction;
}

export interface RepositoryCalls {
  repositories(): string[];
  repositoryUser(at: { repository: string }): string | null;
  /** Starts OAuth, and gives the page on which the user agrees. */
  askConsent(at: { repository: string; key: string; secret: string }): string;
  finishConsent(at: { repository: string; verifier: string }): void;
  useToken(at: { repository: string; token: string }): string;
  leave(at: { repository: string }): void;
  exposures(at: { repository: string; order: 'title' | 'date' }): Listed[];
  searchFields(at: { repository: string }): FormField[];
  search(at: { repository: string; values: Record<string, string> }): Listed[];
  myWorkspaces(at: { repository: string }): Listed[];
  createWorkspace(at: { repository: string; title: string; description?: string }): string;
  open(at: { address: string }): Exposure | Workspace;
  /** HTML from the server, which must be sanitised. */
  documentation(at: { address: string }): string | null;
  pin(at: { address: string }): string;
  page(at: { address: string }): Page;
  submit(at: { address: string; values: Record<string, unknown>; button: string }): Page;
  /** Saves a model with its imports, and gives its path. With no folder it goes among the fetched files. */
  fetchModel(at: { address: string; folder?: string }): string;
  clone(at: { address: string; folder: string }): string;
  /** Those near the top of the working folder, or just below `folder`. */
  clonesOf(at: { address: string; folder: string }): (CloneStatus & { path: string })[];
  sync(at: { path: string; message?: string }): CloneStatus;
}

/** A `path` is one of the working folder. */
export interface CurationCalls {
  folder(at: { path: string }): { name: string; files: readonly string[]; workspace?: string };
  checksums(at: { path: string }): { md5: string; sha1: string };
  /** Gives the manifest's path. */
  createManifest(at: { path: string }): string;
  checkFolder(at: { path: string }): ModelCheck[];
  expose(at: { path: string; repository?: string; exposure?: string }): Exposed;
  findCurated(at: { path: string; repository?: string }): CuratedCopy;
}

export type Calls = StoreCalls & RepositoryCalls & CurationCalls;

/** A call that takes long answers `isPending`, and is asked again under its ticket. */
export type Answer = { result: unknown } | { error: string; isOffline: boolean } | { isPending: true };

/** How the gateway's side of some calls looks. */
export type Handlers<Some> = {
  [Name in keyof Some]: Some[Name] extends (...given: infer Given) => infer Result
    ? (given: Given[0], signal: AbortSignal) => Result | Promise<Result>
    : never;
};
