import { PhysiobookError } from '../errors';
import { OutputFile } from '../files/output-file';
import type { ClusterOptions } from '../study/cluster/job';
import { Collector, csvHeader, csvRows } from '../study/result';
import { formatOf, openResultFile, type ResultWriter } from '../study/result-file';
import type { StudyRun } from '../study/run';
import type { Failure } from '../study/shard';
import { prepareStudy, summariserOf, type Study } from '../study/study';
import { loadStudy } from '../study/study-file';
import { usualSummaries } from '../study/summaries';
import { interruption } from './interruption';
import { checkPublishing } from './options';
import { print, printWarnings } from './output';
import { progressBar } from './progress-bar';

interface Flags {
  csv?: string;
  out?: string;
  summary?: string;
  workers?: number;
  cache: boolean;
  cluster?: string | false;
  clusterDir?: string;
  clusterArg?: string[];
  tasks?: number;
  detach?: boolean;
  cancel?: boolean;
  publish?: boolean;
  service?: string;
  project?: string;
  name?: string;
}

/** The flags overrule what the study's file says of its cluster. */
function clusterOptions(flags: Flags, study: Study): ClusterOptions | false {
  const { clusterDir, clusterArg, tasks, detach, cancel, cache } = flags;
  const own = typeof study.cluster === 'string' ? { scheduler: study.cluster } : study.cluster;
  const scheduler = flags.cluster ?? own?.scheduler;
  if (!cache && (detach || cancel))
    throw new PhysiobookError('A job is found again through the cache. Leave out --no-cache.');
  if (scheduler)
    return {
      scheduler,
      folder: clusterDir ?? own?.folder,
      tasks: tasks ?? own?.tasks,
      arguments: clusterArg ?? (scheduler === own?.scheduler ? own.arguments : undefined),
    };
  if ((clusterDir ?? clusterArg ?? tasks ?? detach ?? cancel) === undefined) return false;
  throw new PhysiobookError(
    '--cluster-dir, --cluster-arg, --tasks, --detach and --cancel are for a cluster. Add --cluster slurm or --cluster pbs.',
  );
}

export async function studyCommand(path: string, flags: Flags): Promise<void> {
  const { publish, service, project, name } = flags;
  checkPublishing(flags);
  if (publish && (flags.detach || flags.cancel))
    throw new PhysiobookError('--publish needs the results. Leave out --detach and --cancel.');
  const study = await loadStudy(path, { service });
  const cluster = clusterOptions(flags, study);
  printWarnings(study.model);
  const signal = interruption();
  const toTerminal = process.stdout.isTTY && printsCsv(flags);
  const bar = toTerminal && !cluster ? undefined : progressBar();
  const run = prepareStudy(study, {
    workers: flags.workers,
    cache: flags.cache,
    cluster,
    signal,
    onProgress: bar?.update,
  });
  if (flags.cancel) {
    const job = await run.clusterJob().cancel();
    console.error(
      job ? `Job ${job.id} is cancelled. What it has finished is kept.` : 'This study has no job waiting or running.',
    );
  } else if (flags.detach) {
    const job = await run.clusterJob().submit();
    console.error(
      `${job ? `Job ${job.id} has the study` : 'Nothing is left to compute'}. Run this again without --detach to get the results.`,
    );
  } else {
    const write = (published?: ResultWriter): Promise<string | undefined> =>
      writeResults(run, study, flags, () => bar?.end(), published);
    if (!publish) return void (await write());
    const { id } = await (await import('./publishing.js')).publishRun(run, { service, project, name, signal }, write);
    if (!printsCsv(flags)) console.log(id);
  }
}

const printsCsv = ({ csv, out, summary, publish }: Flags): boolean =>
  csv === '-' || (csv ?? out ?? summary ?? publish) === undefined;

/** Holds the table in memory. With no path, the text is only kept. */
function summaryWriter(path: string | undefined, run: StudyRun, study: Study): ResultWriter & { text?: string } {
  const summarise = summariserOf(study) ?? usualSummaries;
  const collector = new Collector(run.plan.columns, run.plan.individuals, run.origin);
  const file = path === undefined ? undefined : new OutputFile(path);
  return {
    add: (shard) => collector.add(shard),
    finish() {
      this.text = `${JSON.stringify(summarise(collector.finish()), null, 2)}\n`;
      file?.write(this.text);
      file?.finish();
    },
    discard: () => file?.discard(),
  };
}

/** Warns if some individuals failed. Gives the summary's text, if one was made. */
async function writeResults(
  run: StudyRun,
  study: Study,
  flags: Flags,
  onEnd: () => void,
  published?: ResultWriter,
): Promise<string | undefined> {
  const { columns, individuals } = run.plan;
  const writers = published ? [published] : [];
  let summary: ReturnType<typeof summaryWriter> | undefined;
  let failed = 0;
  let first: Failure | undefined;
  try {
    if (flags.csv !== undefined && flags.csv !== '-')
      writers.push(await openResultFile(flags.csv, 'csv', columns, run.origin));
    if (flags.out !== undefined)
      writers.push(await openResultFile(flags.out, formatOf(flags.out), columns, run.origin));
    if (flags.summary !== undefined || (published && study.summary))
      writers.push((summary = summaryWriter(flags.summary, run, study)));
    for await (const shard of run.shards()) {
      failed += shard.failures.length;
      first ??= shard.failures.at(0);
      for (const writer of writers) writer.add(shard);
      if (printsCsv(flags)) await print([shard.first === 0 ? csvHeader(columns) : '', ...csvRows(shard)]);
    }
    if (failed === individuals) throw new PhysiobookError(`Every individual failed. ${first?.reason}`);
    for (const writer of writers) writer.finish();
  } finally {
    for (const writer of writers) writer.discard();
    onEnd();
  }
  if (first) {
    console.error(
      `${failed} of ${individuals} individuals failed, and the result says why for each. The first is row ${first.individual}. ${first.reason}`,
    );
  }
  return summary?.text;
}
