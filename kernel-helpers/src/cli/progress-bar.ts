import { describeProgress, throttled, type StudyProgress } from '../progress';

const BAR_WIDTH = 20;

/** On a terminal, one line that is redrawn; in a log, a line now and then. `end` leaves the cursor on a new line. */
export function progressBar(describe = describeProgress): {
  update: (progress: StudyProgress) => void;
  end: () => void;
} {
  const { stderr } = process;
  let isMidLine = false;
  const update = throttled(stderr.isTTY ? 300 : 2000, stderr.isTTY ? 100 : 10_000, (progress) => {
    const filled = Math.floor((BAR_WIDTH * progress.done) / progress.total);
    const line = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}] ${describe(progress)}`;
    isMidLine = stderr.isTTY;
    stderr.write(stderr.isTTY ? `\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  });
  return {
    update,
    end() {
      if (isMidLine) stderr.write('\n');
      isMidLine = false;
    },
  };
}
