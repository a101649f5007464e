// A study's next two steps: the experiment, and its phenotypes.
import type { Model } from '../cellml/model';
import type { Lane } from '../engine/integrate/lane';
import type { Settings } from '../engine/integrate/point';
import { withPopulation } from '../engine/programs';
import { settableVariables, toQuantity, toSettings } from '../engine/settings';
import type { Protocol } from '../experiments/experiment';
import { kindOf, type ExperimentSpec } from '../experiments/kinds';
import { Recorder } from '../experiments/recorder';
import type { Trace } from '../experiments/trace';
import type { Wanted } from './measure';
import type { Cohort, Phenotyper } from './phenotyper';

/** A built-in experiment with its phenotypes, both built in and the user's. */
export class Trial {
  readonly protocol: Protocol;
  readonly units: string[];
  private readonly custom: { recorder: Recorder; measure(trace: Trace): number }[];

  constructor(
    model: Model,
    experiment: ExperimentSpec,
    private readonly phenotypes: readonly Wanted[],
  ) {
    this.protocol = kindOf(experiment).prepare(
      model,
      experiment,
      phenotypes.filter((phenotype) => typeof phenotype === 'string'),
    );
    const written = phenotypes.filter((phenotype) => typeof phenotype !== 'string');
    this.custom = written.map(({ log = model.states.map(({ id }) => id), measure }) => ({
      recorder: new Recorder(model, log),
      measure,
    }));
    this.units = this.inOrder(
      this.protocol.units,
      written.map(({ units }) => units),
    );
  }

  /** `onStart` is called once the lane is at time 0. */
  *run(lane: Lane, settings: Settings, onStart?: () => void): Generator<number, number[], void> {
    const { protocol, custom } = this;
    lane.start(settings, protocol.tolerance);
    onStart?.();
    if (custom.length === 0) return yield* protocol.run(lane);
    let traces: (() => Trace)[] = [];
    const builtIn = yield* protocol.run(lane, () => (traces = custom.map(({ recorder }) => recorder.attach(lane))));
    return this.inOrder(
      builtIn,
      custom.map(({ measure }, i) => measure(traces[i]())),
    );
  }

  private inOrder<T>(builtIn: readonly T[], custom: readonly T[]): T[] {
    let [i, j] = [0, 0];
    return this.phenotypes.map((phenotype) => (typeof phenotype === 'string' ? builtIn[i++] : custom[j++]));
  }
}

/** A built-in experiment takes individuals side by side, in the engine's lanes. */
export function inLanes(experiment: ExperimentSpec, { model, set, varied, phenotypes }: Cohort): Phenotyper {
  const [shared, variables] = [toSettings(model, set), settableVariables(model, varied)];
  const trial = new Trial(model, experiment, phenotypes);
  return {
    units: trial.units,
    run: (count, parametersAt) =>
      withPopulation(trial.protocol.program, (population) =>
        population.run(
          count,
          (row) =>
            function* (lane) {
              const settings = new Map(shared);
              parametersAt(row).forEach((value, i) =>
                settings.set(variables[i].quantity, toQuantity(variables[i], value)),
              );
              return yield* trial.run(lane, settings);
            },
        ),
      ),
  };
}
