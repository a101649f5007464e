import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { CodeEditorWrapper } from '@jupyterlab/codeeditor';
import type { IDocumentWidget } from '@jupyterlab/docregistry';
import { FIRST_BEATS } from '../library';
import type { Host } from './host';

function notebookOf(title: string, cells: string[]): object {
  const heading = { cell_type: 'markdown', source: `# ${title.replace(/[\W_]+/g, ' ')}` };
  const code = cells.map((source) => ({ cell_type: 'code', source, execution_count: null, outputs: [] }));
  return {
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: 'tslab', display_name: 'TypeScript', language: 'typescript' } },
    cells: [heading, ...code].map((cell, i) => ({ ...cell, id: `cell-${i}`, metadata: {} })),
  };
}

export const modelCell = (location: string): string =>
  `import { loadModel, show } from 'physiobook';\n\nconst model = await loadModel(${JSON.stringify(location)});\nshow(model);`;

export function labHost(
  { commands, serviceManager: { contents } }: JupyterFrontEnd,
  typesetter: Host['typesetter'],
): Host {
  return {
    typesetter,
    settings: { beats: FIRST_BEATS, secondsToPlay: 5, reloadOnChange: true },

    async openNotebook(folder, title, cells) {
      const { path } = await contents.newUntitled({ path: folder, type: 'notebook' });
      await contents.save(path, { type: 'notebook', format: 'json', content: notebookOf(title, cells) });
      await commands.execute('docmanager:open', { path });
    },

    async openEditor(path, line, column) {
      const args = { path, factory: 'Editor', options: { mode: 'split-right' } };
      const opened = (await commands.execute('docmanager:open', args)) as
        IDocumentWidget<CodeEditorWrapper> | undefined;
      if (!opened) return;
      await opened.revealed;
      const { editor } = opened.content;
      editor.setCursorPosition({ line: Math.min(line, editor.lineCount) - 1, column: column - 1 });
      editor.focus();
    },
  };
}
