import { savedCredentials } from '../net/credentials';
import { EMBEDDED, rootAddress } from '../net/address';
import { EMBEDDED_ORIGIN } from '../net/embedded';
import { percentDecoded } from '../text';

export const PUBLIC_REPOSITORY = 'https://models.physiomeproject.org';
/** The public site under its other name, and its two copies. */
const PUBLIC_HOSTS = /^((models|staging|teaching)\.physiomeproject|models\.cellml)\.org$/;

const IN_WORKSPACE =
  /^(.*?\/(?:(?:workspace|shared)\/[^/]+|w\/[^/]+\/[^/]+))\/(?:@@|%40%40)?(?:raw)?file\/([^/]+)(?:\/(.*))?$/;
const IN_EXPOSURE = /^(.*?\/(?:e|exposure|shared)\/[^/]+)(?:\/(.*))?$/;

export const isWebAddress = (text: string): boolean => /^https?:\/\//i.test(text) && URL.canParse(text);
export const isCommit = (revision: string): boolean => /^[0-9a-f]{7,64}$/.test(revision);
export const withoutSlash = (address: string): string => address.replace(/\/+$/, '');
export const isUnder = (url: URL, root: string): boolean => `${url.origin}${url.pathname}/`.startsWith(`${root}/`);

export const isPublicRepository = (name: string): boolean =>
  PUBLIC_HOSTS.test(URL.canParse(name) ? new URL(name).host : name);

export const repositoryRoot = (name: string): string =>
  PUBLIC_HOSTS.test(name) ? `https://${name}` : rootAddress(name, new URL(PUBLIC_REPOSITORY).host);
export const repositoryName = (root: string): string => (root === EMBEDDED_ORIGIN ? EMBEDDED : root);

export const rootOfWorkspace = (workspace: string): string => workspace.replace(/\/(workspace|w\/[^/]+)\/[^/]+$/, '');

export const signedInRoots = (): string[] =>
  [...Object.keys(savedCredentials('repository')), ...Object.keys(savedCredentials('synapse'))].filter(isWebAddress);

/** The public repository, or one that the user has signed in to. */
export const isKnownRepository = (url: URL): boolean =>
  PUBLIC_HOSTS.test(url.host) || signedInRoots().some((root) => isUnder(url, root));

export const encodePath = (path: string): string => path.split('/').map(encodeURIComponent).join('/');

export const rawAddress = (workspace: string, commit: string, path: string): string =>
  `${workspace}/rawfile/${commit}/${encodePath(path)}`;

/** The parts of the address of a workspace's file or folder, or of its web page. */
export function fileInWorkspace(address: string): { workspace: string; revision: string; path: string } | undefined {
  const { origin, pathname } = new URL(address);
  const [, workspace, revision, path = ''] = IN_WORKSPACE.exec(pathname) ?? [];
  return workspace === undefined
    ? undefined
    : { workspace: origin + workspace, revision: percentDecoded(revision), path: percentDecoded(path) };
}

/** The parts of an address within an exposure. `path` is without the name of a file's view. */
export function fileInExposure(address: string): { exposure: string; path: string } | undefined {
  const { origin, pathname } = new URL(address);
  const [, exposure, rest = ''] = IN_EXPOSURE.exec(pathname) ?? [];
  const path = percentDecoded(rest);
  const file =
    /^.*?\.(cellml|xml)(?=\/|$)/i.exec(path)?.[0] ?? withoutSlash(path).replace(/(^|\/)(@@)?(view|exposure_info)$/, '');
  return exposure === undefined ? undefined : { exposure: origin + exposure, path: file };
}
