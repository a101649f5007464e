import type { Command } from 'commander';
import { PROJECT, SERVICE, WORKERS } from './options';

const RESULT = ['<id>', "a result's id, such as syn123 or syn123.2, or that of its folder"] as const;

export function addProvenanceCommands(physiobook: Command): void {
  physiobook
    .command('reproduce')
    .description('run a published study afresh from its recorded inputs, and compare the bits')
    .argument(...RESULT)
    .option(...SERVICE)
    .option('--allow-code', "let the study's own functions run, with your rights")
    .option('--keep <dir>', 'leave the inputs and the fresh result in this new folder')
    .option(...WORKERS)
    .option('--json', 'print {id, isIdentical, differences, notes}')
    .action(async (id: string, flags) => (await import('./reproduce.js')).reproduceCommand(id, flags));
  physiobook
    .command('lineage')
    .description("print a result's lineage as W3C PROV-JSON")
    .argument(...RESULT)
    .option(...SERVICE)
    .action(async (id: string, flags) => (await import('./lineage.js')).lineageCommand(id, flags));
  physiobook
    .command('copy')
    .description('copy a result with its whole lineage to another service, and print its id there')
    .argument(...RESULT)
    .requiredOption('--to <service>', "synapse.org, a hub's address, or embedded")
    .option(SERVICE[0], 'the service that has it (default: embedded)')
    .option(...PROJECT)
    .action(async (id: string, flags) =>
      console.log(await (await import('../provenance/copy.js')).copyResult(id, flags)),
    );
}
