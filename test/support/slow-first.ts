import { BaseSequencer } from 'vitest/node';

const SLOW = /(notebook.kernel|study.large)\.test\.ts$/;

/** With no timings from an earlier run, Vitest starts short files last, and these would then run alone. */
export default class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
