import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './paths';

export const EXAMPLE_PLUGIN = join(ROOT, 'docs', 'example-plugin');

/** Puts the example's steps into a folder's packages, as TypeScript, which spares a build. */
export function addExampleSteps(folder) {
  const own = join(folder, 'node_modules', 'physiobook-example');
  cpSync(join(EXAMPLE_PLUGIN, 'src'), own, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(EXAMPLE_PLUGIN, 'package.json'), 'utf8'));
  writeFileSync(join(own, 'package.json'), JSON.stringify({ ...manifest, physiobook: { steps: 'steps.ts' } }));
}
