import { PhysiobookError } from '../errors';
import { isPublicRepository, repositoryRoot } from '../repository/addresses';
import { askConsent, forgetToken, signInByCallback } from '../repository/sign-in';
import { Web } from '../repository/web';
import { SYNAPSE_ORG, serviceNamed } from '../synapse/service';
import { signIn, signOut } from '../synapse/sign-in';
import { withSecrets } from './secret';

interface Flags {
  consumer?: string;
  scope?: string[];
  callbackPort?: number;
}

export async function loginCommand(service: string, { consumer: key, scope, callbackPort }: Flags): Promise<void> {
  if (key === undefined && (scope || callbackPort !== undefined || isPublicRepository(service)))
    throw new PhysiobookError(
      "Signing in by OAuth needs --consumer KEY. The repository's administrators issue the key and its secret.",
    );
  await withSecrets(async (read) => {
    if (key === undefined) {
      const { name } = serviceNamed(service);
      return console.error(
        `You are signed in to ${name} as ${await signIn(name, await read('a personal access token'))}.`,
      );
    }
    const [root, web] = [repositoryRoot(service), new Web()];
    const consumer = { key, secret: (await read("the consumer's secret")).trim() };
    const show = (address: string): void => console.error(`Open this page, and grant access:\n${address}`);
    if (callbackPort === undefined) {
      const consent = await askConsent(web, root, consumer, 'oob', scope);
      show(consent.address);
      await consent.finish(await read('the code that the page shows'));
    } else await signInByCallback(web, root, consumer, callbackPort, scope, show);
    console.error(`You are signed in to ${root}.`);
  });
}

export function logoutCommand(service: string): void {
  if (!isPublicRepository(service)) signOut(service);
  if (isPublicRepository(service) || serviceNamed(service).name !== SYNAPSE_ORG) forgetToken(repositoryRoot(service));
}
