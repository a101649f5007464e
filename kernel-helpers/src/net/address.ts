import { PhysiobookError } from '../errors';
import { EMBEDDED_ORIGIN } from './embedded';

export const EMBEDDED = 'embedded';

/** A server's root in one spelling, without a closing slash. `known` lists the names that could stand for one. */
export function rootAddress(given: string, known: string): string {
  if (given === EMBEDDED) return EMBEDDED_ORIGIN;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url?.username || url?.password)
    throw new PhysiobookError('An address must not hold a name or a password. Leave them out, and sign in.');
  if (!url || !/^https?:$/.test(url.protocol))
    throw new PhysiobookError(`"${given}" names no server. Give ${EMBEDDED}, ${known}, or an address with https://.`);
  return url.origin + url.pathname.replace(/\/+$/, '');
}
