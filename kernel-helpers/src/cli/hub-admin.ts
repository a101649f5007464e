// Commands for a hub's owner. They work on the data folder, whether or not the hub is running.
import { PhysiobookError } from '../errors';
import { checkPassword, type Account } from '../hub/accounts/accounts';
import { DataFolder } from '../hub/data-folder';
import { Hub } from '../hub/hub';
import { dataPath, type DataFlag } from './options';
import { readSecret } from './secret';

const existingHub = (flags: DataFlag): Hub => new Hub(DataFolder.existing(dataPath(flags)));

function userIn(hub: Hub, name: string): Account {
  const account = hub.accounts.named(name);
  if (account) return account;
  throw new PhysiobookError(`This hub has no user "${name}". "physiobook hub users" lists them.`);
}

const newToken = ({ tokens }: Hub, { id }: Account): string => tokens.issue(id, 'personal', "From the hub's owner");

export async function addUser(
  name: string,
  flags: DataFlag & { email?: string; password?: boolean; admin?: boolean; curator?: boolean },
): Promise<void> {
  const hub = new Hub(new DataFolder(dataPath(flags)));
  const password = flags.password ? await readSecret('the password') : undefined;
  if (password !== undefined) checkPassword(password);
  const account = hub.accounts.add(name, flags.email);
  hub.accounts.setRole(account.id, 'administrator', flags.admin ?? false);
  hub.accounts.setRole(account.id, 'curator', flags.curator ?? false);
  if (password !== undefined) await hub.accounts.setPassword(account.id, password);
  console.log(newToken(hub, account));
}

export async function setPassword(name: string, flags: DataFlag): Promise<void> {
  const hub = existingHub(flags);
  await hub.accounts.setPassword(userIn(hub, name).id, await readSecret('the new password'));
}

export function setRole(name: string, role: string, hasIt: boolean, flags: DataFlag): void {
  const hub = existingHub(flags);
  hub.accounts.setRole(userIn(hub, name).id, role, hasIt);
}

export function printToken(name: string, flags: DataFlag): void {
  const hub = existingHub(flags);
  console.log(newToken(hub, userIn(hub, name)));
}

export function revokeTokens(name: string, flags: DataFlag): void {
  const hub = existingHub(flags);
  const { id } = userIn(hub, name);
  hub.tokens.revokeAll(id);
  hub.accounts.dropSecretKey(id);
  for (const { key } of hub.oauth.grantedBy(id)) hub.oauth.remove(key);
}

export function listUsers(flags: DataFlag): void {
  const { accounts } = existingHub(flags);
  for (const { name, isAdministrator, isCurator } of accounts.principals().flatMap(({ id }) => accounts.byId(id) ?? []))
    console.log([name, isAdministrator && 'administrator', isCurator && 'curator'].filter(Boolean).join('\t'));
}

export const backUp = (destination: string, flags: DataFlag): Promise<void> =>
  existingHub(flags).data.backUp(destination);

export function addConsumer(title: string, flags: DataFlag & { domain?: string }): void {
  const { key, secret } = new Hub(new DataFolder(dataPath(flags))).consumers.add(title, flags.domain);
  console.log(`${key}\n${secret}`);
}
