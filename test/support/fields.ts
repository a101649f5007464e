import { join } from 'node:path';
import { single } from './cellml';
import { modelFile } from './files';
import { NOTEBOOKS } from './paths';

export const part = (name) => join(NOTEBOOKS, 'models', 'parts', `${name}.cellml`);
export const largestError = (values, expected) =>
  Math.max(...Array.from(values, (value, i) => Math.abs(value - expected(i))));

/** Nagumo's cell. Its front travels at √(kD/2) (1 − 2a). */
export const NAGUMO = single('V=0 k=8 a=0.1 i_stim=0', 'd(V) = k * V * (1 - V) * (V - a) + i_stim');
export const frontSpeed = (diffusivity, k = 8) => Math.sqrt((k * diffusivity) / 2) * 0.8;

export const strip = (elements, changes = {}) => ({
  kind: 'monodomain',
  mesh: { kind: 'sheet', size: [20, 1], elements: [elements, 1] },
  cells: [{ model: modelFile(NAGUMO) }],
  conductivity: 2,
  surfaceToVolume: 4,
  capacitance: 0.5,
  stimuli: [{ where: 'x <= 2', amplitude: 2, duration: 0.5 }],
  threshold: 0.5,
  end: 12,
  ...changes,
});

/** A unit cube that is stretched along z between sliding faces. */
export const cube = (stretch, changes = {}) => ({
  kind: 'elasticity',
  mesh: { kind: 'block', size: [1, 1, 1], elements: [1, 1, 2] },
  materials: [{ model: part('mooney_rivlin') }],
  displacements: [
    { where: 'z == 0', z: 0 },
    { where: 'z == 1', z: stretch - 1 },
  ],
  ...changes,
});

export const vessel = (parent, to, radius, more = {}) => ({
  parent,
  to,
  radius,
  thickness: 1,
  elasticity: 4e5,
  ...more,
});

export const fork = (changes = {}) => ({
  kind: 'arteries',
  mesh: {
    kind: 'tree',
    vessels: [vessel(undefined, [0, 200], 10), ...[-100, 0, 100].map((x) => vessel(0, [x, 400], 5))],
  },
  inflow: { times: [0, 100, 200, 300, 400, 500, 600], flows: [0, 150, 200, 50, 0, 0, 0] },
  outlets: [{ model: part('windkessel') }],
  spacing: 25,
  ...changes,
});
