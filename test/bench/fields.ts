// The sheet against forward Euler in C, and its growth with the mesh. docs/performance.md gives the method.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadProblem } from '../../kernel-helpers/lib/index.js';
import { ROOT, SHARED_DATA } from '../support/paths';
import { eulerInC } from './euler-in-c';

const FILE = join(ROOT, 'test', 'reference', 'monodomain.json');
const OURS = `
const { loadProblem, solve } = require(${JSON.stringify(ROOT)});
loadProblem(${JSON.stringify(FILE)}).then(async (problem) => {
  const [{ isWarm, ...changes }, workers] = JSON.parse(process.argv[1]);
  if (changes.step === null) changes.step = changes.cellStep = undefined;
  if (isWarm) await solve({ ...problem, ...changes }, { workers });
  const began = performance.now();
  const solution = await solve({ ...problem, ...changes }, { workers });
  const seconds = (performance.now() - began) / 1000;
  console.log(JSON.stringify({ seconds, MB: process.resourceUsage().maxRSS / 1000, activation: [...solution.column('activation').slice(0, 676)] }));
});`;

const CASES = [0.015, null].flatMap((step) => [false, true].map((isWarm) => ({ step, isWarm })));

const run = (...command) => JSON.parse(execFileSync(command[0], command.slice(1), { encoding: 'utf8' }));
const ours = (changes, workers, ...before) =>
  run(...before, process.execPath, '-e', OURS, JSON.stringify([changes, workers]));
const median = (runs) => runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
const brief = (value) => Number(value.toPrecision(3));

async function againstC() {
  const folder = mkdtempSync(join(tmpdir(), 'physiobook-bench-'));
  writeFileSync(join(folder, 'peer.c'), eulerInC((await loadProblem(FILE)).cells[0].model));
  execFileSync('gcc', ['-O3', 'peer.c', '-o', 'peer', '-lm'], { cwd: folder });
  // One core each, so that compiling in the background counts too.
  const pairs = Array.from({ length: 7 }, () => [
    run('taskset', '-c', '0', join(folder, 'peer')),
    ...CASES.map((changes) => ours(changes, 1, 'taskset', '-c', '0')),
  ]);
  rmSync(folder, { recursive: true });
  const lines = readFileSync(join(SHARED_DATA, 'fields', 'monodomain', 'expected.csv'), 'utf8')
    .trim()
    .split('\n');
  const expected = lines.slice(1).map((line) => Number(line.split(',')[4]) || 1.5);
  const medians = pairs[0].map((_, side) => median(pairs.map((pair) => pair[side])));
  console.table(
    medians.map(({ seconds, activation }, side) => ({
      solver:
        side === 0
          ? 'C'
          : `${CASES[side - 1].step ?? 'default'} step, ${CASES[side - 1].isWarm ? 'second' : 'first'} call`,
      seconds: brief(seconds),
      'times as fast as C': brief(medians[0].seconds / seconds),
      'largest error, ms': brief(Math.max(...activation.map((time, node) => Math.abs((time ?? 1.5) - expected[node])))),
    })),
  );
}

function growth() {
  console.table(
    [25, 50, 100, 250].map((side) => {
      const mesh = { kind: 'sheet', size: [side / 25, side / 25], elements: [side, side] };
      const [one, two] = [1, 2].map((workers) => ours({ mesh, step: 0.002, frames: 750 }, workers));
      return {
        elements: `${side} × ${side}`,
        seconds: brief(one.seconds),
        'ns for a node and step': brief((1e9 * one.seconds) / 750 / (side + 1) ** 2),
        'peak MB': brief(one.MB),
        'two threads, times as fast': brief(one.seconds / two.seconds),
      };
    }),
  );
}

void againstC().then(() => process.argv.includes('--peer-only') || growth());
