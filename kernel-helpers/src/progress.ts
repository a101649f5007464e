export interface StudyProgress {
  /** Individuals finished so far, those from the cache included. */
  done: number;
  fromCache: number;
  total: number;
  /** At the pace so far; `undefined` until something has been computed. */
  secondsLeft: number | undefined;
  /** What a cluster is doing, if the study is on one. */
  note?: string;
}

/** Counts finished individuals, and tells a listener. */
export class ProgressCounter {
  private done = 0;
  private fromCache = 0;
  private began = performance.now();

  constructor(
    private readonly total: number,
    private readonly listener?: (progress: StudyProgress) => void,
  ) {}

  add(count: number, isFromCache: boolean, note?: string): void {
    // Reading what an earlier run left says nothing of the pace.
    if (isFromCache && this.done === this.fromCache) this.began = performance.now();
    this.done += count;
    if (isFromCache) this.fromCache += count;
    const { done, fromCache, total } = this;
    const secondsLeft =
      done > fromCache ? ((performance.now() - this.began) / 1000 / (done - fromCache)) * (total - done) : undefined;
    this.listener?.({ done, fromCache, total, secondsLeft, ...(note && { note }) });
  }

  toString(): string {
    return `${this.done} of ${this.total} individuals`;
  }
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function describeProgress({ done, fromCache, total, secondsLeft, note }: StudyProgress): string {
  const parts = [`${done.toLocaleString('en')} of ${total.toLocaleString('en')} individuals`];
  if (fromCache > 0) parts.push(`${fromCache.toLocaleString('en')} from the cache`);
  if (secondsLeft !== undefined && done < total) parts.push(`${duration(secondsLeft)} left`);
  return [...parts, ...(note && done < total ? [note] : [])].join(', ');
}

/** For progress that counts per cent. */
export const describePercent = ({ done, total, secondsLeft }: StudyProgress): string =>
  `${done}%${secondsLeft !== undefined && done < total ? `, ${duration(secondsLeft)} left` : ''}`;

/** Draws progress once a study has run for `delay` ms, at most once in `interval` ms, and at its end. */
export function throttled(
  delay: number,
  interval: number,
  draw: (progress: StudyProgress, isFirst: boolean) => void,
): (progress: StudyProgress) => void {
  let due = performance.now() + delay;
  let isFirst = true;
  return (progress) => {
    if (progress.done === progress.total ? isFirst : performance.now() < due) return;
    draw(progress, isFirst);
    isFirst = false;
    due = performance.now() + interval;
  };
}
