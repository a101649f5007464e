// What JupyterLab gains.
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { Widget } from '@lumino/widgets';
import { ICurationChecks, IRepositorySources, IViews } from 'physiobook/lab';
import type { CurationCheck, Registry, RepositorySource, View } from 'physiobook/lab';

const ranges: View = {
  id: 'physiobook-example:ranges',
  label: 'Ranges',
  subject: 'result',
  create({ columns }) {
    const list = document.createElement('ul');
    for (const { name, units, values } of columns.filter(({ group }) => group === 'phenotypes')) {
      const sorted = values.filter(Number.isFinite).sort();
      const range = [sorted.at(0), sorted.at(-1)].map((value) => value?.toPrecision(4)).join(' to ');
      list.appendChild(document.createElement('li')).textContent = `${name}: ${range} ${units}`;
    }
    return new Widget({ node: list });
  },
};

const DECAY = `<model name="decay" xmlns="http://www.cellml.org/cellml/2.0#">
  <units name="per_second"><unit units="second" exponent="-1"/></units>
  <component name="decay">
    <variable name="t" units="second"/>
    <variable name="x" units="mole" initial_value="1"/>
    <variable name="k" units="per_second" initial_value="0.5"/>
    <math xmlns="http://www.w3.org/1998/Math/MathML">
      <apply><eq/>
        <apply><diff/><bvar><ci>t</ci></bvar><ci>x</ci></apply>
        <apply><times/><apply><minus/><ci>k</ci></apply><ci>x</ci></apply>
      </apply>
    </math>
  </component>
</model>`;
const TITLE = 'Exponential decay';

const textbook: RepositorySource = {
  id: 'physiobook-example:textbook',
  label: 'Textbook',
  find: async ({ words }) =>
    TITLE.toLowerCase().includes(words.toLowerCase()) ? [{ href: 'decay', title: TITLE }] : [],
  open: async () => ({
    title: TITLE,
    description: 'An amount that falls at a rate proportional to itself.',
    files: [{ path: 'decay.cellml', read: async () => DECAY }],
  }),
};

const plainNames: CurationCheck = {
  id: 'physiobook-example:plain-names',
  label: 'Plain file names',
  run: async ({ files }) =>
    files.map((path) => {
      const hasPassed = /^[\w./-]+$/.test(path);
      const text = hasPassed ? 'Its name is plain.' : 'Rename it, with letters, digits, "_" and "-" only.';
      return {
        path,
        findings: [{ hasPassed, text }],
        [hasPassed ? 'supported' : 'contradicted']: ['urn:example:plain_name'],
      };
    }),
};

const plugin: JupyterFrontEndPlugin<void> = {
  id: 'physiobook-example:plugin',
  autoStart: true,
  requires: [IViews, IRepositorySources, ICurationChecks],
  activate(_, views: Registry<View>, sources: Registry<RepositorySource>, checks: Registry<CurationCheck>): void {
    views.add(ranges);
    sources.add(textbook);
    checks.add(plainNames);
  },
};

export default plugin;
