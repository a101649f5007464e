import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { PhysiobookError } from '../errors';
import { removeAbandonedDrafts, temporaryPath } from './atomic-write';
import { reasonFor } from './local-files';

/** A file that is written bit by bit, and replaces the one at its path only when it is whole. */
export class OutputFile {
  /** Where it is being written. */
  readonly draft: string;
  private readonly target: string;
  private descriptor: number | undefined;

  /** Opens it at once, so that a wrong path shows before any work is done. */
  constructor(private readonly path: string) {
    const existing = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    this.target = existing?.isFile() ? realpathSync(path) : path;
    // A pipe or a device such as /dev/stdout must not be replaced.
    this.draft = existing && !existing.isFile() ? path : temporaryPath(this.target);
    if (this.draft !== this.target) this.attempt(() => removeAbandonedDrafts(this.target));
    this.descriptor = this.attempt(() => openSync(this.draft, 'w'));
  }

  write(data: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.descriptor as number, data));
  }

  finish(): void {
    this.attempt(() => {
      this.close();
      if (this.draft !== this.target) renameSync(this.draft, this.target);
    });
  }

  /** Removes an unfinished file. After `finish` it does nothing. */
  discard(): void {
    this.close();
    if (this.draft !== this.target) rmSync(this.draft, { force: true });
  }

  attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new PhysiobookError(`Cannot write ${this.path}: ${reasonFor(error)}`);
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
