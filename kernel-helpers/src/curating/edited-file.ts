import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { Graph } from '../curation/rdf/graph';
import { PhysiobookError } from '../errors';
import { temporaryPath } from '../files/atomic-write';
import { readUserFile, reasonFor } from '../files/local-files';

/** An XML file whose statements are being changed. Nothing reaches the disk before `save`. */
export class EditedFile {
  /** @internal */
  protected graph: Graph;
  private saved: Uint8Array;

  /** @internal */
  constructor(
    readonly path: string,
    read: (bytes: Uint8Array) => Graph,
  ) {
    this.saved = readUserFile(path);
    this.graph = read(this.saved);
  }

  /** Replaces the file at once, unless someone else has changed it since it was read. With no change it writes nothing. */
  save(): void {
    const bytes = Buffer.from(this.graph.file.bytes());
    if (bytes.equals(this.saved)) return;
    let draft: string | undefined;
    try {
      const target = realpathSync(this.path);
      accessSync(target, constants.W_OK);
      writeFileSync((draft = temporaryPath(target)), bytes, { flush: true, mode: 0o600 });
      chmodSync(draft, statSync(target).mode);
      if (!Buffer.from(readUserFile(target)).equals(this.saved))
        throw new Error('it has changed on disk since it was read. Open it again, and repeat the change.');
      renameSync(draft, target);
      this.saved = bytes;
    } catch (error) {
      throw new PhysiobookError(`Cannot save ${this.path}: ${reasonFor(error)}`);
    } finally {
      if (draft) rmSync(draft, { force: true });
    }
  }

  /** @internal */
  protected change(graph: Graph): this {
    this.graph = graph;
    return this;
  }
}
