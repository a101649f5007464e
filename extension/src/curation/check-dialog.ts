import { Dialog } from '@jupyterlab/apputils';
import { messageOf, type CheckedFolder, type CheckOutcome, type CurationCheck } from '../library';
import { ask } from '../parts/dialog';
import { box, element, type Child } from '../parts/dom';
import { flagText } from '../parts/flags';
import { Pane, errorMessage, message } from '../parts/pane';
import { subtitle } from '../parts/rows';
import type { Editing } from './editing';
import { setFlag, type Manifest } from './library';

interface Proposal {
  path: string;
  urn: string;
  isOn: boolean;
  tick: HTMLInputElement;
}

/** Where checks disagree about a flag, the one that speaks against it counts. */
function proposalsFor({ path, flags }: Manifest['entries'][number], outcomes: CheckOutcome[]): Proposal[] {
  const has = (urn: string): boolean => flags.some((flag) => flag.urn === urn);
  const against = outcomes.flatMap(({ contradicted = [] }) => contradicted);
  const missing = outcomes
    .flatMap(({ supported = [] }) => supported)
    .filter((urn) => !has(urn) && !against.includes(urn));
  return [...new Set([...missing, ...against.filter(has)])].map((urn) => ({
    path,
    urn,
    isOn: !has(urn),
    tick: element('input', { type: 'checkbox', checked: true }),
  }));
}

const fileSection = (path: string, outcomes: CheckOutcome[], proposals: Proposal[]): Child[] => [
  subtitle(path),
  element(
    'ul',
    { className: 'pb-findings' },
    ...outcomes
      .flatMap(({ findings }) => findings)
      .map(({ hasPassed, text }) =>
        element('li', { className: hasPassed ? 'pb-passed' : 'pb-failed' }, `${hasPassed ? '✓' : '✗'} ${text}`),
      ),
  ),
  box(
    'pb-proposals',
    ...proposals.map(({ urn, isOn, tick }) =>
      element('label', { title: urn }, tick, `${isOn ? 'Add' : 'Remove'} "${flagText(urn)}"`),
    ),
  ),
];

/** Checks the listed files, and proposes changes to their flags. Only those that the curator ticks are made. */
export async function checkDialog(
  editing: Editing,
  manifest: Manifest,
  folder: CheckedFolder,
  checks: readonly CurationCheck[],
): Promise<void> {
  const proposals: Proposal[] = [];
  const pane = new Pane();
  pane.node.append(message('Validating and running each model…'));
  void pane.show(async (signal) => {
    const settled = await Promise.allSettled(checks.map(async (check) => check.run(folder, signal)));
    const outcomes = settled.flatMap((check) => (check.status === 'fulfilled' ? check.value : []));
    const failures = settled.flatMap((check, i) =>
      check.status === 'rejected'
        ? errorMessage(`"${checks[i].label}" could not be done. ${messageOf(check.reason)}`)
        : [],
    );
    const sections = manifest.entries.flatMap((entry) => {
      const own = outcomes.filter(({ path }) => path === entry.path);
      const proposed = proposalsFor(entry, own);
      proposals.push(...proposed);
      return own.length > 0 ? fileSection(entry.path, own, proposed) : [];
    });
    const content = [...failures, ...sections];
    return content.length > 0 ? content : [message('The manifest lists no .cellml file that is there.')];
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
