import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { throttled, type StudyProgress } from '../progress';
import { escapeHtml } from '../views/table';
import { cellDisplay, type Display } from './display';

interface Watchable {
  signal?: AbortSignal;
  onProgress?: (progress: StudyProgress) => void;
}
type Describe = (progress: StudyProgress) => string;

function progressBar(display: Display, describe: Describe): (progress: StudyProgress) => void {
  const id = randomUUID();
  return throttled(300, 200, (progress, isFirst) => {
    const text = describe(progress);
    const html = `<label><progress max="${progress.total}" value="${progress.done}"></progress> ${escapeHtml(text)}</label>`;
    display({ 'text/html': html, 'text/plain': text }, id, !isFirst);
  });
}

/** In a notebook, long work shows its progress, and the kernel's interrupt stops it. */
export async function watched<Options extends Watchable, Result>(
  options: Options,
  describe: Describe,
  work: (options: Options) => Promise<Result>,
): Promise<Result> {
  const display = cellDisplay();
  if (!display) return work(options);
  const interrupt = new AbortController();
  const stop = (): void => interrupt.abort();
  // A listener that is added while the cell's first stretch still runs makes an interrupt kill the kernel.
  await setTimeout(0);
  process.on('SIGINT', stop);
  options.signal?.addEventListener('abort', stop);
  if (options.signal?.aborted) stop();
  try {
    return await work({ onProgress: progressBar(display, describe), ...options, signal: interrupt.signal });
  } finally {
    process.off('SIGINT', stop);
    options.signal?.removeEventListener('abort', stop);
  }
}
