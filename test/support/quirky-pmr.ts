import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { cellml, importing } from './cellml';
import { folderWith } from './files';
import { peerPython } from './install';
import { decayPart, described, gitFolder, gitNow, importer } from './repository';

export const CONSUMER = { key: 'consumer-key', secret: 'consumer secret&' };

const children = [];
afterAll(() => children.forEach((child) => child.kill()));

/** Starts the stand-in. Its model imports a part, which imports another through a submodule. */
export async function quirkyPmr() {
  const root = folderWith();
  const citation =
    '<dcterms:bibliographicCitation>A paper (1999).</dcterms:bibliographicCitation><dc:description>It decays.</dc:description>';
  const workspaces = {
    decay: gitFolder(
      {
        'main.cellml': importer('sub%20parts/relay.cellml', described('Decay', citation)),
        'sub parts/relay.cellml': cellml(
          importing('../lib/cell.cellml', '<component name="cell" component_ref="cell"/>'),
        ),
        'README.md': 'Text',
      },
      'master',
    ),
    library: gitFolder(
      {
        'cell.cellml': decayPart(4),
        'other.cellml': decayPart(1),
        'local.xml': importer('file:///etc/hostname'),
        'far.xml': importer('http://127.0.0.1:9/a.cellml'),
      },
      'master',
    ),
  };
  for (const [name, { folder }] of Object.entries(workspaces)) gitNow(root, 'clone', '--bare', folder, name);
  const child = spawn(
    peerPython(),
    [join(__dirname, 'quirky-pmr.py'), root, workspaces.decay.commit, workspaces.library.commit],
    { stdio: ['ignore', 'pipe', 'inherit'] },
  );
  children.push(child);
  const origin = String((await once(child.stdout, 'data'))[0]).trim();
  return {
    origin,
    root,
    ...workspaces,
    state: async () => (await fetch(`${origin}/state`)).json(),
    stop: () => (child.kill(), once(child, 'exit')),
  };
}
