import { Dialog } from '@jupyterlab/apputils';
import { call } from '../gateway';
import { ask } from '../parts/dialog';
import { box, element } from '../parts/dom';
import { flagText } from '../parts/flags';
import { Pane, message } from '../parts/pane';
import { subtitle } from '../parts/rows';
import type { Editing } from './editing';
import { setFlag, type Manifest } from './library';

/** Checks the listed models, and proposes changes to their flags. Only those that the curator ticks are made. */
export async function checkDialog(editing: Editing, manifest: Manifest, folder: string): Promise<void> {
  const proposals: { path: string; urn: string; isOn: boolean; tick: HTMLInputElement }[] = [];
  const pane = new Pane();
  pane.node.append(message('Validating and running each model…'));
  void pane.show(async (signal) => {
    const checks = await call('checkFolder', { path: folder }, signal);
    const sections = manifest.entries.flatMap(({ path, flags }) => {
      const check = checks.find((candidate) => candidate.path === path);
      if (!check) return [];
      const has = (urn: string): boolean => flags.some((flag) => flag.urn === urn);
      const own = [...check.supported.filter((urn) => !has(urn)), ...check.contradicted.filter(has)].map((urn) => ({
        path,
        urn,
        isOn: !has(urn),
        tick: element('input', { type: 'checkbox', checked: true }),
      }));
      proposals.push(...own);
      return [
        subtitle(path),
        element(
          'ul',
          { className: 'pb-findings' },
          ...check.findings.map(({ hasPassed, text }) =>
            element('li', { className: hasPassed ? 'pb-passed' : 'pb-failed' }, `${hasPassed ? '✓' : '✗'} ${text}`),
          ),
        ),
        box(
          'pb-proposals',
          ...own.map(({ urn, isOn, tick }) =>
            element('label', { title: urn }, tick, `${isOn ? 'Add' : 'Remove'} "${flagText(urn)}"`),
          ),
        ),
      ];
    });
    return sections.length > 0 ? sections : [message('The manifest lists no .cellml file that is there.')];
  });
  const isAccepted = await ask('Check the models', [pane.node], Dialog.okButton({ label: 'Apply the ticked flags' }));
  pane.dispose();
  if (isAccepted)
    editing.apply((graph) =>
      proposals
        .filter(({ tick }) => tick.checked)
        .reduce((changed, { path, urn, isOn }) => setFlag(changed, path, urn, isOn), graph),
    );
}
