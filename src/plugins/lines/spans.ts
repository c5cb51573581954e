// Reading a range of lines from a command's arguments, and finding where it ends.
import type { TextReader } from '../../buffer/index.js';
import type { LineRange, LineSpan } from '../../kit/index.js';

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
