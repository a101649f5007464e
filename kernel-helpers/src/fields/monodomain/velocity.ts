import { nodesOf, type Mesh } from '../mesh/mesh';
import { basisAt, spatialSlopes } from '../mesh/quadrature';

/**
 * The median over the elements of 1/|∇T|, where T is the time of activation (Bayly et al., IEEE Trans Biomed Eng 45,
 * 1998). Elements with a node that was stimulated or never reached are left out; with none left, it is NaN.
 */
export function conductionVelocity(mesh: Mesh, activation: Float64Array, stimulated: ReadonlySet<number>): number {
  const [centre, slopes] = [basisAt(1, [0.5, 0.5]), new Float64Array(12)];
  const speeds = mesh.elements.flatMap((_, element) => {
    const nodes = nodesOf(mesh, element);
    if (nodes.some((node) => stimulated.has(node) || Number.isNaN(activation[node]))) return [];
    spatialSlopes(mesh, nodes, centre, slopes);
    const [x, y] = [0, 1].map((axis) =>
      nodes.reduce((sum, node, a) => sum + activation[node] * slopes[3 * a + axis], 0),
    );
    return 1 / Math.sqrt(x * x + y * y);
  });
  const sorted = Float64Array.from(speeds).sort();
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return Number.isFinite(median) ? median : NaN;
}
