import { mkdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { PACKAGE_FOLDER, userDataFolder } from '../files/folders';

/**
 * The variables under which Jupyter reads Physiobook's configuration, and neither reads nor writes the user's own.
 * `plugins` are further folders with `labextensions` in them.
 */
export function jupyterEnvironment(python: string, plugins: readonly string[] = []): NodeJS.ProcessEnv {
  const shipped = join(PACKAGE_FOLDER, 'jupyter-config');
  const own = join(userDataFolder(), 'jupyter');
  mkdirSync(own, { recursive: true, mode: 0o700 });
  return {
    ...process.env,
    PATH: [dirname(python), dirname(process.execPath), process.env.PATH].join(delimiter),
    JUPYTER_CONFIG_PATH: [join(shipped, 'own'), shipped].join(delimiter),
    JUPYTER_PATH: [shipped, ...plugins].join(delimiter),
    JUPYTER_CONFIG_DIR: join(own, 'config'),
    JUPYTER_DATA_DIR: join(own, 'data'),
    JUPYTER_RUNTIME_DIR: join(own, 'runtime'),
    JUPYTERLAB_SETTINGS_DIR: join(own, 'settings'),
    JUPYTERLAB_WORKSPACES_DIR: join(own, 'workspaces'),
    IPYTHONDIR: join(own, 'ipython'),
  };
}
