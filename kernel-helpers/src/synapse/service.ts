// Which store a name means, and which token may go to it.
import { parse } from 'ini';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { PhysiobookError } from '../errors';
import { readTextFile } from '../files/local-files';
import { EMBEDDED, rootAddress } from '../net/address';
import { savedCredentials } from '../net/credentials';
import { EMBEDDED_ORIGIN, embeddedHub } from '../net/embedded';

export const SYNAPSE_ORG = 'synapse.org';

export interface Service {
  /** `embedded`, `synapse.org`, or a hub's address. */
  name: string;
  repo: string;
  file: string;
}

export const defaultService = (): string => process.env.PHYSIOBOOK_SERVICE || EMBEDDED;

export function serviceNamed(name: string): Service {
  if (/^(https:\/\/)?((www\.)?synapse\.org|repo-prod\.prod\.sagebase\.org(\/repo\/v1)?)\/?$/i.test(name)) {
    const [repo, file] = ['repo', 'file'].map((part) => `https://${part}-prod.prod.sagebase.org/${part}/v1`);
    return { name: SYNAPSE_ORG, repo, file };
  }
  const root = rootAddress(name, SYNAPSE_ORG).replace(/\/repo\/v1$/, '');
  return { name: root === EMBEDDED_ORIGIN ? EMBEDDED : root, repo: `${root}/repo/v1`, file: `${root}/file/v1` };
}

/** The token of synapseclient's own file, if that file's endpoint is this service. */
function configuredToken(service: Service): string | undefined {
  const path = join(homedir(), '.synapseConfig');
  if (!existsSync(path)) return undefined;
  // Python's reader takes a colon as well as an equals sign, and names in any case.
  const text = readTextFile(path).replace(/^\s*(\w+)\s*[:=]/gm, (_, key: string) => `${key.toLowerCase()}=`);
  const sections = parse(text) as Record<string, Record<string, string | undefined> | undefined>;
  const endpoint = sections.endpoints?.repoendpoint ?? SYNAPSE_ORG;
  if (!(endpoint === SYNAPSE_ORG || URL.canParse(endpoint)) || serviceNamed(endpoint).name !== service.name)
    return undefined;
  const profile = process.env.SYNAPSE_PROFILE;
  return (profile ? sections[`profile ${profile}`] : (sections.default ?? sections.authentication))?.authtoken;
}

/** synapse.org issues JSON Web Tokens and a hub does not, so neither is ever sent the other's. */
function environmentToken(service: Service): string | undefined {
  const token = process.env.SYNAPSE_AUTH_TOKEN?.trim();
  return token && /^eyJ[\w-]*\.[\w-]+\.[\w-]+$/.test(token) === (service.name === SYNAPSE_ORG) ? token : undefined;
}

export function checkToken(token: string): string {
  if (/^[\x21-\x7e]+$/.test(token)) return token;
  throw new PhysiobookError('The token is empty, or holds a space or a special character. Copy it again, whole.');
}

/** `SYNAPSE_AUTH_TOKEN` names no server, so it counts only where `isChosen` says that the user meant this one. */
export async function tokenFor(service: Service, isChosen: boolean): Promise<string | undefined> {
  if (service.name === EMBEDDED) return (await embeddedHub()).token;
  const token =
    savedCredentials('synapse')[service.name]?.token ??
    (isChosen || service.name === SYNAPSE_ORG ? environmentToken(service) : undefined) ??
    configuredToken(service);
  return token ? checkToken(String(token)) : undefined;
}
