import type { Model } from '../cellml/model';
import { withPopulation } from '../engine/programs';
import { toSettings, type Values } from '../engine/settings';
import { kindOf, type ExperimentSpec } from '../experiments/kinds';
import { Recorder } from '../experiments/recorder';
import type { Trace } from '../experiments/trace';
import { resolveCode } from './call-step';
import type { CustomPhenotype } from './custom';
import { wantedOf } from './measure';
import * as schema from './schema';
import { phenotypeName } from './spec';
import { Trial } from './trial';
import { validate } from '../files/validate';

export interface ExperimentOptions {
  /** Values for parameters, and first values for states. */
  set?: Values;
  /** The variables to record. The default is every state. */
  log?: readonly string[];
  phenotypes?: readonly (string | CustomPhenotype)[];
}

export interface ExperimentResult {
  /** The whole experiment, at times that are closer where it changes faster. */
  trace: Trace;
  phenotypes: Record<string, number>;
}

/** Does an experiment on one individual. Its phenotypes have the same bits as that individual's in a study. */
export function runExperiment(
  model: Model,
  experiment: ExperimentSpec,
  options: ExperimentOptions = {},
): ExperimentResult {
  const spec = validate(schema.builtInExperiment, experiment, 'runExperiment', 'experiment');
  const { set, log = model.states.map(({ id }) => id) } = options;
  const phenotypes = options.phenotypes
    ? validate(schema.phenotypes, options.phenotypes, 'runExperiment', 'phenotypes').map(resolveCode)
    : kindOf(spec).defaultPhenotypes(spec, model);
  const trial = new Trial(model, spec, phenotypes.map(wantedOf));
  const [settings, recorder] = [toSettings(model, set), new Recorder(model, log)];
  return withPopulation(trial.protocol.program, (population) =>
    population.runOne(function* (lane) {
      let finish!: () => Trace;
      const values = yield* trial.run(lane, settings, () => (finish = recorder.attach(lane)));
      return {
        trace: finish(),
        phenotypes: Object.fromEntries(phenotypes.map((phenotype, i) => [phenotypeName(phenotype), values[i]])),
      };
    }),
  );
}
