import type { Command } from 'commander';
import { number, repeated } from './options';

export function addRepositoryCommands(physiobook: Command): void {
  physiobook
    .command('clone')
    .description('clone a workspace, or that of an exposure')
    .argument('<address>')
    .argument('[dir]', "a new folder (default: the end of the workspace's address)")
    .action(async (address: string, folder?: string) => (await import('./clone.js')).cloneCommand(address, folder));
  physiobook
    .command('sync')
    .description("pull a clone's workspace, and push to it")
    .argument('[dir]', 'the clone', '.')
    .option('-m, --message <text>', 'first commit every change, with this message')
    .action(async (folder: string, flags) => (await import('./clone.js')).syncCommand(folder, flags));
  physiobook
    .command('login')
    .description('sign in, and keep the token in a file that only you can read; secrets are read from standard input')
    .argument('<service>', "synapse.org, models.physiomeproject.org, or a hub's address")
    .option('--consumer <key>', 'sign in to a repository by OAuth, as this registered application')
    .option(
      '--scope <name>',
      'a scope to ask for; may be repeated (default: reading, searching and workspaces)',
      repeated,
    )
    .option('--callback-port <port>', 'take the answer on this port of 127.0.0.1, in place of a code to copy', number)
    .action(async (service: string, flags) => (await import('./login.js')).loginCommand(service, flags));
  physiobook
    .command('logout')
    .description('forget the token of a service')
    .argument('<service>')
    .action(async (service: string) => (await import('./login.js')).logoutCommand(service));
}
