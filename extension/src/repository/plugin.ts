import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, InputDialog, Notification } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { IDefaultFileBrowser } from '@jupyterlab/filebrowser';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { call } from '../gateway';
import { FETCHED_FOLDER, IRepositorySources, type Registry, type RepositorySource } from '../library';
import { reporting } from '../parts/dialog';
import { ItemRegistry } from '../parts/registry';
import { labHost, modelCell } from '../simulation/lab-host';
import { MODEL_COMMANDS, SHOW_COMMAND, type Browser } from './browser';
import { RepositoryPanel } from './panel';
import { saveEntry } from './save-entry';
import type { Source } from './sources';

const ID = 'physiobook-lab:repository';
const NOTICE_MS = 6000;

type Action = { label: string; run(address: string): Promise<unknown> };

interface Uses {
  reveal(path: string): void;
  open(path: string): Promise<unknown>;
  announce(text: string, path: string): void;
  startNotebook(location: string): Promise<void>;
}

/** What is done with a model once it has a path or a pinned address. */
function usesOf(app: JupyterFrontEnd, files: IDefaultFileBrowser): Uses {
  const reveal = (path: string): void => void app.commands.execute('filebrowser:go-to-path', { path });
  return {
    reveal,
    open: (path) => app.commands.execute('docmanager:open', { path }),
    announce(text, path) {
      void files.model.refresh();
      Notification.success(`${text} ${path}`, {
        autoClose: NOTICE_MS,
        actions: [{ label: 'Show', callback: () => reveal(path) }],
      });
    },
    startNotebook: (location) =>
      labHost(app, null).openNotebook(files.model.path, PathExt.basename(location, '.cellml'), [modelCell(location)]),
  };
}

function actionsOf(
  { open, announce, startNotebook }: Uses,
  { model }: IDefaultFileBrowser,
): Record<keyof typeof MODEL_COMMANDS, Action> {
  return {
    run: {
      label: 'Run a Model from a Repository',
      run: async (address) => open(await call('fetchModel', { address })),
    },
    copy: {
      label: 'Copy a Model from a Repository',
      run: async (address) => announce('Copied to', await call('fetchModel', { address, folder: model.path })),
    },
    notebook: {
      label: 'Notebook on a Model from a Repository',
      run: async (address) => startNotebook(await call('pin', { address })),
    },
    clone: {
      label: 'Clone a Workspace',
      run: async (address) => announce('Cloned to', await call('clone', { address, folder: model.path })),
    },
  };
}

export const repositoryPlugin: JupyterFrontEndPlugin<Registry<RepositorySource>> = {
  id: ID,
  description: 'Finds, runs, copies and clones the models of a repository.',
  autoStart: true,
  provides: IRepositorySources,
  requires: [ISettingRegistry, IDefaultFileBrowser],
  optional: [ILayoutRestorer, ICommandPalette],
  activate(
    app,
    registry: ISettingRegistry,
    files: IDefaultFileBrowser,
    restorer: ILayoutRestorer | null,
    palette: ICommandPalette | null,
  ): Registry<RepositorySource> {
    const { commands, shell } = app;
    const [uses, sources] = [usesOf(app, files), new ItemRegistry<Source>()];
    const useEntry: Browser['performOn'] = async (use, entry, file) => {
      const here = files.model.path;
      const folder = await saveEntry(app.serviceManager.contents, entry, use === 'run' ? FETCHED_FOLDER : here);
      if (use === 'run') await uses.open(`${folder}/${file}`);
      else if (use === 'copy') uses.announce('Copied to', `${folder}/${file}`);
      else await uses.startNotebook(`${PathExt.basename(folder)}/${file}`);
    };
    const panel: RepositoryPanel = new RepositoryPanel(sources, {
      performOn: (...given) => reporting('Cannot fetch the model', useEntry(...given)),
      perform: (name, address) =>
        commands.execute(MODEL_COMMANDS[name], { address }).then(() => name === 'clone' && panel.refresh()),
      reveal: uses.reveal,
      folder: () => files.model.path,
    });
    const add = (command: string, { label, run }: Action): void => {
      commands.addCommand(command, {
        label,
        async execute(args) {
          const address =
            args.address ??
            (await InputDialog.getText({ title: label, label: 'Its address', placeholder: 'https://…' })).value;
          if (typeof address === 'string') await reporting(label, run(address.trim()));
        },
      });
      palette?.addItem({ command, category: 'Physiobook' });
    };
    for (const [name, action] of Object.entries(actionsOf(uses, files)))
      add(MODEL_COMMANDS[name as keyof typeof MODEL_COMMANDS], action);
    add(SHOW_COMMAND, {
      label: 'Show an Exposure or a Workspace',
      run: async (address) => (shell.activateById(panel.id), panel.open(address)),
    });

    shell.add(panel, 'left', { rank: 250 });
    restorer?.add(panel, panel.id);
    void registry.load(ID).then((settings) => settings.changed.connect(() => panel.restart()));
    return sources;
  },
};
