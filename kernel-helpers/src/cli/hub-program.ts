import type { Command } from 'commander';
import { number } from './options';

const DEFAULT_PORT = 8780;
const admin = (): Promise<typeof import('./hub-admin')> => import('./hub-admin.js');

export function addHubCommands(physiobook: Command): void {
  const hub = physiobook
    .command('hub')
    .description("serve a lab's models and results, or manage its users")
    .option('--data <dir>', "the hub's data folder; it is made if it is new")
    .option('--port <port>', 'the port to listen on; 0 picks a free one', number, DEFAULT_PORT)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--url <address>', 'where users reach the hub, if a proxy on this machine stands in front of it')
    .action(async (flags) => (await import('./hub.js')).hubCommand(flags));
  physiobook
    .command('embedded-hub', { hidden: true })
    .description("serve the user's own hub on a private socket; the library calls this")
    .argument('<folder>')
    .action(async (folder: string) => (await import('./hub.js')).embeddedHubCommand(folder));

  // --data may stand before the command's name, or after it.
  const command = (usage: string, description: string): Command =>
    hub
      .command(usage)
      .description(description)
      .option('--data <dir>', "the hub's data folder")
      .hook('preAction', (self) => void self.setOptionValue('data', self.opts().data ?? hub.opts().data));

  command('add-user <name>', 'make an account, and print its token')
    .option('--email <address>', 'an address that the user can also log in by')
    .option('--password', 'read a password from standard input')
    .option('--admin', 'grant the administrator role')
    .option('--curator', 'grant the curator role')
    .action(async (name: string, flags) => (await admin()).addUser(name, flags));
  command('set-password <name>', 'set or reset a password, read from standard input').action(
    async (name: string, flags) => (await admin()).setPassword(name, flags),
  );
  command('grant <name> <role>', 'grant the role administrator or curator').action(
    async (name: string, role: string, flags) => (await admin()).setRole(name, role, true, flags),
  );
  command('revoke <name> <role>', 'take a role away').action(async (name: string, role: string, flags) =>
    (await admin()).setRole(name, role, false, flags),
  );
  command('new-token <name>', 'print a further token for a user').action(async (name: string, flags) =>
    (await admin()).printToken(name, flags),
  );
  command('revoke-tokens <name>', "revoke all of a user's tokens and keys").action(async (name: string, flags) =>
    (await admin()).revokeTokens(name, flags),
  );
  command('add-consumer <title>', 'register an OAuth application, and print its key and its secret')
    .option('--domain <host>', 'where its callbacks may go, such as *.example.org or 127.0.0.1:8765')
    .action(async (title: string, flags) => (await admin()).addConsumer(title, flags));
  command('users', 'list the accounts and their roles').action(async (flags) => (await admin()).listUsers(flags));
  command('backup <destination>', 'copy the data into a new folder, even while the hub runs').action(
    async (destination: string, flags) => (await admin()).backUp(destination, flags),
  );
}
