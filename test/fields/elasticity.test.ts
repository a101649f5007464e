import { expect, test } from 'vitest';
import { solve } from '../../kernel-helpers/lib/index.js';
import { single } from '../support/cellml';
import { cube, largestError, part } from '../support/fields';
import { modelFile } from '../support/files';

/** The force on a unit area at rest, from the energy's slopes in the two invariants. */
const uniaxial = (stretch, first, second) => 2 * (stretch - stretch ** -2) * (first + second / stretch);

test.each([0.8, 1, 1.4, 3])('a stretch of %d between sliding faces gives the closed form', async (stretch) => {
  const solution = await solve(cube(stretch));
  expect(solution.phenotypes['forceZ@1']).toBeCloseTo(uniaxial(stretch, 2, 6), 8);
  expect(solution.phenotypes['forceZ@0']).toBeCloseTo(-uniaxial(stretch, 2, 6), 8);
  expect(solution.phenotypes.volume).toBeCloseTo(1, 10);
  const X = solution.column('X');
  // Nothing holds it sideways, and it stays where it was.
  expect(largestError(solution.column('x'), (node) => 0.5 + (X[node] - 0.5) / Math.sqrt(stretch))).toBeLessThan(1e-5);
  expect(largestError(solution.column(stretch > 1 ? 'strain1' : 'strain3'), () => (stretch ** 2 - 1) / 2)).toBeLessThan(
    1e-8,
  );
});

test('swapping the file swaps the material', async () => {
  const { phenotypes } = await solve(cube(1.4, { materials: [{ model: part('demiray_1972') }] }));
  expect(phenotypes['forceZ@1']).toBeCloseTo(uniaxial(1.4, 8 * Math.exp(2 * (1.4 ** 2 + 2 / 1.4 - 3)), 0), 7);
});

test('a parameter may vary in space, and an element may have its own law', async () => {
  const graded = await solve(
    cube(1.2, { materials: [{ model: part('mooney_rivlin'), set: { 'law/c1': '2 + 4 * y' } }] }),
  );
  expect(graded.phenotypes['forceZ@1']).toBeCloseTo(uniaxial(1.2, 4, 6), 7);
  // With b = 0, Demiray's law is Mooney and Rivlin's with c1 = a / 2 and c2 = 0.
  const materials = [
    { model: part('mooney_rivlin'), set: { 'law/c1': 5, 'law/c2': 0 } },
    { model: part('demiray_1972'), where: [2], set: { 'law/a': 10, 'law/b': 0 } },
  ];
  expect((await solve(cube(1.2, { materials }))).phenotypes['forceZ@1']).toBeCloseTo(uniaxial(1.2, 5, 0), 7);
});

test('simple shear gives the closed form, which takes the off-diagonal terms', async () => {
  const displacements = [
    { where: 'z == 1', x: 0.6, y: 0, z: 0 },
    { where: 'z == 0', x: 0, y: 0, z: 0 },
    { where: 'x == 0 || x == 1', x: '0.6 * z', z: 0 },
  ];
  const solution = await solve(cube(1, { displacements }));
  const [X, Z] = [solution.column('X'), solution.column('Z')];
  expect(largestError(solution.column('x'), (node) => X[node] + 0.6 * Z[node])).toBeLessThan(1e-8);
  expect(solution.phenotypes['forceX@0']).toBeCloseTo(2 * (2 + 6) * 0.6, 7);
});

test('a body that is held all round cannot be made to swell, however little', async () => {
  const displacements = [{ where: 'x % 1 == 0 || y % 1 == 0 || z % 1 == 0', x: 0, y: 0, z: '0.01 * z' }];
  await expect(solve(cube(1, { displacements }))).rejects.toThrow(
    /element \d near .* (cannot keep its volume|does not come to rest|is inverted)/,
  );
});

test('what cannot be solved names the load and the element', async () => {
  await expect(solve(cube(-0.5))).rejects.toThrow(
    /diverges beyond [\d.]+% of the load: element \d near \(.*\) (is inverted|does not come to rest)/,
  );
  await expect(
    solve(
      cube(1.1, {
        displacements: [
          { where: 'z == 0', z: 0 },
          { where: 'x == 0', z: 1 },
        ],
      }),
    ),
  ).rejects.toThrow(/displacements\[1\].z: an earlier entry moves node 1 at/);
  await expect(solve(cube(1.1, { materials: [{ model: modelFile(single('a=1')) }] }))).rejects.toThrow(
    /materials\[0\]: the model has no variable E11. List/,
  );
});
