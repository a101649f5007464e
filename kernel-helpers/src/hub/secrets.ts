import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** OWASP's second choice of costs for scrypt, which needs 64 MB. */
const COST = { N: 2 ** 16, r: 8, p: 2 };
const KEY_BYTES = 32;

export const randomKey = (bytes = 24): string => randomBytes(bytes).toString('hex');

/** Takes the same time wherever the two differ. */
export function isSameSecret(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}

function derive(password: string, salt: string, { N, r, p }: typeof COST): Promise<string> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, KEY_BYTES, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
      error ? reject(error) : resolve(['scrypt', N, r, p, salt, key.toString('hex')].join('$')),
    ),
  );
}

export const hashPassword = (password: string): Promise<string> => derive(password, randomKey(16), COST);

/** With no hash it takes as long, so that the time does not tell whether an account exists. */
export async function matchesPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  if (!hash) return hashPassword(password).then(() => false);
  const [, N, r, p, salt] = hash.split('$');
  return isSameSecret(await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) }), hash);
}
