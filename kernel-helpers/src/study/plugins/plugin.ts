// What a plugin's author writes against. docs/plugins.md explains it.
import type { Model } from '../../cellml/model';
import type { Trace } from '../../experiments/trace';
import type { ParameterMap } from '../../genetics/maps';
import type { Scheduler } from '../cluster/schedulers';
import type { Individual } from '../custom';

export interface PluginDefinition<Options> {
  /** A JSON Schema for each option. One without a `default` must be given, and any other option is refused. */
  options?: { [Name in keyof Options]-?: object };
}

export interface ExperimentDefinition<Options = never> extends PluginDefinition<Options> {
  /** Is called once on each thread. Throw here at whatever would fail for every individual. */
  prepare(
    options: Options,
    model: Model,
  ): {
    /** The units of each phenotype that it measures, by name. */
    units: Readonly<Record<string, string>>;
    /** Other phenotypes are measured on the trace, if it gives one. An error fails this individual alone. */
    run(individual: Individual): { phenotypes: Readonly<Record<string, number>>; trace?: Trace };
  };
}

export interface PhenotypeDefinition<Options = never> extends PluginDefinition<Options> {
  prepare(
    options: Options,
    model: Model,
  ): {
    units: string;
    /** The variables that a built-in experiment records for it. The default is every state. */
    log?: readonly string[];
    /** The trace is of the measured part, such as the last beat, and its times start at 0. */
    measure(trace: Trace): number;
  };
}

export interface MapDefinition<Options = never> extends PluginDefinition<Options> {
  prepare(options: Options): ParameterMap;
}

type ByName<Definition> = Readonly<Record<string, Omit<Definition, 'options'> & { options?: object }>>;

/** The default export of a plugin's module. */
export interface Plugin {
  experiments?: ByName<ExperimentDefinition>;
  phenotypes?: ByName<PhenotypeDefinition>;
  maps?: ByName<MapDefinition>;
  schedulers?: Readonly<Record<string, Scheduler>>;
}

export interface PluginStep {
  kind: 'plugin';
  name: string;
  options: Readonly<Record<string, unknown>>;
}

/** An experiment, a phenotype or a map from one of the study's `plugins`. */
export function pluginStep(name: string, options: PluginStep['options'] = {}): PluginStep {
  return { kind: 'plugin', name, options };
}
