/** Text without case or accents, with a blank before each word. */
export const searchable = (...texts: string[]): string =>
  ` ${texts
    .join(' ')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()}`;

/** Tells whether searchable text has a word that starts with each of a query's. */
export function matcherFor(query: string): (words: string) => boolean {
  const wanted = [...new Set(searchable(query).split(' ').filter(Boolean))].map((word) => ` ${word}`);
  // A query of nothing but signs has no words, and must not match everything.
  if (wanted.length === 0) return () => query.trim() === '';
  return (words) => wanted.every((word) => words.includes(word));
}
