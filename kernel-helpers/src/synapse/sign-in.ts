import { PhysiobookError } from '../errors';
import { EMBEDDED } from '../net/address';
import { saveCredentials } from '../net/credentials';
import { clientFor } from './client';
import { hasStatus } from './rest';
import { serviceNamed } from './service';

/** Keeps a personal access token once the service has accepted it. Gives the user's name. */
export async function signIn(service: string, token: string): Promise<string> {
  const client = clientFor({ service }, true, token.trim());
  if (client.service === EMBEDDED)
    throw new PhysiobookError('The embedded hub is yours already, and needs no signing in.');
  const { userName } = await client.profile().catch((error: unknown) => {
    if (!hasStatus(error, 401)) throw error;
    throw new PhysiobookError(`${client.service} does not accept this token. Copy it again, or get a new one.`);
  });
  saveCredentials('synapse', client.service, { token: token.trim() });
  return userName;
}

export const signOut = (service: string): void => saveCredentials('synapse', serviceNamed(service).name);
