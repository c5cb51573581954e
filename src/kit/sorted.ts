/**
 * Finds by binary search the first index below `length` for which `reached` is true. Returns `length` if
 * there is none. `reached` must also be true for all later indexes.
 */
export function firstIndex(length: number, reached: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
