import { workerData } from 'node:worker_threads';
import { CoupledModels } from '../fields/coupling/coupled-models';
import { Signal, waitWhile, type CellWork } from './threaded-cells';

const { placements, fields, signals, order } = workerData as CellWork;

function report(): void {
  Atomics.add(signals, Signal.Finished, 1);
  Atomics.notify(signals, Signal.Finished);
}

try {
  const models = new CoupledModels(placements, fields);
  for (let turn = 0; ; turn = (turn + 1) | 0) {
    report();
    while (Atomics.load(signals, Signal.Turn) === turn) waitWhile(signals, Signal.Turn, turn);
    if (order[2] === 0) models.evaluate(order[0]);
    else models.advance(order[0], order[1], order[2]);
  }
} catch {
  Atomics.store(signals, Signal.Failed, 1);
  report();
}
