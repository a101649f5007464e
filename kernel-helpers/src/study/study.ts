import { Model } from '../cellml/model';
import type { UserFunction } from '../code/reference';
import { bundledSource, evaluate } from '../code/user-code';
import { PhysiobookError } from '../errors';
import { resolveProblem } from '../solving/resolve';
import type { ClusterOptions } from './cluster/job';
import { inputsOf } from './inputs';
import { loadPlugin, type LoadedPlugin } from './plugins/load';
import { Registry } from './plugins/registry';
import { resolveSteps } from './resolve';
import { Collector, type StudyResult } from './result';
import { StudyRun, type RunOptions } from './run';
import * as schema from './schema';
import type { StudySteps } from './spec';
import { validate } from '../files/validate';

export interface Study<Summary = unknown> extends Omit<StudySteps, 'plugins'> {
  model: Model;
  /** The last step. It is given the finished table, afresh on every run, and what it returns is the result's `summary`. */
  summary?: UserFunction<(result: StudyResult) => Summary>;
  /** The npm packages whose steps or scheduler it names, each by its name or its path. */
  plugins?: readonly (string | LoadedPlugin)[];
  /** Where it runs, unless the options say otherwise. It changes no result. */
  cluster?: string | ClusterOptions;
}

/** Checks a study, reads the files that it names, and makes it ready to run. */
export function prepareStudy(study: Study, options: RunOptions): StudyRun {
  const { model, summary: _summary, plugins: named, cluster, ...written } = study;
  if (!(model instanceof Model))
    throw new PhysiobookError('study: model: expected a model. Give what `await loadModel(path)` returns.');
  const plugins = validate(schema.plugins, named, 'study', 'plugins')?.map((plugin) =>
    typeof plugin === 'string' ? loadPlugin(plugin, '.') : plugin,
  );
  const registry = new Registry(plugins);
  const steps = registry.claim(written, 'study');
  if (steps.experiment?.kind === 'field')
    steps.experiment = {
      ...steps.experiment,
      problem: resolveProblem(steps.experiment.problem, 'study', 'experiment', 'problem').problem,
    };
  const resolved = resolveSteps({ ...validate(schema.steps, steps, 'study'), plugins }, registry);
  return new StudyRun(model, resolved, { ...options, cluster: options.cluster ?? cluster }, inputsOf(study));
}

export function summariserOf<Summary>({ summary }: Study<Summary>): ((result: StudyResult) => Summary) | undefined {
  if (summary === undefined || typeof summary === 'function') return summary;
  return evaluate('module' in summary ? bundledSource(summary) : summary, 'The function for the summary') as (
    result: StudyResult,
  ) => Summary;
}

export async function runStudy<Summary>(study: Study<Summary>, options: RunOptions): Promise<StudyResult<Summary>> {
  const [run, summarise] = [prepareStudy(study, options), summariserOf(study)];
  const collector = new Collector(run.plan.columns, run.plan.individuals, run.origin, run.inputs);
  for await (const shard of run.shards()) collector.add(shard);
  const result = collector.finish();
  return Object.assign(result, { summary: summarise?.(result) as Summary });
}
