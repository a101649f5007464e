// The file in which signing in keeps its tokens. Only the user can read it.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PhysiobookError } from '../errors';
import { writeAtomically } from '../files/atomic-write';
import { userDataFolder } from '../files/folders';
import { reasonFor } from '../files/local-files';

const CREDENTIALS_FORMAT = 1;

/** For each kind of service, what is kept under a server's address. */
interface Entries {
  synapse: { token: string };
  /** OAuth 1.0a. */
  repository: Record<'consumer' | 'token', { key: string; secret: string }>;
}

type Credentials = { version: number } & { [Kind in keyof Entries]?: Record<string, Entries[Kind]> };

const credentialsFile = (): string => join(userDataFolder(), 'credentials.json');

function readCredentials(): Credentials {
  const path = credentialsFile();
  if (!existsSync(path)) return { version: CREDENTIALS_FORMAT };
  let credentials: Credentials | null;
  try {
    credentials = JSON.parse(readFileSync(path, 'utf8')) as Credentials | null;
  } catch (error) {
    // The parser's message would quote the file.
    if (!(error instanceof SyntaxError)) throw new PhysiobookError(`Cannot read ${path}: ${reasonFor(error)}`);
    credentials = null;
  }
  if (!credentials?.version) throw new PhysiobookError(`${path} is damaged. Delete it, and sign in again.`);
  if (credentials.version > CREDENTIALS_FORMAT)
    throw new PhysiobookError(`${path} was written by a later release. Upgrade Physiobook.`);
  return credentials;
}

export function savedCredentials<Kind extends keyof Entries>(kind: Kind): Record<string, Entries[Kind] | undefined> {
  return (readCredentials()[kind] ?? {}) as Record<string, Entries[Kind]>;
}

/** With no entry, it forgets the server's. */
export function saveCredentials<Kind extends keyof Entries>(kind: Kind, address: string, entry?: Entries[Kind]): void {
  const credentials = { ...readCredentials(), [kind]: { ...savedCredentials(kind), [address]: entry } };
  try {
    mkdirSync(userDataFolder(), { recursive: true, mode: 0o700 });
    writeAtomically(credentialsFile(), `${JSON.stringify(credentials, null, 2)}\n`, 0o600);
  } catch (error) {
    throw new PhysiobookError(`Cannot write ${credentialsFile()}: ${reasonFor(error)}`);
  }
}
