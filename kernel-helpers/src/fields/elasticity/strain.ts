import { nodesOf, type Mesh } from '../mesh/mesh';
import { basisAt, digitsOf, gradientOf, spatialSlopes, type Basis } from '../mesh/quadrature';
import { principal, product, tensor, transpose, type Tensor } from '../tensor';

/** E = (FᵀF − I) / 2. */
export function greenStrain(deformation: Tensor): number[] {
  const stretch = product(transpose(deformation), deformation);
  return tensor((i, j) => (stretch[3 * i + j] - Number(i === j)) / 2);
}

/** F at a place in an element, given the nodes' present positions. */
export function deformationAt(mesh: Mesh, element: number, basis: Basis, positions: ArrayLike<number>): number[] {
  const [nodes, slopes] = [nodesOf(mesh, element), new Float64Array(81)];
  spatialSlopes(mesh, nodes, basis, slopes);
  return gradientOf(positions, nodes, slopes);
}

/** The three principal Green strains at the nodes, largest first, each the mean over the node's elements. */
export function principalStrains(mesh: Mesh, positions: ArrayLike<number>): Float64Array[] {
  const bases = Array.from({ length: 27 }, (_, a) =>
    basisAt(
      2,
      digitsOf(a, 3, 3).map((at) => at / 2),
    ),
  );
  const [counts, ...sums] = [0, 1, 2, 3].map(() => new Float64Array(mesh.nodes.length));
  mesh.elements.forEach((_, element) =>
    nodesOf(mesh, element).forEach((node, a) => {
      const strain = greenStrain(deformationAt(mesh, element, bases[a], positions));
      // An element may be collapsed at a node.
      if (!strain.every(Number.isFinite)) return;
      principal(strain).forEach(({ value }, k) => (sums[k][node] += value));
      counts[node]++;
    }),
  );
  return sums.map((sum) => sum.map((value, node) => value / counts[node]));
}
