import { PhysiobookError } from '../errors';
import { suggestNearest } from '../nearest';
import { LIMITS } from './limits';

/** One finding about a model file. Lines and columns count from 1. */
export interface Issue {
  file: string;
  line: number;
  column: number;
  severity: 'error' | 'warning';
  /** The section of the specification, such as `CellML 1.1 3.4.6.4`, or a topic such as `units`. */
  rule: string;
  /** What is wrong, and what to do about it. */
  message: string;
}

/** A model that cannot be run. `issues` holds every fault that stops it. */
export class ModelError extends PhysiobookError {
  override name = 'ModelError';

  constructor(readonly issues: readonly Issue[]) {
    const shown = issues.slice(0, 10).map(formatIssue);
    if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
    super(shown.join('\n'));
  }
}

export function formatIssue({ file, line, column, severity, rule, message }: Issue): string {
  return `${file}:${line}:${column}: ${severity}: ${message} [${rule}]`;
}

/** The text of one file. */
export class SourceFile {
  private lineStarts: number[] | undefined;

  constructor(
    readonly location: string,
    readonly text: string,
  ) {}

  locate(offset: number): { line: number; column: number } {
    const starts = (this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }
}

export interface Place {
  source: SourceFile;
  offset: number;
}

function issueAt(place: Place, severity: Issue['severity'], rule: string, message: string): Issue {
  return { file: place.source.location, ...place.source.locate(place.offset), severity, rule, message };
}

/** An error for a fault after which reading cannot go on. */
export function fatalError(place: Place, rule: string, message: string): ModelError {
  return new ModelError([issueAt(place, 'error', rule, message)]);
}

const MOST_COMPARISONS = 500_000;

/** Collects findings. Checking and running weigh each one separately, hence four ways to report. */
export class Findings {
  private readonly found = new Map<string, { issue: Issue; blocksRun: boolean }>();
  private hasError = false;
  private comparisons = 0;
  /** Whether anything so far stops the model from running. */
  blocked = false;

  /** Breaks the specification, and leaves the model's meaning in doubt. */
  invalid(place: Place, rule: string, message: string): void {
    this.add(issueAt(place, 'error', rule, message), true);
  }

  /** Breaks the specification, but the meaning is plain. */
  harmless(place: Place, rule: string, message: string): void {
    this.add(issueAt(place, 'error', rule, message), false);
  }

  /** Valid CellML that cannot be run. */
  unrunnable(place: Place, rule: string, message: string): void {
    this.add(issueAt(place, 'warning', rule, message), true);
  }

  /** Valid and runnable, but worth a look. */
  doubtful(place: Place, rule: string, message: string): void {
    this.add(issueAt(place, 'warning', rule, message), false);
  }

  /** Offers the names nearest to a wrong one. With thousands of both, that would take hours, so only the first get it. */
  suggest(wrong: string, known: ReadonlyMap<string, unknown>): string {
    return (this.comparisons += known.size) > MOST_COMPARISONS ? '' : suggestNearest(wrong, known.keys());
  }

  /** Records a thrown `ModelError`, and throws anything else on. */
  absorb(error: unknown): void {
    if (!(error instanceof ModelError)) throw error;
    for (const issue of error.issues) this.add(issue, true);
  }

  /** Errors are what breaks the specification. */
  forChecking(): Issue[] {
    return this.inOrder().map(({ issue }) => issue);
  }

  /** Errors are what stops a run. */
  forRunning(): Issue[] {
    return this.inOrder().map(({ issue, blocksRun }) => ({ ...issue, severity: blocksRun ? 'error' : 'warning' }));
  }

  private add(issue: Issue, blocksRun: boolean): void {
    const decidesOutcome = (blocksRun && !this.blocked) || (issue.severity === 'error' && !this.hasError);
    this.blocked ||= blocksRun;
    this.hasError ||= issue.severity === 'error';
    // The key drops the repeats that come from importing a component twice.
    if (this.found.size < LIMITS.issues || decidesOutcome) this.found.set(formatIssue(issue), { issue, blocksRun });
  }

  private inOrder(): { issue: Issue; blocksRun: boolean }[] {
    const found = [...this.found.values()];
    const files = [...new Set(found.map(({ issue }) => issue.file))];
    return found.sort(
      ({ issue: a }, { issue: b }) =>
        files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
    );
  }
}
