import { PhysiobookError } from '../errors';

/** Why the hub will not do something. Any other `PhysiobookError` in a request counts as status 400. */
export class Refusal extends PhysiobookError {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function refuse(status: number, message: string): never {
  throw new Refusal(status, message);
}

export function checkEtag(what: string, current: string, given: unknown): void {
  if (typeof given !== 'string')
    refuse(400, `The etag of ${what} is missing. Fetch it, change it, and send it back whole.`);
  if (given !== current)
    refuse(412, `Someone has changed ${what} since it was fetched. Fetch it again, and repeat the change.`);
}

/** The status and the words for anything that a request throws. A fault of the hub's own is logged, and not shown. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof PhysiobookError) return new Refusal(400, error.message);
  const { code, statusCode = 500, message } = error as NodeJS.ErrnoException & { statusCode?: number };
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'SQLITE_FULL')
    return new Refusal(507, "The hub's disk is full. Tell its administrator.");
  if (code === 'ECONNRESET' || code === 'ERR_STREAM_PREMATURE_CLOSE') return new Refusal(400, 'The request broke off.');
  if (statusCode < 500) return new Refusal(statusCode, message);
  console.error(error);
  return new Refusal(500, 'The hub has failed. Its log says where.');
}
