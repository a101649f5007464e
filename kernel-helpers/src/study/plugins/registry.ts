import { PhysiobookError } from '../../errors';
import { suggestNearest } from '../../nearest';
import { ownValue } from '../../own-value';
import type { Scheduler } from '../cluster/schedulers';
import { BUILT_IN } from './built-in';
import { offerOf } from './guarded';
import type { LoadedPlugin } from './load';
import { pluginStep, type PluginStep } from './plugin';
import type { Offer, Points } from './points';

type StepPoint = 'experiments' | 'phenotypes' | 'maps';

/** The steps and schedulers of one study, by name. A plugin's come first, so no later built-in can change a study. */
export class Registry {
  private readonly plugins: { name: string; offer: Offer }[];

  constructor(plugins: readonly LoadedPlugin[] = []) {
    this.plugins = plugins.map((plugin) => ({ name: plugin.name, offer: offerOf(plugin) }));
  }

  /** What prepares a step, and the options for that. */
  find<Point extends StepPoint>(point: Point, step: { kind: string }): [Points[Point], never] {
    if (step.kind !== 'plugin') return [BUILT_IN[point][step.kind], step as never];
    const { name, options } = step as PluginStep;
    return [this.ofPlugins(point, name) ?? this.refuse(point, name), options as never];
  }

  scheduler(name: string): Scheduler {
    return this.ofPlugins('schedulers', name) ?? ownValue(BUILT_IN.schedulers, name) ?? this.refuse('schedulers', name);
  }

  /** Steps as the user wrote them, with a `PluginStep` for each that names something of a plugin's. */
  claim<Steps>(steps: Steps, origin: string): Steps {
    if (typeof steps !== 'object' || steps === null || Array.isArray(steps)) return steps;
    const claimed = (point: StepPoint, step: unknown): unknown => {
      const { kind, ...options } = Object(step) as { kind?: unknown };
      if (typeof kind !== 'string' || kind === 'plugin') return step;
      if (this.ofPlugins(point, kind)) return pluginStep(kind, options);
      return Object.hasOwn(BUILT_IN[point], kind)
        ? step
        : this.refuse(point, kind, `${origin}: ${point.slice(0, -1)}.kind: `);
    };
    const phenotype = (step: unknown): unknown =>
      typeof step === 'string' && this.ofPlugins('phenotypes', step) ? pluginStep(step) : claimed('phenotypes', step);
    const { map, experiment, phenotypes } = steps as Record<string, unknown>;
    return {
      ...steps,
      map: claimed('maps', map),
      experiment: claimed('experiments', experiment),
      phenotypes: Array.isArray(phenotypes) ? phenotypes.map(phenotype) : phenotypes,
    };
  }

  private ofPlugins<Point extends keyof Points>(point: Point, name: string): Points[Point] | undefined {
    const [first, second] = this.plugins.filter(({ offer }) => ownValue(offer[point], name));
    if (!second) return first?.offer[point][name];
    throw new PhysiobookError(`plugins: ${first.name} and ${second.name} both have "${name}". List only one of them.`);
  }

  private refuse(point: keyof Points, name: string, place = ''): never {
    const known = [BUILT_IN, ...this.plugins.map(({ offer }) => offer)].flatMap((offer) => Object.keys(offer[point]));
    const advice = [
      suggestNearest(name, known),
      known.length > 0 && `Give one of ${known.join(', ')}.`,
      `If a plugin has it, list that in the study's "plugins".`,
    ];
    throw new PhysiobookError(
      `${place}There is no ${point.slice(0, -1)} "${name}". ${advice.filter(Boolean).join(' ')}`,
    );
  }
}
