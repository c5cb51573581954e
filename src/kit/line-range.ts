// Which lines a command works on.
import { check } from '../buffer/index.js';
import type { TextReader } from '../buffer/index.js';

/**
 * The lines from `from` up to but not including `to`. If `to` is missing or too big, the range runs to the
 * end of the text.
 */
export type LineRange =
  readonly [from: number, to?: number] | { readonly from?: number; readonly to?: number };

/**
 * A range of lines that has been checked. `to` may lie past the end, because finding the end of a lazy file
 * is slow.
 */
export type LineSpan = [from: number, to: number];

/** Checks a command's range of lines against the text. */
export function checkLineRange(text: TextReader, range: LineRange): LineSpan {
  if (
    typeof range !== 'object' ||
    range === null ||
    (Array.isArray(range) && ![1, 2].includes(range.length))
  ) {
    check.fail('The range', '[from, to] or { from, to }', range);
  }
  const { from = 0, to = Infinity } = Array.isArray(range)
    ? { from: range[0] as number, to: range[1] as number }
    : check.options(range as { from?: number; to?: number }, 'The range', ['from', 'to']);
  check.index(from, 'The first line');
  if (to !== Infinity) check.count(to, 'The end line', from, Infinity);
  // An empty range may stand just after the last line. Any other must start at a line.
  text.GetOffset(from === to && from > 0 ? from - 1 : from, 0);
  return [from, to];
}

/**
 * Returns the lines that ranges of offsets touch, sorted and merged. A range that ends at the start of a line
 * does not include that line.
 */
export function lineSpansOf(text: TextReader, ranges: Iterable<readonly [number, number]>): LineSpan[] {
  const spans: LineSpan[] = [];
  for (const [from, to] of ranges) {
    const [first] = text.GetPosition(from);
    const end = text.GetPosition(Math.max(from, to - 1))[0] + 1;
    const last = spans.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else spans.push([first, end]);
  }
  return spans;
}
