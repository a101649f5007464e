/** Elements times their unknowns. Dividing further saves less than it costs. */
const SMALLEST_PART = 24;

/**
 * An order of elimination with little fill: nested dissection (George, SIAM J Numer Anal 10, 1973). The elements are
 * halved along their widest direction, and the unknowns that both halves share come last, in rising order.
 * `unknowns` lists each element's; a negative one is left out.
 */
export function dissectionOrder(
  size: number,
  unknowns: readonly (readonly number[])[],
  centres: readonly number[][],
): Int32Array {
  const order = new Int32Array(size);
  const [isPlaced, marks] = [new Uint8Array(size), new Int32Array(size)];
  let [placed, mark] = [0, 0];
  const claim = (elements: readonly number[], isTaken: (unknown: number) => boolean): number[] => {
    const claimed: number[] = [];
    for (const element of elements) {
      for (const unknown of unknowns[element]) {
        if (unknown < 0 || isPlaced[unknown] || !isTaken(unknown)) continue;
        isPlaced[unknown] = 1;
        claimed.push(unknown);
      }
    }
    return claimed.sort((a, b) => a - b);
  };
  const split = (elements: number[]): number[] => {
    const widths = [0, 1, 2].map((axis) => {
      const along = elements.map((element) => centres[element][axis]);
      return along.reduce((a, b) => Math.max(a, b)) - along.reduce((a, b) => Math.min(a, b));
    });
    const axis = widths.indexOf(Math.max(...widths));
    const at = (rank: number): number => centres[elements[rank]][axis];
    elements.sort((a, b) => centres[a][axis] - centres[b][axis] || a - b);
    // A cut between two rows of elements is shorter than one through a row.
    let cut = elements.length >> 1;
    while (4 * cut > elements.length + 3 && at(cut) - at(cut - 1) < 1e-9 * widths[axis]) cut--;
    const [first, second] = [elements.slice(0, cut), elements.slice(cut)];
    mark++;
    for (const element of first) for (const unknown of unknowns[element]) if (unknown >= 0) marks[unknown] = mark;
    const shared = claim(second, (unknown) => marks[unknown] === mark);
    visit(first);
    visit(second);
    return shared;
  };
  const visit = (elements: number[]): void => {
    for (const unknown of elements.length > 1 && elements.length * unknowns[0].length > SMALLEST_PART
      ? split(elements)
      : claim(elements, () => true))
      order[placed++] = unknown;
  };
  visit([...unknowns.keys()]);
  return order;
}
