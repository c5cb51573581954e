import { standard } from '../../buffer/index.js';
import type { Budget, TextBuffer, TextReader } from '../../buffer/index.js';

/** Each opening bracket is followed by its closing one. */
const BRACKETS = '()[]{}';
const FIRST_WINDOW = 256;
const LARGEST_WINDOW = 65_536;

/** What the `highlight` plugin adds, if it is loaded. */
interface Syntax {
  GetSyntaxContext?(offset: number): string | undefined;
}

/** The index in `BRACKETS` of the character at an offset, or -1. */
function bracketAt(text: TextReader, offset: number): number {
  const inText = offset >= 0 && text.ClampOffset(offset + 1) > offset;
  return inText ? BRACKETS.indexOf(text.GetText(offset, offset + 1)) : -1;
}

/**
 * The offset of the partner of the bracket at `offset`, or else of the bracket just before it. Brackets in
 * code, in strings and in comments each pair only among themselves.
 */
export function matchingBracket(
  text: TextBuffer & Syntax,
  offset: number,
  budget?: Budget,
): number | undefined {
  if (bracketAt(text, offset) < 0) offset--;
  const bracket = bracketAt(text, offset);
  if (bracket < 0) return undefined;
  const step = bracket % 2 === 0 ? 1 : -1;
  const same = BRACKETS.charCodeAt(bracket);
  const partner = BRACKETS.charCodeAt(bracket + step);
  const contextAt = (at: number): string | undefined => standard(text).GetSyntaxContext?.(at);
  const context = contextAt(offset);
  let depth = 0;
  for (let size = FIRST_WINDOW; offset >= 0; size = Math.min(2 * size, LARGEST_WINDOW)) {
    const from = step > 0 ? offset : Math.max(0, offset + 1 - size);
    const window = text.GetText(from, step > 0 ? text.ClampOffset(offset + size) : offset + 1);
    if (window === '') break;
    for (let index = offset - from; index >= 0 && index < window.length; index += step) {
      const unit = window.charCodeAt(index);
      if ((unit !== same && unit !== partner) || contextAt(from + index) !== context) continue;
      if (unit === same) depth++;
      else if (--depth === 0) return from + index;
    }
    offset += step * window.length;
    budget?.spend(0);
  }
  return undefined;
}
