/** V8 maps fresh pages for each string over 128 KB, which costs far more than another round trip. */
const LONGEST_PART = 48 * 1024;

/** Argument lists in parts, each turned into columns, since a column of lines or line numbers encodes quickly. */
export function* columnsOf(lists: unknown[][]): Generator<{ count: number; columns: unknown[][] }> {
  for (let row = 0; row < lists.length;) {
    const first = row;
    const width = lists[first].length;
    const columns = Array.from({ length: width }, (): unknown[] => []);
    for (let length = 0; length < LONGEST_PART && lists[row]?.length === width; row++) {
      const list = lists[row];
      for (let column = 0; column < width; column++) {
        const value = list[column];
        if (typeof value === 'string') length += value.length;
        columns[column].push(value);
      }
    }
    yield { count: row - first, columns };
  }
}
