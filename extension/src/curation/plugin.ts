import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, WidgetTracker } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { IDefaultFileBrowser } from '@jupyterlab/filebrowser';
import { ILauncher } from '@jupyterlab/launcher';
import { IMainMenu } from '@jupyterlab/mainmenu';
import { listIcon } from '@jupyterlab/ui-components';
import { createElement } from 'react';
import { metadataIcon } from '../files/icon';
import { CELLML_FILE_TYPE } from '../files/plugin';
import { call } from '../gateway';
import { ICurationChecks, type CurationCheck, type Registry } from '../library';
import { reporting } from '../parts/dialog';
import { ItemRegistry } from '../parts/registry';
import { SHOW_COMMAND } from '../repository/browser';
import { chooseModel } from '../simulation/choose-model';
import { BytesModelFactory, EditorFactory, type EditorDocument } from './document';
import { MANIFEST_NAME } from './library';
import { ManifestEditor, type Lab } from './manifest-editor';
import { MetadataEditor } from './metadata-editor';

const [METADATA, MANIFEST] = ['Metadata', 'Manifest'];
const CATEGORY = 'Physiobook';

function addDocuments(
  { docRegistry, serviceManager: { contents } }: JupyterFrontEnd,
  lab: Lab,
  restorer: ILayoutRestorer | null,
): WidgetTracker<EditorDocument> {
  docRegistry.addFileType({
    name: 'manifest',
    displayName: 'Curation manifest',
    extensions: [],
    pattern: '^manifest\\.rdf$',
    mimeTypes: ['application/xml'],
    icon: listIcon,
  });
  docRegistry.addFileType({
    name: 'rdf',
    displayName: 'RDF',
    extensions: ['.rdf'],
    mimeTypes: ['application/xml'],
    icon: metadataIcon,
  });
  docRegistry.addFileType({
    name: 'physiobook-xml',
    displayName: 'XML',
    extensions: ['.xml', '.sedml', '.sbml', '.fieldml'],
    mimeTypes: ['application/xml'],
  });
  docRegistry.addModelFactory(new BytesModelFactory());
  const factories = [
    new EditorFactory(
      { name: METADATA, fileTypes: [CELLML_FILE_TYPE, 'physiobook-xml', 'rdf', 'svg'], defaultFor: ['rdf'] },
      (editing) => createElement(MetadataEditor, { editing }),
    ),
    new EditorFactory({ name: MANIFEST, fileTypes: ['manifest', 'rdf'], defaultFor: ['manifest'] }, (editing, visits) =>
      createElement(ManifestEditor, { editing, lab, visits }),
    ),
  ];
  const tracker = new WidgetTracker<EditorDocument>({ namespace: 'physiobook-curation' });
  const factoryOf = new WeakMap<EditorDocument, string>();
  for (const factory of factories) {
    factory.widgetCreated.connect((_, widget) => {
      factoryOf.set(widget, factory.name);
      widget.title.icon = factory.name === MANIFEST ? listIcon : metadataIcon;
      widget.context.pathChanged.connect(() => void tracker.save(widget), widget);
      void tracker.add(widget);
    });
    docRegistry.addWidgetFactory(factory);
  }
  const lookAgain = (): void => tracker.forEach(({ content }) => content.isVisible && content.lookAgain());
  contents.fileChanged.connect(lookAgain);
  window.addEventListener('focus', lookAgain);
  void restorer?.restore(tracker, {
    command: 'docmanager:open',
    args: (widget) => ({ path: widget.context.path, factory: factoryOf.get(widget) ?? METADATA }),
    name: (widget) => `${factoryOf.get(widget)}:${widget.context.path}`,
  });
  return tracker;
}

function addUndoing(
  { commands }: JupyterFrontEnd,
  tracker: WidgetTracker<EditorDocument>,
  menu: IMainMenu | null,
): void {
  for (const [step, keys] of [
    ['undo', 'Accel Z'],
    ['redo', 'Accel Shift Z'],
  ] as const) {
    const command = `physiobook:${step}-curation`;
    commands.addCommand(command, {
      label: step === 'undo' ? 'Undo' : 'Redo',
      execute: () => tracker.currentWidget?.content.model[step](),
    });
    commands.addKeyBinding({ command, keys: [keys], selector: '.pb-editor' });
    menu?.editMenu.undoers[step].add({ id: command, isEnabled: (widget) => tracker.has(widget) });
  }
}

export const curationPlugin: JupyterFrontEndPlugin<Registry<CurationCheck>> = {
  id: 'physiobook-lab:curation',
  description: "Edits a model's metadata and a folder's curation manifest, and exposes it.",
  autoStart: true,
  provides: ICurationChecks,
  requires: [IDefaultFileBrowser],
  optional: [ILayoutRestorer, ICommandPalette, ILauncher, IMainMenu],
  activate(
    app,
    files: IDefaultFileBrowser,
    restorer: ILayoutRestorer | null,
    palette: ICommandPalette | null,
    launcher: ILauncher | null,
    menu: IMainMenu | null,
  ): Registry<CurationCheck> {
    const {
      commands,
      serviceManager: { contents },
    } = app;
    const open = (path: string, factory: string): Promise<unknown> =>
      commands.execute('docmanager:open', { path, factory });
    const checks = new ItemRegistry<CurationCheck>();
    checks.add({
      id: 'physiobook:models',
      label: 'Validity, units and a run',
      run: ({ path }, signal) => call('checkFolder', { path }, signal),
    });
    const lab: Lab = {
      contents,
      checks,
      openMetadata: (path) => void open(path, METADATA),
      showExposure: (address) => void commands.execute(SHOW_COMMAND, { address }),
    };
    addUndoing(app, addDocuments(app, lab, restorer), menu);

    const starters = {
      'physiobook:create-manifest': {
        label: 'Create Manifest',
        icon: listIcon,
        async start(folder: string): Promise<unknown> {
          const path = PathExt.join(folder, MANIFEST_NAME);
          await contents.get(path, { content: false }).catch(() => call('createManifest', { path: folder }));
          void files.model.refresh();
          return open(path, MANIFEST);
        },
      },
      'physiobook:edit-metadata': {
        label: 'Edit Metadata',
        icon: metadataIcon,
        start: (folder: string) => chooseModel(contents, folder).then((path) => path && open(path, METADATA)),
      },
    };
    for (const [command, { label, icon, start }] of Object.entries(starters)) {
      commands.addCommand(command, {
        label,
        icon: ({ isPalette }) => (isPalette ? undefined : icon),
        execute: ({ cwd, isSelection }) =>
          reporting(
            label,
            start(String(cwd ?? ((isSelection && [...files.selectedItems()][0]?.path) || files.model.path))),
          ),
      });
      launcher?.add({ command, category: CATEGORY, categoryRank: 1, rank: 10 });
      palette?.addItem({ command, category: CATEGORY, args: { isPalette: true } });
    }
    app.contextMenu.addItem({
      command: 'physiobook:create-manifest',
      selector: '.jp-DirListing-item[data-isdir="true"]',
      rank: 3,
      args: { isSelection: true },
    });
    return checks;
  },
};
