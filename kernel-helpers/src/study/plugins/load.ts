import type { Source } from '../../code/reference';
import { bundledSource } from '../../code/user-code';
import { PhysiobookError } from '../../errors';
import { findPluginPackage } from '../../files/plugin-packages';

/** A plugin as a study holds it. With its code inside, a worker, a job and a reproduction need not find the package. */
export interface LoadedPlugin {
  name: string;
  version: string;
  run: Source;
}

/** `wanted` is the name of an npm package, or the path of one from `folder`. */
export function loadPlugin(wanted: string, folder: string): LoadedPlugin {
  const { name, version, steps } = findPluginPackage(wanted, folder);
  if (steps) return { name, version, run: bundledSource({ module: steps }) };
  throw new PhysiobookError(
    `plugins: ${name} has no steps for studies. Remove it here, or name its module as "physiobook": {"steps": …} in its package.json.`,
  );
}
