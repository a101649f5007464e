import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, InputDialog, WidgetTracker } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { call } from '../gateway';
import type { Stored } from '../library';
import { reporting } from '../parts/dialog';
import { element } from '../parts/dom';
import { download } from '../parts/download';
import { labHost } from '../simulation/lab-host';
import { COMMANDS, type Perform } from './commands';
import { LineageView } from './lineage-view';
import { ResultsPanel } from './panel';
import { reproduceDialog } from './reproduce-dialog';
import { shareDialog } from './share-dialog';

const ID = 'physiobook-lab:provenance';

type Action = { label: string; run(at: Stored & { inputOf?: string }): Promise<unknown> };

function actionsOf(
  app: JupyterFrontEnd,
  tracker: WidgetTracker<LineageView>,
  perform: Perform,
): Record<keyof typeof COMMANDS, Action> {
  const { commands, shell, serviceManager } = app;
  return {
    lineage: {
      label: 'Show the Lineage of a Result',
      async run({ service, id }) {
        const view =
          tracker.find(({ at }) => at.service === service && at.id === id) ?? new LineageView({ service, id }, perform);
        if (!view.isAttached) {
          view.id = `physiobook-lineage ${service} ${id}`;
          shell.add(view, 'main');
          await tracker.add(view);
        }
        shell.activateById(view.id);
      },
    },
    open: {
      label: 'Open a Stored File',
      async run(at) {
        const path = await call('fetch', { ...at, folder: '' });
        if (!path.endsWith('.h5')) return commands.execute('docmanager:open', { path });
        const cell = `import { loadResult, show } from 'physiobook';\n\nconst result = await loadResult(${JSON.stringify(PathExt.basename(path))});\nshow(result);`;
        return labHost(app, null).openNotebook(PathExt.dirname(path), `Result ${at.id}`, [cell]);
      },
    },
    download: {
      label: 'Download a Stored File',
      async run({ service, id }) {
        const path = await call('fetch', { service, id, folder: '' });
        element('a', {
          href: await serviceManager.contents.getDownloadUrl(path),
          download: PathExt.basename(path),
        }).click();
      },
    },
    share: { label: 'Share a Result', run: shareDialog },
    reproduce: { label: 'Reproduce a Result', run: reproduceDialog },
    exportProv: {
      label: 'Export a Lineage as PROV-JSON',
      run: async (at) =>
        download(`${at.id}.prov.json`, new Blob([JSON.stringify(await call('provJson', at), null, 2)])),
    },
  };
}

export const provenancePlugin: JupyterFrontEndPlugin<void> = {
  id: ID,
  description: 'Browses published results, draws their lineage, and shares and reproduces them.',
  autoStart: true,
  requires: [ISettingRegistry],
  optional: [ILayoutRestorer, ICommandPalette],
  activate(app, registry: ISettingRegistry, restorer: ILayoutRestorer | null, palette: ICommandPalette | null): void {
    const perform: Perform = (name, at) => void app.commands.execute(COMMANDS[name], { ...at });
    const panel = new ResultsPanel(perform);
    const tracker = new WidgetTracker<LineageView>({ namespace: 'physiobook-lineage' });

    for (const [name, { label, run }] of Object.entries(actionsOf(app, tracker, perform))) {
      const command = COMMANDS[name as keyof typeof COMMANDS];
      app.commands.addCommand(command, {
        label,
        async execute(args) {
          const id =
            args.id ?? (await InputDialog.getText({ title: label, label: 'Its id', placeholder: 'syn123' })).value;
          if (typeof id === 'string')
            await reporting(label, run({ ...args, service: String(args.service ?? panel.server), id }));
        },
      });
      palette?.addItem({ command, category: 'Physiobook' });
    }

    app.shell.add(panel, 'left', { rank: 260 });
    restorer?.add(panel, panel.id);
    void restorer?.restore(tracker, { command: COMMANDS.lineage, args: ({ at }) => ({ ...at }), name: ({ id }) => id });
    void registry.load(ID).then((settings) => settings.changed.connect(() => panel.restart()));
  },
};
