// Finds the npm packages that extend Physiobook. Nothing of them is run here.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import * as z from 'zod';
import { PhysiobookError } from '../errors';
import { PACKAGE_FOLDER } from './folders';
import { parseJson } from './json-file';
import { readTextFile } from './local-files';
import { validate } from './validate';

export interface PluginPackage {
  name: string;
  version: string;
  /** The module with its steps for studies. */
  steps?: string;
  /** The folder that holds its `labextensions`. */
  jupyter?: string;
}

const MANIFEST = 'package.json';
const PLUGIN = z.object({
  name: z.string().min(1),
  version: z.string().min(1),
  physiobook: z.object({ steps: z.string().optional(), jupyter: z.string().optional() }).optional(),
});

const manifestIn = (folder: string): Record<string, unknown> =>
  Object(parseJson(join(folder, MANIFEST), readTextFile(join(folder, MANIFEST)))) as Record<string, unknown>;
const isPackage = (folder: string): boolean => existsSync(join(folder, MANIFEST));
const upFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...upFrom(dirname(folder))];

/** As Node looks for it, from each of the folders in turn. */
const installed = (name: string, ...starts: string[]): string | undefined =>
  starts
    .flatMap((start) => upFrom(resolve(start)))
    .map((folder) => join(folder, 'node_modules', name))
    .find(isPackage);

function pluginIn(folder: string): PluginPackage {
  const {
    name,
    version,
    physiobook: { steps, jupyter } = {},
  } = validate(PLUGIN, manifestIn(folder), join(folder, MANIFEST));
  return { name, version, steps: steps && resolve(folder, steps), jupyter: jupyter && resolve(folder, jupyter) };
}

export function findPluginPackage(wanted: string, from: string): PluginPackage {
  const isPath = wanted.startsWith('.') || isAbsolute(wanted);
  const folder = isPath ? [resolve(from, wanted)].find(isPackage) : installed(wanted, from, '.', PACKAGE_FOLDER);
  if (folder) return pluginIn(folder);
  throw new PhysiobookError(
    isPath
      ? `plugins: ${resolve(from, wanted)} has no ${MANIFEST}. Check the path.`
      : `plugins: the package ${wanted} is not installed. Install it with npm, in the study's folder or one above it.`,
  );
}

/** The plugins among the dependencies of the npm projects that these folders lie in. */
export function pluginsAround(...folders: string[]): PluginPackage[] {
  const projects = new Set(folders.flatMap((folder) => upFrom(resolve(folder)).find(isPackage) ?? []));
  return [...projects].flatMap((project) => {
    const { dependencies, devDependencies } = manifestIn(project);
    return Object.keys({ ...Object(dependencies), ...Object(devDependencies) } as object)
      .flatMap((name) => installed(name, project) ?? [])
      .filter((folder) => 'physiobook' in manifestIn(folder))
      .map(pluginIn);
  });
}
