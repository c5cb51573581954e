import type { TextReader } from '../../buffer/index.js';

/** Whether `index` lies between the halves of a surrogate pair. */
export function splitsPair(text: string, index: number): boolean {
  if (index <= 0 || index >= text.length) return false;
  return (text.charCodeAt(index) & 0xfc00) === 0xdc00 && (text.charCodeAt(index - 1) & 0xfc00) === 0xd800;
}

export function hasLoneSurrogate(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
}

/** `offset` brought into the text, and out of a surrogate pair by a step in `direction`. */
export function wholeOffset(text: TextReader, offset: number, direction: 1 | -1): number {
  if (offset <= 0) return 0;
  const reached = text.ClampOffset(offset + 1);
  if (reached <= offset) return reached;
  return splitsPair(text.GetText(offset - 1, reached), 1) ? offset + direction : offset;
}
