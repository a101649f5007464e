import type { Command } from 'commander';

const metadata = (): Promise<typeof import('./metadata')> => import('./metadata.js');
const manifest = (): Promise<typeof import('./manifest')> => import('./manifest.js');

const MANIFEST = ['[path]', 'the manifest, or its folder', '.'] as const;
const REPOSITORY = ['--repository <address>', "embedded, or a repository's address"] as const;

export function addCurationCommands(physiobook: Command): void {
  const rdf = physiobook
    .command('metadata')
    .description('read and change the RDF in an XML file, and keep every other byte')
    .enablePositionalOptions();
  rdf
    .command('show')
    .description('print every statement as N-Triples')
    .argument('<file>')
    .action(async (file: string) => (await metadata()).showMetadata(file));
  for (const change of ['add', 'remove'] as const) {
    rdf
      .command(change)
      .description(`${change} a literal`)
      .argument('<file>')
      .argument('<subject>', '"" for the document, or #id')
      .argument('<predicate>', 'an address, or a name such as dc:title')
      .argument('<text>')
      // The text may start with a dash.
      .passThroughOptions()
      .action(async (file: string, subject: string, predicate: string, text: string) =>
        (await metadata()).changeMetadata(change, file, subject, predicate, text),
      );
  }

  const manifests = physiobook
    .command('manifest')
    .description("make, read, verify and expose a folder's curation manifest");
  manifests
    .command('init')
    .description('write manifest.rdf, which lists every file with its checksums')
    .argument('[dir]', 'the folder', '.')
    .action(async (folder: string) => (await manifest()).initManifest(folder));
  manifests
    .command('show')
    .description('print the entries in order, with their titles, flags and checksum states')
    .argument(...MANIFEST)
    .option('--json', 'print {entries, problems}')
    .action(async (path: string, flags) => (await manifest()).showManifest(path, flags));
  manifests
    .command('verify')
    .description('compare the files with their checksums, offline; exit with 1 on a mismatch')
    .argument(...MANIFEST)
    .option(REPOSITORY[0], 'also ask this hub, and exit with 1 unless a curator has published this very manifest')
    .action(async (path: string, flags) => (await manifest()).verifyManifest(path, flags));
  manifests
    .command('check')
    .description('validate each model, check its units and run it, and print the flags that this supports')
    .argument('[dir]', 'the folder', '.')
    .option('--json', 'print an array of {path, findings, supported, contradicted}')
    .action(async (folder: string, flags) => (await manifest()).checkModels(folder, flags));
  manifests
    .command('expose')
    .description('commit and push the listed files, make a private exposure, and print its address')
    .argument(...MANIFEST)
    .option(...REPOSITORY)
    .option('--exposure <address>', 'on the public repository, the exposure that you have started there')
    .action(async (path: string, flags) => (await manifest()).exposeManifest(path, flags));
}
