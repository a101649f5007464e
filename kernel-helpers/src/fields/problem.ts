// Field problems, as plain data. docs/fields.md describes every field.
import type { ModelUse } from './coupling/placement';
import type { Region, Spatial } from './formula';
import type { GeneratedMesh } from './mesh/generate';
import type { Mesh } from './mesh/mesh';

export const PROBLEM_FORMAT = 1;

export interface VesselTables {
  kind: 'tables';
  nodes: string;
  elements: string;
  materials?: string;
}

/** A generated mesh, one or more EX files, the tables of a network of vessels, or a mesh itself. */
export type MeshSpec = GeneratedMesh | string | readonly string[] | VesselTables | Mesh;

export interface Stimulus {
  where: Region;
  /** The value of the cell's stimulus variable, in that variable's units and with its sign. */
  amplitude: number;
  duration: number;
  start?: number;
  period?: number;
}

/** Lengths are in mm, times in ms and voltages in mV. */
export interface MonodomainProblem {
  kind: 'monodomain';
  mesh: MeshSpec;
  cells: readonly (ModelUse & { voltage?: string; stimulus?: string })[];
  /** In mS/mm. The angle of the fibres is in degrees from x. */
  conductivity: Spatial | { along: Spatial; across: Spatial; angle?: Spatial };
  /** Of the membrane, per mm. */
  surfaceToVolume: number;
  /** In µF/mm². */
  capacitance: number;
  stimuli: readonly Stimulus[];
  end: number;
  step?: number;
  cellStep?: number;
  /** A node is activated when its voltage first reaches this. */
  threshold?: number;
  /** Variables to keep in the frames, besides the voltage. */
  log?: readonly string[];
  frames?: number;
}

export interface ElasticityProblem {
  kind: 'elasticity';
  mesh: MeshSpec;
  /** Each lists six variables, in the order 11, 12, 13, 22, 23, 33. */
  materials: readonly (ModelUse & { strain?: readonly string[]; stress?: readonly string[] })[];
  /** How far some nodes are moved. In a direction that is not given, they are free. */
  displacements: readonly { where: Region; x?: Spatial; y?: Spatial; z?: Spatial }[];
  loadSteps?: number;
}

export interface BoundaryModel extends ModelUse {
  known?: Readonly<Record<string, 'flow' | 'pressure' | 'outflow' | 'venousPressure'>>;
  wanted?: Readonly<Record<string, 'flow' | 'pressure' | 'venousPressure'>>;
}

/** Times are in ms and flows in ml/s. */
export interface Inflow {
  times: readonly number[];
  flows: readonly number[];
  period?: number;
}

export interface ArteriesProblem {
  kind: 'arteries';
  mesh: MeshSpec;
  /** A table, or the path of one. Give either this or `inlet`. */
  inflow?: Inflow | string;
  inlet?: BoundaryModel & { period: number };
  outlets: readonly BoundaryModel[];
  /** How to read the boundary models' variables, in place of the units that they declare. */
  units?: { pressure?: 'mmHg' | 'Pa' | 'kPa'; flow?: 'ml/s' | 'l/min' | 'm3/s' };
  /** In kg/m³. */
  density?: number;
  /** In Pa·s. */
  viscosity?: number;
  /** The longest distance between the points of the grid, in mm. */
  spacing?: number;
  /** Of the iteration with the boundary models, relative to the pressure. */
  tolerance?: number;
  /** The default is as many as it takes to become periodic. */
  beats?: number;
  frames?: number;
}

export type FieldProblem = MonodomainProblem | ElasticityProblem | ArteriesProblem;

const LIST_OF = { monodomain: 'cells', elasticity: 'materials', arteries: 'outlets' } as const;

/** The problem with every use of a model changed. */
export function mapModels<Problem extends FieldProblem>(
  problem: Problem,
  change: (use: ModelUse) => ModelUse,
): Problem {
  const list = LIST_OF[problem.kind];
  const { [list]: uses, inlet } = problem as unknown as Record<string, unknown>;
  // It may be called before the problem has been checked.
  const changed = (use: unknown): unknown => (typeof use === 'object' && use !== null ? change(use) : use);
  return {
    ...problem,
    ...(Array.isArray(uses) && { [list]: uses.map(changed) }),
    ...(inlet !== undefined && { inlet: changed(inlet) }),
  };
}
