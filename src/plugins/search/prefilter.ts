import type { TextReader } from '../../buffer/index.js';

const FIRST_BLOCK = 1024;
const USUAL_BLOCK = 32 * 1024;

/**
 * An offset from `from` to `to` before which no occurrence of `literal` starts; `to`, or the end of
 * the text, if none does. Answering too early is allowed and only costs time. The literal is not
 * empty and holds no lone surrogate; it may hold line breaks, and may end after `to`.
 */
export function nextCandidate(text: TextReader, literal: string, from: number, to: number): number {
  for (let size = FIRST_BLOCK; from < to; size = Math.min(4 * size, USUAL_BLOCK)) {
    const next = Math.min(from + Math.max(size, literal.length), to);
    const end = text.ClampOffset(next + literal.length - 1);
    const index = text.GetText(from, end).indexOf(literal);
    if (index >= 0) return from + index;
    if (end < next) return end;
    from = next;
  }
  return to;
}
