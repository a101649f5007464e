import { clampKind, type ClampSpec } from './clamp';
import { equilibriumKind, type EquilibriumSpec } from './equilibrium';
import type { ExperimentKind } from './experiment';
import { limitCycleKind, type LimitCycleSpec } from './limit-cycle';
import { oscillateKind, type OscillateSpec } from './oscillate';
import { paceKind, type PaceSpec } from './pacing/pace';
import { dynamicRestitutionKind, s1s2Kind, type DynamicRestitutionSpec, type S1S2Spec } from './pacing/restitution';

/** A built-in experiment, as plain data. */
export type ExperimentSpec =
  PaceSpec | S1S2Spec | DynamicRestitutionSpec | ClampSpec | OscillateSpec | EquilibriumSpec | LimitCycleSpec;

export const KINDS: { [Spec in ExperimentSpec as Spec['kind']]: ExperimentKind<Spec> } = {
  pace: paceKind,
  s1s2: s1s2Kind,
  'dynamic-restitution': dynamicRestitutionKind,
  clamp: clampKind,
  oscillate: oscillateKind,
  equilibrium: equilibriumKind,
  'limit-cycle': limitCycleKind,
};

export function kindOf(spec: ExperimentSpec): ExperimentKind<ExperimentSpec> {
  return KINDS[spec.kind];
}
