// Which lines a command works on.
import { check } from '../buffer/index.js';
import type { TextReader } from '../buffer/index.js';

/** The lines from `from` up to but not including `to`. Without `to`, or with one past the end, up to the end. */
export type LineRange =
  readonly [from: number, to?: number] | { readonly from?: number; readonly to?: number };

/** A checked range. `to` may lie past the end, since finding the end of a lazy file is costly. */
export type LineSpan = [from: number, to: number];

export const ALL_LINES: Readonly<LineSpan> = [0, Infinity];

export function isRange(value: unknown): value is LineRange {
  return (
    Array.isArray(value) ||
    (typeof value === 'object' && value !== null && ('from' in value || 'to' in value))
  );
}

/** Lets a caller leave out the argument before the range. */
export function rangeLast<T>(
  first: T | LineRange | undefined,
  second: LineRange | undefined,
): [argument: T | undefined, range: LineRange | undefined] {
  return isRange(first) ? [second as T | undefined, first] : [first, second];
}

export function checkRange(text: TextReader, range: LineRange): LineSpan {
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

/** The end of a span, brought back to the end of the text. */
export function endLine(text: TextReader, [, to]: Readonly<LineSpan>): number {
  return to === 0 || (to !== Infinity && text.HasLine(to - 1)) ? to : text.GetNumberOfLines();
}

/** Like `endLine`, but without the empty line that follows a final line break. */
export function endOfFullLines(text: TextReader, span: Readonly<LineSpan>): number {
  const end = endLine(text, span);
  return end > span[0] && !text.HasLine(end) && text.GetLineLength(end - 1) === 0 ? end - 1 : end;
}

/** The offset of the line break that ends a line, or of the end of the text. */
export function endOffset(text: TextReader, line: number): number {
  return text.GetOffset(line, 0) + text.GetLineLength(line);
}

/** The lines that ranges of offsets touch, in order and merged. One that ends at a line's start leaves that line out. */
export function spansOf(text: TextReader, ranges: Iterable<readonly [number, number]>): LineSpan[] {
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
