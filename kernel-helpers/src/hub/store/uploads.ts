import { createReadStream, existsSync, readdirSync, rmSync, statfsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { UploadStatus } from '../../synapse/protocol';
import type { DataFolder } from '../data-folder';
import { isoTime } from '../database';
import { putInPlace, writeDraft } from '../durable';
import { refuse } from '../refusal';
import { randomKey } from '../secrets';
import { contentPath } from './handles';

const KEPT_MS = 30 * 24 * 3_600_000;

export interface UploadRequest {
  fileName: string;
  contentType: string;
  size: number;
  partSize: number;
  md5: string;
}

export interface Upload extends UploadRequest {
  id: number;
  startedBy: number;
  startedOn: number;
  handle: number | null;
}

export const partCount = ({ size, partSize }: UploadRequest): number => Math.max(1, Math.ceil(size / partSize));

/** Multipart uploads. A part's file is named by its MD5, so a row never stands for other bytes than it was made for. */
export class Uploads {
  private readonly joining = new Map<number, Promise<void>>();

  constructor(private readonly data: DataFolder) {}

  find(id: number): Upload {
    return (
      this.data.db.get('SELECT * FROM uploads WHERE id = ?', id) ??
      refuse(404, `There is no upload ${id}. Start it again.`)
    );
  }

  /** The same request by the same user finds the same upload. */
  start(startedBy: number, request: UploadRequest, isRestart: boolean): Upload {
    const { db, root } = this.data;
    const { md5, fileName, contentType, size, partSize } = request;
    const same =
      'uploads WHERE startedBy = ? AND md5 = ? AND fileName = ? AND contentType = ? AND size = ? AND partSize = ?';
    const values = [startedBy, md5, fileName, contentType, size, partSize];
    if (isRestart) db.run(`DELETE FROM ${same}`, ...values);
    const earlier = db.get<Upload>(`SELECT * FROM ${same}`, ...values);
    if (earlier) return earlier;
    const { bavail, bsize } = statfsSync(root);
    // The parts and the whole are there at once for a moment.
    if (2 * size > bavail * bsize) refuse(507, `The hub's disk has no room for ${fileName}. Tell its administrator.`);
    return this.find(db.insert('uploads', { startedBy, startedOn: Date.now(), ...request }));
  }

  status(upload: Upload): UploadStatus & Record<string, unknown> {
    const { id, handle, startedBy, startedOn } = upload;
    const parts = this.parts(id);
    return {
      uploadId: String(id),
      startedBy: String(startedBy),
      startedOn: isoTime(startedOn),
      state: handle === null ? 'UPLOADING' : 'COMPLETED',
      partsState: Array.from({ length: partCount(upload) }, (_, i) =>
        handle !== null || parts.has(i + 1) ? '1' : '0',
      ).join(''),
      resultFileHandleId: handle?.toString(),
    };
  }

  checkPart(upload: Upload, number: number): void {
    if (number < 1 || number > partCount(upload))
      refuse(400, `This upload has parts 1 to ${partCount(upload)}, and no part ${number}.`);
  }

  /** Gives the part's MD5. */
  async receive(upload: Upload, number: number, chunks: AsyncIterable<Uint8Array>): Promise<string> {
    const expected = Math.min(upload.partSize, upload.size - (number - 1) * upload.partSize);
    return this.withDraft(async (draft) => {
      const { size, md5 } = await writeDraft(draft, chunks, expected);
      if (size !== expected) refuse(400, `Part ${number} has ${size} bytes, and should have ${expected}.`);
      await putInPlace(draft, this.partPath(upload.id, number, md5));
      return md5;
    });
  }

  /** Whether a part with this MD5 has arrived, and so now counts. */
  add({ id, handle }: Upload, number: number, md5: string): boolean {
    if (handle !== null) return true;
    if (!existsSync(this.partPath(id, number, md5))) return false;
    this.data.db.run('INSERT OR REPLACE INTO parts VALUES (?, ?, ?)', id, number, md5);
    return true;
  }

  async complete(upload: Upload): Promise<Upload> {
    const { id } = upload;
    if (upload.handle === null && !this.joining.has(id))
      this.joining.set(
        id,
        this.join(upload).finally(() => this.joining.delete(id)),
      );
    await this.joining.get(id);
    return this.find(id);
  }

  /** Removes what killed requests and abandoned uploads have left, and forgets parts that a backup did not keep. */
  tidy(): void {
    const { db } = this.data;
    db.run('DELETE FROM uploads WHERE handle IS NULL AND startedOn < ?', Date.now() - KEPT_MS);
    const open = new Set(db.column<number>('SELECT id FROM uploads WHERE handle IS NULL').map(String));
    for (const name of readdirSync(this.data.path('uploads')))
      if (!open.delete(name) && /^(\d+|draft-\w+)$/.test(name))
        rmSync(this.data.path('uploads', name), { recursive: true });
    for (const id of open) db.run('DELETE FROM parts WHERE upload = ?', Number(id));
  }

  private async join(upload: Upload): Promise<void> {
    const { db } = this.data;
    const { id, startedBy, fileName, contentType } = upload;
    const missing = this.status(upload).partsState.indexOf('0') + 1;
    if (missing > 0) refuse(400, `Part ${missing} of ${fileName} has not been added. Upload it first.`);
    const paths = [...this.parts(id)].map(([number, md5]) => this.partPath(id, number, md5));
    async function* whole(): AsyncGenerator<Uint8Array> {
      for (const path of paths) yield* createReadStream(path, { highWaterMark: 2 ** 20 });
    }
    const isIntact = await this.withDraft(async (draft) => {
      const digest = await writeDraft(draft, whole(), upload.size);
      if (digest.md5 === upload.md5) await putInPlace(draft, contentPath(this.data, digest.sha256));
      return db.transaction(() => {
        db.run('DELETE FROM parts WHERE upload = ?', id);
        if (digest.md5 !== upload.md5) return false;
        const handle = db.insert('handles', {
          createdBy: startedBy,
          createdOn: Date.now(),
          fileName,
          contentType,
          ...digest,
        });
        db.update('uploads', { id }, { handle });
        return true;
      });
    });
    await rm(this.data.path('uploads', String(id)), { recursive: true, force: true });
    if (!isIntact)
      refuse(
        400,
        `${fileName} does not have the MD5 that was announced; it may have changed on the way. Upload it again.`,
      );
  }

  private parts(upload: number): Map<number, string> {
    const rows = this.data.db.all<{ number: number; md5: string }>(
      'SELECT * FROM parts WHERE upload = ? ORDER BY number',
      upload,
    );
    return new Map(rows.map(({ number, md5 }) => [number, md5]));
  }

  private partPath(upload: number, number: number, md5: string): string {
    return this.data.path('uploads', String(upload), `${number}-${md5}`);
  }

  private async withDraft<T>(use: (draft: string) => Promise<T>): Promise<T> {
    const draft = this.data.path('uploads', `draft-${randomKey(8)}`);
    return use(draft).finally(() => rm(draft, { force: true }));
  }
}
