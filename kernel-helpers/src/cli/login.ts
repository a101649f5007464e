import { serviceNamed } from '../synapse/service';
import { signIn } from '../synapse/sign-in';
import { readSecret } from './secret';

export async function loginCommand(service: string): Promise<void> {
  const { name } = serviceNamed(service);
  console.error(`You are signed in to ${name} as ${await signIn(name, await readSecret('a personal access token'))}.`);
}
