import { Command } from 'commander';
import { PhysiobookError, messageOf } from '../errors';
import { packageVersion } from '../files/folders';
import { addCurationCommands } from './curation-program';
import { addHubCommands } from './hub-program';
import { PROJECT, SERVICE, WORKERS, number, repeated } from './options';
import { addProvenanceCommands } from './provenance-program';
import { addRepositoryCommands } from './repository-program';

// Each command's code is loaded only when it runs, which keeps the start short.
export function program(): Command {
  const physiobook = new Command('physiobook')
    .description('A workbench for CellML models of physiology')
    .version(packageVersion())
    .enablePositionalOptions();
  physiobook
    .command('init')
    .description('copy the tutorials, models/ and studies/ into a folder, and overwrite nothing')
    .argument('[folder]', 'where to put them', '.')
    .action(async (folder: string) => (await import('./init.js')).init(folder));
  physiobook
    .command('lab')
    .description('open JupyterLab with the extension and the TypeScript kernel')
    .usage("[DIR] [JupyterLab's own flags]")
    .argument('[arguments...]')
    .allowUnknownOption()
    .passThroughOptions()
    .action(async (args: string[]) => (await import('./lab.js')).lab(args));
  physiobook
    .command('simulate')
    .description('run a model as its file has it, and print CSV')
    .argument('<model>', 'a CellML file, or its address in a repository')
    .option('--end <time>', "the time to stop at, in the units of the model's time", number)
    .option('--points <count>', 'how many equally spaced times to print (default: 1001)', number)
    .option('--set <id=value>', 'set a parameter or an initial value; may be repeated', repeated)
    .option('--log <id>', 'a variable to print; may be repeated (default: every state)', repeated)
    .option('--tolerance <relative>', 'the error allowed in each step (default: 1e-7)', number)
    .action(async (model: string, flags) => (await import('./simulate.js')).simulateCommand(model, flags));
  physiobook
    .command('study')
    .description('run a study file, and write a row for each individual')
    .argument('<file>', 'a study in JSON')
    .option('--csv <out>', 'a CSV file to write (default: standard output, if no file is named)')
    .option('--out <out>', 'an HDF5 file to write; CSV if its name ends in .csv')
    .option('--summary <out>', 'a JSON file for sensitivity indices or genetic variances')
    .option(...WORKERS)
    .option('--no-cache', 'compute everything afresh, and keep nothing')
    .option('--cluster <scheduler>', "run as an array job on slurm, pbs, torque, pbspro or a plugin's scheduler")
    .option('--no-cluster', 'run on this machine, whatever the file says')
    .option('--cluster-dir <folder>', 'a folder that every node can reach (default: the cache)')
    .option('--cluster-arg <argument>', 'an argument for sbatch or qsub; may be repeated', repeated)
    .option('--tasks <count>', 'the most tasks in the array (default: 32)', number)
    .option('--detach', 'submit the job and return; run again without this to watch and merge')
    .option('--cancel', "cancel this study's job")
    .option('--publish', 'store the result with its provenance, and print its id')
    .option(...SERVICE)
    .option(...PROJECT)
    .option('--name <name>', "the study's folder in the project (default: the file's name)")
    .action(async (file: string, flags) => (await import('./study.js')).studyCommand(file, flags));
  physiobook
    .command('solve')
    .description('solve a field problem, and write a row for each node')
    .argument('<file>', 'a problem in JSON')
    .option('--csv <out>', 'a CSV file to write (default: standard output, if no file is named)')
    .option('--ex <out>', 'an EX file to write, for Zinc')
    .option('--vtk <out>', 'a VTK file to write, for ParaView; every frame if its name ends in .pvd')
    .option(...WORKERS)
    .option('--publish', 'store the solution with its provenance, and print its id')
    .option(...SERVICE)
    .option(...PROJECT)
    .option('--name <name>', "the solution's folder in the project (default: the file's name)")
    .action(async (file: string, flags) => (await import('./solve.js')).solveCommand(file, flags));
  physiobook
    .command('task', { hidden: true })
    .description("compute one task of a cluster job; the job's script calls this")
    .argument('<submission>')
    .argument('<index>', '', number)
    .action(async (submission: string, index: number) => (await import('./task.js')).taskCommand(submission, index));
  physiobook
    .command('check')
    .description('validate models against the CellML specification')
    .argument('<files...>', 'CellML files')
    .option('--json', 'print an array of {file, valid, issues}')
    .action(async (files: string[], flags) => (await import('./check.js')).checkCommand(files, flags));
  physiobook
    .command('gateway', { hidden: true })
    .description("serve the extension's calls on a socket; Jupyter calls this")
    .argument('<socket>')
    .argument('<root>')
    .action(async (socket: string, root: string) => (await import('../gateway/server.js')).serveGateway(socket, root));
  addProvenanceCommands(physiobook);
  addRepositoryCommands(physiobook);
  addCurationCommands(physiobook);
  addHubCommands(physiobook);
  return physiobook;
}

export async function main(argv: string[]): Promise<void> {
  // A reader such as `head` may close the pipe once it has enough.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') console.error(`Cannot write the output: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });
  try {
    await program().parseAsync(argv);
  } catch (error) {
    if (error instanceof PhysiobookError) console.error(error.message);
    else if (process.env.PHYSIOBOOK_DEBUG) console.error(error);
    else
      console.error(
        `Physiobook itself has failed: ${messageOf(error)}\nPlease report it; PHYSIOBOOK_DEBUG=1 shows where.`,
      );
    process.exitCode ||= 1;
  }
}
