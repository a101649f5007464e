import { createHmac } from 'node:crypto';
import type { Call } from '../api';
import { refuse } from '../refusal';
import { isSameSecret } from '../secrets';

const LIFE_SECONDS = 900;

/** URLs that let their holder do one thing for a while. The parameters have S3's names, which synapseclient reads. */
export class SignedUrls {
  constructor(private readonly key: string) {}

  /** `subject` says what is allowed, such as `GET 17`. */
  query(subject: string): string {
    const date = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    return `X-Amz-Date=${date}&X-Amz-Expires=${LIFE_SECONDS}&X-Amz-Signature=${this.signature(subject, date, String(LIFE_SECONDS))}`;
  }

  check(subject: string, query: Call['query']): void {
    const { 'X-Amz-Date': date = '', 'X-Amz-Expires': seconds = '', 'X-Amz-Signature': signature = '' } = query;
    if (!isSameSecret(signature, this.signature(subject, date, seconds)))
      refuse(403, 'This URL is not signed for that. Ask for a new one.');
    const signedOn = Date.parse(date.replace(/^(....)(..)(.....)(..)/, '$1-$2-$3:$4:'));
    if (!(Date.now() <= signedOn + 1000 * Number(seconds))) refuse(403, 'Request has expired. Ask for a new URL.');
  }

  private signature(...parts: string[]): string {
    return createHmac('sha256', this.key).update(JSON.stringify(parts)).digest('hex');
  }
}
