import { describePercent } from '../progress';
import { reproduceWith, type ReproduceOptions } from '../provenance/reproduce';
import type { Reproduction } from '../provenance/types';
import { clientFor } from '../synapse/client';
import { interruption } from './interruption';
import { print } from './output';
import { progressBar } from './progress-bar';

/** Recorded code then finds nothing by a relative path but the recorded inputs. */
function enter(folder: string): () => void {
  const before = process.cwd();
  process.chdir(folder);
  return () => process.chdir(before);
}

function describe({ id, isIdentical, differences, notes }: Reproduction): string[] {
  const verdict = isIdentical
    ? `${id} is reproduced: the bits are identical.`
    : `${id} is not reproduced. A fresh run differs:`;
  return [verdict, ...differences.map((line) => `  ${line}`), ...notes];
}

export async function reproduceCommand(
  id: string,
  { json, ...flags }: ReproduceOptions & { json?: boolean },
): Promise<void> {
  const bar = progressBar(({ done, total, ...rest }) =>
    describePercent({ ...rest, done: Math.floor((100 * done) / total), total: 100 }),
  );
  const options = { ...flags, signal: interruption(), onProgress: bar.update };
  const report = await reproduceWith(clientFor(options), id, options, enter).finally(() => bar.end());
  if (!report.isIdentical) process.exitCode = 1;
  await print((json ? [JSON.stringify(report, null, 2)] : describe(report)).map((line) => `${line}\n`));
}
