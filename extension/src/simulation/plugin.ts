import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, WidgetTracker } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { ILauncher } from '@jupyterlab/launcher';
import { ILatexTypesetter, IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { notebookIcon } from '@jupyterlab/ui-components';
import { modelIcon } from '../files/icon';
import { IViews, WIDGET_MIME_TYPE, type Registry, type View } from '../library';
import { builtInViews } from '../outputs/built-in-views';
import { WidgetOutput } from '../outputs/widget-output';
import { ItemRegistry } from '../parts/registry';
import { ACTIONS, perform } from './actions';
import { chooseModel } from './choose-model';
import { FACTORY, SimulationFactory, type SimulationDocument } from './document';
import type { Host, Settings } from './host';
import { labHost, modelCell } from './lab-host';
import { viewWithin, type SimulationView } from './view';

const ID = 'physiobook-lab:simulation';
const CATEGORY = 'Physiobook';

function addDocuments(app: JupyterFrontEnd, host: Host, restorer: ILayoutRestorer | null): void {
  const factory = new SimulationFactory(app.serviceManager.contents, host);
  const tracker = new WidgetTracker<SimulationDocument>({ namespace: 'physiobook-simulation' });
  factory.widgetCreated.connect((_, widget) => {
    widget.title.icon = modelIcon;
    widget.context.pathChanged.connect(() => void tracker.save(widget), widget);
    void tracker.add(widget);
  });
  app.docRegistry.addWidgetFactory(factory);
  void restorer?.restore(tracker, {
    command: 'docmanager:open',
    args: ({ context }) => ({ path: context.path, factory: FACTORY }),
    name: ({ context }) => context.path,
  });
}

/** Adds the commands on the current simulation, and returns their ids. */
function addActions({ commands, shell }: JupyterFrontEnd): string[] {
  const withCurrent = <T>(use: (view: SimulationView) => T): T | undefined => {
    const view = shell.currentWidget && viewWithin(shell.currentWidget.node);
    return view ? use(view) : undefined;
  };
  return Object.entries(ACTIONS).map(([name, action]) => {
    commands.addCommand(`physiobook:${name}`, {
      label: action.label,
      isEnabled: () => withCurrent(action.isEnabled) ?? false,
      execute: () => withCurrent((view) => perform(action, view)),
    });
    return `physiobook:${name}`;
  });
}

/** Adds the commands that start from a choice of model, and returns their ids. */
function addStarters({ commands, serviceManager }: JupyterFrontEnd, host: Host): string[] {
  const starters = {
    'physiobook:simulate-model': {
      label: 'Simulate a Model',
      icon: modelIcon,
      start: (path: string): Promise<unknown> => commands.execute('docmanager:open', { path, factory: FACTORY }),
    },
    'physiobook:new-model-notebook': {
      label: 'Notebook on a Model',
      icon: notebookIcon,
      start: (path: string): Promise<unknown> =>
        host.openNotebook(PathExt.dirname(path), PathExt.basename(path, '.cellml'), [
          modelCell(PathExt.basename(path)),
        ]),
    },
  };
  return Object.entries(starters).map(([id, { label, icon, start }]) => {
    commands.addCommand(id, {
      label,
      icon: ({ isPalette }) => (isPalette ? undefined : icon),
      async execute({ cwd }) {
        const path = await chooseModel(serviceManager.contents, typeof cwd === 'string' ? cwd : '');
        return path === undefined ? undefined : start(path);
      },
    });
    return id;
  });
}

export const simulationPlugin: JupyterFrontEndPlugin<Registry<View>> = {
  id: ID,
  description: 'Runs CellML files, and shows models and study results in notebooks.',
  autoStart: true,
  provides: IViews,
  requires: [IRenderMimeRegistry, ISettingRegistry],
  optional: [ILatexTypesetter, ILayoutRestorer, ICommandPalette, ILauncher],
  activate(
    app,
    rendermime: IRenderMimeRegistry,
    registry: ISettingRegistry,
    typesetter: ILatexTypesetter | null,
    restorer: ILayoutRestorer | null,
    palette: ICommandPalette | null,
    launcher: ILauncher | null,
  ): Registry<View> {
    const host = labHost(app, typesetter);
    void registry.load(ID).then((settings) => {
      const read = (): void => void (host.settings = settings.composite as unknown as Settings);
      settings.changed.connect(read);
      read();
    });
    addDocuments(app, host, restorer);
    const views = new ItemRegistry<View>();
    for (const view of builtInViews(host)) views.add(view);
    // An output holds data and no code, so it is safe in a notebook that is not trusted.
    rendermime.addFactory(
      {
        safe: true,
        mimeTypes: [WIDGET_MIME_TYPE],
        createRenderer: ({ resolver }) => new WidgetOutput(views, resolver),
      },
      0,
    );
    const starters = addStarters(app, host);
    starters.forEach((command, rank) => launcher?.add({ command, category: CATEGORY, categoryRank: 1, rank }));
    for (const command of [...starters, ...addActions(app)])
      palette?.addItem({ command, category: CATEGORY, args: { isPalette: true } });
    return views;
  },
};
