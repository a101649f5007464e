// The peer for the sheet: forward Euler in plain C, and Crank-Nicolson with a banded Cholesky factor.
import { lookUp } from '../../kernel-helpers/lib/cellml/model.js';
import { cone } from '../../kernel-helpers/lib/engine/graph/walk.js';
import { pointSystem } from '../../kernel-helpers/lib/fields/coupling/point-system.js';

/** In the order of the engine's operations, from Add on. */
const IN_C =
  'A+B A-B A*B A/B fmin(A,B) fmax(A,B) pow(A,B) log(A)/log(B) -A fabs(A) sqrt(A) exp(A) log(A) sin(A) cos(A) atan(A) tgamma(A+1) floor(A) trunc(A) (A>0)-(A<0) A<0 A<=0 A==0 A?B:C'.split(
    ' ',
  );

/** The cell's constants are folded and its common terms shared, so the peer loses nothing to a careless translation. */
export function eulerInC(model) {
  const [V, stimulus, gNa] = ['membrane/V', 'membrane/IStim', 'fast_sodium_current/g_Na'].map(
    (id) => lookUp(model, id).quantity,
  );
  const { graph, slots, states, slotOf } = pointSystem(
    model.definition,
    new Set([stimulus, gNa]),
    new Map([[V, -92.5]]),
  );
  const named = (node) =>
    graph.op[node] === 0 ? `(${graph.constantValue(node).toExponential()})`.replace('NaN', 'NAN') : `n${node}`;
  const lines = Array.from(
    cone(
      graph,
      states.map(({ rate }) => rate),
    ),
    (node) => {
      const slot = slots.findIndex(({ input }) => input === node);
      const value =
        graph.op[node] === 1
          ? `y[${slot}]`
          : IN_C[graph.op[node] - 3].replace(/[ABC]/g, (at) => named(graph[at.toLowerCase()][node]));
      return `double n${node} = ${value};`;
    },
  );
  return `
#include <math.h>
#include <stdio.h>
#include <time.h>
enum { SIDE = 26, N = SIDE * SIDE, BAND = SIDE + 1, V = ${slotOf.get(V)} };
static double cells[N][${slots.length}], left[N][BAND + 1], right[N][9], u[N], arrival[N];
static void euler(double *y, double dt) {
${lines.join('\n')}
${states.map(({ slot, rate }) => `y[${slot}] += dt * ${named(rate)};`).join('\n')}
}
int main(void) {
  struct timespec from, to;
  clock_gettime(CLOCK_MONOTONIC, &from);
  const double h = 1. / 25, dt = 0.001, D = 0.1 / (193.6 * 0.014651), mass[2] = {h / 3, h / 6}, spread[2] = {1 / h, -1 / h};
  for (int e = 0; e < 625; e++) for (int a = 0; a < 4; a++) for (int b = 0; b < 4; b++) {
    int x = (a ^ b) & 1, y = (a ^ b) >> 1, first = e / 25 * SIDE + e % 25, i = first + a % 2 + a / 2 * SIDE, j = first + b % 2 + b / 2 * SIDE;
    double m = mass[x] * mass[y], k = D * dt / 2 * (spread[x] * mass[y] + mass[x] * spread[y]);
    if (j <= i) left[i][i - j] += m + k;
    right[i][4 + b % 2 - a % 2 + 3 * (b / 2 - a / 2)] += m - k;
  }
  for (int i = 0; i < N; i++) for (int j = i > BAND ? i - BAND : 0; j <= i; j++) {
    for (int k = i > BAND ? i - BAND : 0; k < j; k++) left[i][i - j] -= left[i][i - k] * left[j][j - k];
    left[i][i - j] = j < i ? left[i][i - j] / left[j][0] : sqrt(left[i][0]);
  }
  for (int i = 0; i < N; i++) {
    ${slots.map(({ start }, slot) => `cells[i][${slot}] = ${named(start)};`).join(' ')}
    cells[i][${slotOf.get(gNa)}] = 0.3855 * (1 + sqrt(2) * h * hypot(i % SIDE, i / SIDE));
    arrival[i] = 1.5;
  }
  for (int step = 0; step < 1500; step++) {
    for (int i = 0; i < N; i++) {
      cells[i][${slotOf.get(stimulus)}] = i < 12 && step < 100 ? 100 : 0;
      for (int k = 0; k < 5; k++) euler(cells[i], dt / 5);
    }
    for (int i = 0; i < N; i++) {
      double sum = 0;
      for (int k = 0; k < 9; k++) if (right[i][k] != 0) sum += right[i][k] * cells[i + k % 3 - 1 + (k / 3 - 1) * SIDE][V];
      for (int k = 1; k <= BAND && k <= i; k++) sum -= left[i][k] * u[i - k];
      u[i] = sum / left[i][0];
    }
    for (int i = N - 1; i >= 0; i--) {
      cells[i][V] = u[i] /= left[i][0];
      for (int k = 1; k <= BAND && k <= i; k++) u[i - k] -= left[i][k] * u[i];
      if (u[i] >= 0 && arrival[i] == 1.5) arrival[i] = (step + 1) * dt;
    }
  }
  clock_gettime(CLOCK_MONOTONIC, &to);
  printf("{\\"seconds\\": %g, \\"activation\\": [", to.tv_sec - from.tv_sec + 1e-9 * (to.tv_nsec - from.tv_nsec));
  for (int i = 0; i < N; i++) printf(i ? ",%g" : "%g", arrival[i]);
  puts("]}");
}
`;
}
