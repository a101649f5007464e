import { formatIssue } from '../cellml/issues';
import type { CheckReport } from '../cellml/read-model';
import { checkModel } from '../models/load-model';
import { counted } from '../text';
import { print } from './output';

function describe({ file, valid, issues }: CheckReport): string[] {
  const warnings = issues.filter(({ severity }) => severity === 'warning').length;
  const counts = [[issues.length - warnings, 'error'] as const, [warnings, 'warning'] as const]
    .filter(([count]) => count > 0)
    .map(([count, noun]) => `, ${counted(count, noun)}`);
  return [...issues.map(formatIssue), `${file}: ${valid ? 'valid' : 'invalid'}${counts.join('')}`].map(
    (line) => `${line}\n`,
  );
}

export async function checkCommand(files: string[], { json }: { json?: boolean }): Promise<void> {
  const reports: CheckReport[] = [];
  for (const file of files) reports.push(await checkModel(file));
  if (reports.some(({ valid }) => !valid)) process.exitCode = 1;
  await print(json ? [`${JSON.stringify(reports, null, 2)}\n`] : reports.flatMap(describe));
}
