import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import SlowFirst from './test/support/slow-first';

// Tests load the built library as Node does, so that worker threads and the kernel run the same code.
const shared = {
  server: { deps: { external: [/kernel-helpers[\\/]lib/] } },
  setupFiles: ['test/support/isolate.ts'],
  testTimeout: 120_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    reporters: ['default', './test/support/closing-line.ts'],
    sequence: { sequencer: SlowFirst },
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        test: {
          ...shared,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**', 'test/install/**', 'test/limits/**', 'test/reference/**', 'test/system/**'],
          globalSetup: ['test/support/install.ts'],
        },
      },
      {
        test: {
          ...shared,
          name: 'reference',
          include: ['test/reference/**/*.test.ts'],
          globalSetup: ['test/support/install.ts'],
        },
      },
      {
        test: {
          ...shared,
          name: 'browser',
          include: ['test/browser/**/*.test.ts'],
          globalSetup: ['test/support/install-browser.ts'],
        },
      },
      {
        test: {
          ...shared,
          name: 'install',
          include: ['test/install/**/*.test.ts'],
          globalSetup: ['test/support/install-browser.ts'],
          // These wait for npm and pip.
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      { test: { ...shared, name: 'limits', include: ['test/limits/**/*.test.ts'], testTimeout: 300_000 } },
      { test: { ...shared, name: 'system', include: ['test/system/**/*.test.ts'] } },
    ],
  },
});
