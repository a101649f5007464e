/** Text as a CSV field. A leading apostrophe keeps a spreadsheet from taking it for a formula. */
function csvText(text: string): string {
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** One line of CSV. A number is written with the fewest digits that read back to the same bits. */
export function csvLine(cells: readonly (number | string)[]): string {
  return `${cells.map((cell) => (typeof cell === 'number' ? cell : csvText(cell))).join(',')}\n`;
}
