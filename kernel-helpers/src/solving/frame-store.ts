import { createHash, randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PhysiobookError } from '../errors';
import { userCacheFolder } from '../files/folders';
import { reasonFor } from '../files/local-files';

/** Frames beyond this many bytes go to disk. */
const MOST_HELD_BYTES = 16 * 2 ** 20;

const closer = new FinalizationRegistry(closeSync);

/** A run's frames, each a list of values for every node. */
export class FrameStore {
  readonly times: number[] = [];
  private readonly held: Float64Array[] = [];
  private readonly hash = createHash('sha256');
  private descriptor: number | undefined;

  constructor(
    private readonly quantities: number,
    private readonly nodes: number,
  ) {}

  /** Of every frame's bits, so that a reproduction can be compared without storing them. */
  get sha256(): string {
    return this.hash.copy().digest('hex');
  }

  add(time: number, frame: readonly Float64Array[]): void {
    this.times.push(time);
    for (const given of frame) {
      // The sign and payload of a computed NaN differ between processors.
      const values = Float64Array.from(given);
      for (let node = 0; node < values.length; node++) if (Number.isNaN(values[node])) values[node] = NaN;
      this.hash.update(values);
      if ((this.held.length + 1) * values.byteLength <= MOST_HELD_BYTES) this.held.push(values);
      else this.spill(values);
    }
  }

  /** The values of `count` nodes from `first`. */
  read(frame: number, quantity: number, first = 0, count = this.nodes): Float64Array {
    const index = frame * this.quantities + quantity;
    if (index < this.held.length) return this.held[index].slice(first, first + count);
    const values = new Float64Array(count);
    readSync(
      this.descriptor as number,
      values,
      0,
      values.byteLength,
      8 * ((index - this.held.length) * this.nodes + first),
    );
    return values;
  }

  private spill(values: Float64Array): void {
    // The temporary folder is often in memory.
    const folder = userCacheFolder();
    try {
      if (this.descriptor === undefined) {
        const path = join(folder, `frames-${randomUUID()}`);
        mkdirSync(folder, { recursive: true });
        closer.register(this, (this.descriptor = openSync(path, 'wx+', 0o600)));
        // Without a name, the file lasts only as long as it is open.
        rmSync(path);
      }
      writeFileSync(this.descriptor, values);
    } catch (error) {
      throw new PhysiobookError(`Cannot keep the frames in ${folder}: ${reasonFor(error)} Or ask for fewer "frames".`);
    }
  }
}
