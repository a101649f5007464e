// What study files can name.
import { spawn, spawnSync } from 'node:child_process';
import { pace } from 'physiobook';
import type { ExperimentDefinition, MapDefinition, PhenotypeDefinition, Plugin, Scheduler } from 'physiobook';

/** Each high allele multiplies a parameter by `factor`. The heterozygote has the model's own value. */
const multiplicative: MapDefinition<{ parameters: string[]; factor: number }> = {
  options: {
    parameters: { type: 'array', items: { type: 'string' }, minItems: 1 },
    factor: { type: 'number', exclusiveMinimum: 0, default: 1.5 },
  },
  prepare: ({ parameters, factor }) => ({
    loci: parameters,
    parameters,
    valuesFor: (doses, baseline) => baseline.map((value, i) => value * factor ** (doses[i] - 1)),
  }),
};

/** Paces a cell with and without a drug that blocks a part of one conductance. */
const block: ExperimentDefinition<{ conductance: string; fraction: number }> = {
  options: {
    conductance: { type: 'string' },
    fraction: { type: 'number', minimum: 0, maximum: 1, default: 0.5 },
  },
  prepare: ({ conductance, fraction }) => ({
    units: { apd90Ratio: 'dimensionless' },
    run({ simulate, runExperiment }) {
      const [own] = simulate({ end: 1, points: 2, log: [conductance] }).column(conductance);
      const before = runExperiment(pace({ beats: 1 }));
      const after = runExperiment(pace({ beats: 1 }), { set: { [conductance]: own * (1 - fraction) } });
      return { phenotypes: { apd90Ratio: after.phenotypes.apd90 / before.phenotypes.apd90 }, trace: after.trace };
    },
  }),
};

/** The mean of a variable over time, by the trapezoidal rule. */
const mean: PhenotypeDefinition<{ variable: string }> = {
  options: { variable: { type: 'string', default: 'membrane/V' } },
  prepare: ({ variable }, model) => ({
    units: model.variable(variable).units,
    log: [variable],
    measure(trace) {
      const [times, values] = [trace.columns[0].values, trace.column(variable)];
      const area = times
        .slice(1)
        .reduce((sum, time, i) => sum + ((time - times[i]) * (values[i] + values[i + 1])) / 2, 0);
      return area / (times[times.length - 1] - times[0]);
    },
  }),
};

/** Runs a job's tasks on this machine, in a process group that outlives the command. Its id is the group's. */
const background: Scheduler = {
  async submit(folder, script, tasks) {
    const all = 'for i in $(seq 0 "$2"); do sh "$1" "$i" > "task-$i.log" 2>&1 & done; wait';
    const job = spawn('sh', ['-c', all, 'sh', script, String(tasks - 1)], {
      cwd: folder,
      detached: true,
      stdio: 'ignore',
    });
    job.unref();
    return `${job.pid}:${script}`;
  },
  isActive: async (id) => isRunning(id),
  cancel: async (id) => void (isRunning(id) && process.kill(-parseInt(id, 10))),
};

/** A process's number is used again, so its command must name the script too. */
function isRunning(id: string): boolean {
  const [pid, script] = id.split(':');
  return spawnSync('ps', ['-ww', '-o', 'args=', '-p', pid], { encoding: 'utf8' }).stdout.includes(script);
}

const plugin: Plugin = {
  maps: { multiplicative },
  experiments: { block },
  phenotypes: { mean },
  schedulers: { background },
};

export default plugin;
