import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { timeVariable } from '../../kernel-helpers/lib/cellml/model.js';
import { MILLIVOLT, SECOND, conversion } from '../../kernel-helpers/lib/cellml/units.js';
import { guessVoltage } from '../../kernel-helpers/lib/experiments/landmarks.js';
import { findPacingSite, withoutStimulus } from '../../kernel-helpers/lib/experiments/pacing/find-stimulus.js';
import { loadModel, loadProblem, simulate, solve } from '../../kernel-helpers/lib/index.js';
import { largestError, part, strip } from '../support/fields';
import { cli, folderWith, parseCsv, relativeError } from '../support/files';
import { executeNotebook, notebookOf, streamText } from '../support/notebooks';
import { NOTEBOOKS, SHARED_DATA } from '../support/paths';

const FIELDS = join(SHARED_DATA, 'fields');
const caseFile = (name) => join(__dirname, `${name}.json`);
/** A node that is never reached counts as reached at the end. */
const readRows = (path) => parseCsv(readFileSync(path, 'utf8').replace(/,(nan)?,/g, ',1.5,'));

/** Runs a tutorial with the case in place of its own problem. It has to give the table that the command gives. */
async function solvedInTutorial(tutorial, name) {
  const folder = folderWith();
  cpSync(join(NOTEBOOKS, 'models'), join(folder, 'models'), { recursive: true });
  const notebook = JSON.parse(readFileSync(join(NOTEBOOKS, `${tutorial}.ipynb`), 'utf8'));
  const cell = notebook.cells.find(({ metadata }) => metadata.tags?.includes('parameters'));
  const [, type] = /problem: (\w+)/.exec(cell.source.join(''));
  cell.source = `import { loadProblem } from 'physiobook'; const problem = (await loadProblem(${JSON.stringify(caseFile(name))})) as ${type};`;
  notebook.cells.push({ ...notebookOf("saveSolution(solution, 'notebook.csv');").cells[0], id: 'save' });
  writeFileSync(join(folder, 'tutorial.ipynb'), JSON.stringify(notebook));
  const outputs = await executeNotebook(join(folder, 'tutorial.ipynb'));
  expect(streamText(outputs, 'stderr')).toBe('');
  expect(cli(['solve', caseFile(name), '--csv', join(folder, 'command.csv')]).status).toBe(0);
  expect(readFileSync(join(folder, 'notebook.csv'), 'utf8')).toBe(readFileSync(join(folder, 'command.csv'), 'utf8'));
  return { rows: readRows(join(folder, 'command.csv')), printed: streamText(outputs, 'stdout') };
}

test('the sheet of Noble 98 activates within 0.015 ms of the reference', async () => {
  const { rows } = await solvedInTutorial('11-a-wave-in-tissue', 'monodomain');
  const expected = readRows(join(FIELDS, 'monodomain', 'expected.csv'));
  expect(rows.map(({ node }) => node)).toEqual(expected.map(({ node }) => node));
  expect(
    largestError(
      rows.map(({ activation }) => activation),
      (i) => expected[i].activation_ms,
    ),
  ).toBeLessThan(0.015);
});

test('the conduction velocity of Noble 98 converges under refinement', async () => {
  const problem = await loadProblem(caseFile('monodomain'));
  const speeds = [];
  for (const elements of [25, 50, 100, 200]) {
    const mesh = { kind: 'sheet', size: [1, 0.01], elements: [elements, 1] };
    const stimuli = [{ where: 'x <= 0.1', amplitude: 20, duration: 0.1 }];
    const cells = [{ model: problem.cells[0].model }];
    speeds.push(
      (await solve({ ...problem, mesh, cells, stimuli, end: 2.5, step: 0.4 / elements })).phenotypes.conductionVelocity,
    );
  }
  const changes = speeds.slice(1).map((speed, i) => Math.abs(speed - speeds[i]));
  console.log('Conduction velocities in mm/ms:', speeds);
  expect(changes[0] / changes[1]).toBeGreaterThan(3);
  expect(changes[1] / changes[2]).toBeGreaterThan(3);
});

test('the pipe is within 0.001 of the reference, with its force; with sliding ends, it gives the closed form', async () => {
  const { rows, printed } = await solvedInTutorial('12-stretch-a-pipe', 'pipe');
  const expected = readRows(join(FIELDS, 'pipe', 'expected.csv'));
  expect(rows.map(({ node }) => node)).toEqual(expected.map(({ node }) => node));
  for (const axis of 'xyz')
    expect(
      largestError(
        rows.map((row) => row[axis]),
        (i) => expected[i][axis],
      ),
    ).toBeLessThan(0.001);
  expect(relativeError(Number(/axial force is ([\d.]+\d)/.exec(printed)[1]), 32.521)).toBeLessThan(0.005);
  expect(Number(/Solved: ([\d.]+\d)/.exec(printed)[1])).toBeCloseTo(30.597, 3);
});

test('the 24 arteries become periodic: the outflows add up to the inflow, and each outlet keeps to its resistance', async () => {
  const { rows } = await solvedInTutorial('13-pulse-in-the-arteries', 'arteries');
  const outlets = [25, 37, 45, 47, 59, 61, 77, 79, 95, 105, 115, 125, 131, 135].map((node) => rows[node - 1]);
  const resistances = [50, 50, 85.21, 85.21, 57.99, 57.99, ...new Array(8).fill(25.3)];
  expect(
    relativeError(
      outlets.reduce((sum, { meanFlow }) => sum + meanFlow, 0),
      rows[0].meanFlow,
    ),
  ).toBeLessThan(0.005);
  outlets.forEach(({ meanPressure, meanFlow }, i) =>
    expect(relativeError(meanPressure / meanFlow, resistances[i])).toBeLessThan(1e-4),
  );
});

test('the pressures in the 24 arteries converge: at second order for a smooth inflow, and more slowly for the steep real one', async () => {
  const problem = await loadProblem(caseFile('arteries'));
  async function changesOver(spacings, changes) {
    const runs = [];
    for (const spacing of spacings) {
      const solution = await solve({ ...problem, ...changes, spacing });
      runs.push(solution.times.flatMap((_, frame) => [...solution.frame(frame, 'pressure')]));
    }
    return runs
      .slice(1)
      .map((run, k) => Math.hypot(...run.map((value, i) => value - runs[k][i])) / Math.sqrt(run.length));
  }
  const times = Array.from({ length: 81 }, (_, i) => 10 * i);
  const inflow = { times, flows: times.map((time) => 60 * Math.sin((Math.PI * time) / 800) ** 4) };
  const [smooth, real] = [
    await changesOver([10, 5, 2.5, 1.25], { inflow, beats: 2 }),
    await changesOver([20, 10, 5], {}),
  ];
  console.log('Changes of pressure in mmHg:', smooth, real);
  expect(Math.min(smooth[0] / smooth[1], smooth[1] / smooth[2])).toBeGreaterThan(3);
  expect(real[1]).toBeLessThan(real[0]);
});

test('the full network runs to a periodic state, with a Windkessel at each of its 29 outlets', async () => {
  const [nodes, elements] = ['Node.csv', 'Element.csv'].map((name) => join(FIELDS, 'arteries-full', name));
  const { mesh, phenotypes } = await solve({
    kind: 'arteries',
    mesh: { kind: 'tables', nodes, elements },
    inflow: join(FIELDS, 'arteries-24', 'inflow.dat'),
    outlets: [
      {
        model: part('windkessel'),
        set: { 'Circuit/Rp': '4e-5 / area', 'Circuit/Rd': '2.5e-4 / area', 'Circuit/C': '2000 * area' },
      },
    ],
  });
  console.log(phenotypes);
  expect(mesh.nodes).toHaveLength(331);
  expect(relativeError(phenotypes.outflow, phenotypes.inflow)).toBeLessThan(0.005);
});

const CARDIAC = join(SHARED_DATA, 'cardiac');

test.each(readdirSync(CARDIAC).filter((name) => name.endsWith('.cellml')))(
  'at the default steps, a sheet of %s follows the adaptive solver',
  async (name) => {
    const model = await loadModel(join(CARDIAC, name));
    const voltage = guessVoltage(model);
    const [inMillivolts, inSeconds] = [
      conversion(voltage.units, MILLIVOLT).scale,
      conversion(timeVariable(model).units, SECOND).scale,
    ];
    const set = { [voltage.id]: -30 / inMillivolts };
    // Ramirez's stimulus is a constant, which a sheet switches off too.
    const quiet = name.startsWith('ramirez') ? { [findPacingSite(model, {}).stimulus.id]: 0 } : {};
    const lone = simulate(withoutStimulus(model), {
      end: 0.05 / inSeconds,
      points: 6,
      set: { ...set, ...quiet },
      log: [voltage.id],
    }).column(voltage.id);
    const mesh = { kind: 'sheet', size: [1, 1], elements: [1, 1] };
    const sheet = await solve(strip(1, { mesh, cells: [{ model, set }], stimuli: [], end: 50, frames: 5 }));
    expect(largestError(sheet.trace(1).column('V'), (i) => lone[i] * inMillivolts)).toBeLessThan(0.15);
  },
);
