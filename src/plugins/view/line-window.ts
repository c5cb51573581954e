import type { TextReader } from '../../buffer/index.js';

/** The length of a line, or `most` if it is longer. Unlike `GetLineLength`, it counts a lazy file no further. */
export function lineLengthUpTo(text: TextReader, line: number, most: number): number {
  const start = text.GetOffset(line, 0);
  const stop = text.ClampOffset(Math.min(start + most, Number.MAX_SAFE_INTEGER));
  return (text.GetPosition(stop)[0] > line ? text.GetOffset(line + 1, 0) - 1 : stop) - start;
}
