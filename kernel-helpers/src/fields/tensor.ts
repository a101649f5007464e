// Matrices of three by three, row by row.
export type Tensor = readonly number[];

export const tensor = (entry: (row: number, column: number) => number): number[] =>
  [0, 1, 2, 3, 4, 5, 6, 7, 8].map((at) => entry(Math.floor(at / 3), at % 3));

export const determinant = (m: Tensor): number =>
  m[0] * (m[4] * m[8] - m[5] * m[7]) + m[1] * (m[5] * m[6] - m[3] * m[8]) + m[2] * (m[3] * m[7] - m[4] * m[6]);

export function inverse(m: Tensor): number[] {
  const size = determinant(m);
  return [
    (m[4] * m[8] - m[5] * m[7]) / size,
    (m[2] * m[7] - m[1] * m[8]) / size,
    (m[1] * m[5] - m[2] * m[4]) / size,
    (m[5] * m[6] - m[3] * m[8]) / size,
    (m[0] * m[8] - m[2] * m[6]) / size,
    (m[2] * m[3] - m[0] * m[5]) / size,
    (m[3] * m[7] - m[4] * m[6]) / size,
    (m[1] * m[6] - m[0] * m[7]) / size,
    (m[0] * m[4] - m[1] * m[3]) / size,
  ];
}

export const product = (a: Tensor, b: Tensor): number[] =>
  tensor((i, j) => a[3 * i] * b[j] + a[3 * i + 1] * b[3 + j] + a[3 * i + 2] * b[6 + j]);

export const transpose = (m: Tensor): number[] => tensor((i, j) => m[3 * j + i]);

/** A symmetric matrix's eigenvalues, largest first, by Jacobi's rotations (Golub and Van Loan, "Matrix Computations", 8.5). */
export function principal(symmetric: Tensor): { value: number; direction: number[] }[] {
  const identity = (): number[] => tensor((i, j) => Number(i === j));
  let [m, vectors] = [symmetric, identity()];
  for (let turn = 0; turn < 18; turn++) {
    const [p, q] = [turn % 3, (turn + 1) % 3];
    if (Math.abs(m[3 * p + q]) <= 1e-15 * (Math.abs(m[4 * p]) + Math.abs(m[4 * q]))) continue;
    const ratio = (m[4 * q] - m[4 * p]) / (2 * m[3 * p + q]);
    const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
    const rotation = identity();
    rotation[4 * p] = rotation[4 * q] = 1 / Math.sqrt(1 + tangent * tangent);
    rotation[3 * q + p] = -(rotation[3 * p + q] = tangent * rotation[4 * p]);
    [m, vectors] = [product(transpose(rotation), product(m, rotation)), product(vectors, rotation)];
  }
  return [0, 1, 2]
    .map((k) => ({ value: m[4 * k], direction: [vectors[k], vectors[3 + k], vectors[6 + k]] }))
    .sort((a, b) => b.value - a.value);
}
