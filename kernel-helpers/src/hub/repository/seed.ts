import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeModel } from '../../curation/description';
import { isModelPath } from '../../curation/manifest/folder';
import { baseOf } from '../../curation/manifest/paths';
import { Graph } from '../../curation/rdf/graph';
import { PACKAGE_FOLDER } from '../../files/folders';
import type { Hub } from '../hub';
import { recipeFor } from './recipe';

const MODELS = join(PACKAGE_FOLDER, 'notebooks', 'models');

/** For `git fast-import`. The date is fixed, so a model has the same commit on every hub. */
function commitOf(file: string, bytes: Uint8Array): Buffer {
  const message = `Add ${file}\n`;
  const header = `commit refs/heads/main\ncommitter Physiobook <physiobook@localhost> 1767225600 +0000\ndata ${message.length}\n${message}`;
  return Buffer.concat([
    Buffer.from(`${header}M 100644 inline ${file}\ndata ${bytes.length}\n`),
    bytes,
    Buffer.from('\n'),
  ]);
}

/** Gives each bundled model a public workspace and a published exposure, unless it has had them. */
export async function seedModels({ workspaces, exposures, db }: Hub): Promise<void> {
  for (const file of readdirSync(MODELS).filter(isModelPath).sort()) {
    const name = file.replace(/\.cellml$/, '');
    let workspace = workspaces.named(name);
    if (workspace && (workspace.owner !== null || db.get('SELECT 1 FROM exposures WHERE name = ?', name))) continue;
    const bytes = readFileSync(join(MODELS, file));
    const { title, description } = describeModel(Graph.read(file, bytes, baseOf(file)));
    const fields = { name, title: title || name, description, owner: null, visibility: 'public' } as const;
    workspace ??= await workspaces.create(fields, (repository) =>
      repository.run(['fast-import', '--quiet'], commitOf(file, bytes)),
    );
    const repository = workspaces.repositoryOf(workspace);
    const commit = (await repository.commitOf()) as string;
    await exposures.create(
      workspace,
      commit,
      { ...(await recipeFor(repository, commit, workspace.title)), description, defaultPage: file },
      { name, state: 'published' },
    );
  }
}
