import { TextBuffer } from '../../buffer/index.js';
import type { Budget } from '../../buffer/index.js';

/** Text in which every unit is a character of its own. */
const NEVER_JOINS = /^[^\u0300-\uffff]*$/;

/** The characters, other than line breaks, that typing `text` at `offset` adds. A combining mark adds none. */
function countTyped(buffer: TextBuffer, offset: number, text: string, most: number): number {
  const before = NEVER_JOINS.test(text)
    ? ''
    : buffer.GetText(buffer.GetPreviousCharacterOffset(offset), offset);
  const typed = before + text;
  const reader = NEVER_JOINS.test(typed) ? undefined : new TextBuffer({ text: typed });
  let count = 0;
  for (let at = 0; at < typed.length && count < most; at = reader?.GetNextCharacterOffset(at) ?? at + 1) {
    if (at >= before.length && typed[at] !== '\n') count++;
  }
  return count;
}

/** What typing `text` at the position covers: as many characters as it has, but never the line break. */
export function coveredBy(
  buffer: TextBuffer,
  text: string,
  budget: Budget | undefined,
): [from: number, to: number] {
  const [line, character] = buffer.GetModificationPosition();
  const room = buffer.GetLineLength(line) - character;
  const from = buffer.GetOffset(line, character);
  let to = from;
  for (let left = countTyped(buffer, from, text, room); left > 0 && to < from + room; left--) {
    budget?.spend(0);
    to = buffer.GetNextCharacterOffset(to);
  }
  return [from, to];
}
