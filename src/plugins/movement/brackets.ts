import type { Budget, TextReader } from '../../buffer/index.js';

/** Each opening bracket is followed by its closing one. */
const BRACKETS = '()[]{}';
const FIRST_WINDOW = 256;
const LARGEST_WINDOW = 65_536;

/** The index in `BRACKETS` of the character at an offset, or -1. */
function bracketAt(text: TextReader, offset: number): number {
  const inText = offset >= 0 && text.ClampOffset(offset + 1) > offset;
  return inText ? BRACKETS.indexOf(text.GetText(offset, offset + 1)) : -1;
}

/** The offset of the partner of the bracket at `offset`, or else of the bracket just before it. */
export function matchingBracket(text: TextReader, offset: number, budget?: Budget): number | undefined {
  if (bracketAt(text, offset) < 0) offset--;
  const bracket = bracketAt(text, offset);
  if (bracket < 0) return undefined;
  const step = bracket % 2 === 0 ? 1 : -1;
  const same = BRACKETS.charCodeAt(bracket);
  const partner = BRACKETS.charCodeAt(bracket + step);
  let depth = 0;
  for (let size = FIRST_WINDOW; offset >= 0; size = Math.min(2 * size, LARGEST_WINDOW)) {
    const from = step > 0 ? offset : Math.max(0, offset + 1 - size);
    const window = text.GetText(from, step > 0 ? text.ClampOffset(offset + size) : offset + 1);
    if (window === '') break;
    for (let index = offset - from; index >= 0 && index < window.length; index += step) {
      const unit = window.charCodeAt(index);
      if (unit === same) depth++;
      else if (unit === partner && --depth === 0) return from + index;
    }
    offset += step * window.length;
    budget?.spend(0);
  }
  return undefined;
}
