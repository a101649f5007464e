import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, InputDialog, Notification } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { IDefaultFileBrowser } from '@jupyterlab/filebrowser';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { call } from '../gateway';
import { reporting } from '../parts/dialog';
import { labHost, modelCell } from '../simulation/lab-host';
import { MODEL_COMMANDS, SHOW_COMMAND } from './browser';
import { RepositoryPanel } from './panel';

const ID = 'physiobook-lab:repository';
const NOTICE_MS = 6000;

type Action = { label: string; run(address: string): Promise<unknown> };

function actionsOf(
  app: JupyterFrontEnd,
  files: IDefaultFileBrowser,
  reveal: (path: string) => void,
): Record<keyof typeof MODEL_COMMANDS, Action> {
  const announce = (text: string, path: string): void => {
    void files.model.refresh();
    Notification.success(`${text} ${path}`, {
      autoClose: NOTICE_MS,
      actions: [{ label: 'Show', callback: () => reveal(path) }],
    });
  };
  return {
    run: {
      label: 'Run a Model from a Repository',
      run: async (address) => app.commands.execute('docmanager:open', { path: await call('fetchModel', { address }) }),
    },
    copy: {
      label: 'Copy a Model from a Repository',
      run: async (address) => announce('Copied to', await call('fetchModel', { address, folder: files.model.path })),
    },
    notebook: {
      label: 'Notebook on a Model from a Repository',
      async run(address) {
        const pinned = await call('pin', { address });
        await labHost(app, null).openNotebook(files.model.path, PathExt.basename(pinned, '.cellml'), [
          modelCell(pinned),
        ]);
      },
    },
    clone: {
      label: 'Clone a Workspace',
      run: async (address) => announce('Cloned to', await call('clone', { address, folder: files.model.path })),
    },
  };
}

export const repositoryPlugin: JupyterFrontEndPlugin<void> = {
  id: ID,
  description: 'Finds, runs, copies and clones the models of a repository.',
  autoStart: true,
  requires: [ISettingRegistry, IDefaultFileBrowser],
  optional: [ILayoutRestorer, ICommandPalette],
  activate(
    app,
    registry: ISettingRegistry,
    files: IDefaultFileBrowser,
    restorer: ILayoutRestorer | null,
    palette: ICommandPalette | null,
  ): void {
    const { commands, shell } = app;
    const reveal = (path: string): void => void commands.execute('filebrowser:go-to-path', { path });
    const panel: RepositoryPanel = new RepositoryPanel({
      perform: (name, address) =>
        commands.execute(MODEL_COMMANDS[name], { address }).then(() => name === 'clone' && panel.refresh()),
      reveal,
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
    for (const [name, action] of Object.entries(actionsOf(app, files, reveal)))
      add(MODEL_COMMANDS[name as keyof typeof MODEL_COMMANDS], action);
    add(SHOW_COMMAND, {
      label: 'Show an Exposure or a Workspace',
      run: async (address) => (shell.activateById(panel.id), panel.open(address)),
    });

    shell.add(panel, 'left', { rank: 250 });
    restorer?.add(panel, panel.id);
    void registry.load(ID).then((settings) => settings.changed.connect(() => panel.restart()));
  },
};
