import { repository } from '../repository/client';
import { folderNameFor } from '../repository/clones';
import { interruption } from './interruption';

export async function cloneCommand(address: string, folder: string | undefined): Promise<void> {
  const client = repository({ signal: interruption() });
  const into = folder ?? (await folderNameFor(client.web, address));
  console.error(`${(await client.clone(address, into)).workspace} is in ${into}.`);
}

export async function syncCommand(folder: string, { message }: { message?: string }): Promise<void> {
  const { workspace, changed } = await repository({ signal: interruption() }).sync(folder, message);
  console.error(`The commits here are those of ${workspace}.`);
  if (changed.length > 0)
    console.error(`Changes to ${changed.slice(0, 10).join(', ')} are not committed. Add --message to send them too.`);
}
