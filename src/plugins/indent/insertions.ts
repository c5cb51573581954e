// Insertions whose text depends on the blanks and the column at the cursor.
import { NO_SMART_INDENTATION } from '../../buffer/index.js';
import type { Budget, BufferWith, Position } from '../../buffer/index.js';
import { endColumn, indentationOf, isSelectionLeftBehind, replaceEach } from '../../kit/index.js';
import type { display } from '../display/index.js';
import type { selections } from '../selections/index.js';
import { blanksTo } from './shift.js';
import type { Level } from './shift.js';

type Host = BufferWith<[typeof display, typeof selections]>;

/** Where typed text will start. */
function typingStart(buffer: Host): Position {
  const ends = isSelectionLeftBehind(buffer) ? undefined : buffer.GetSelectionBoundaries();
  return ends ? [ends[0], ends[1]] : buffer.GetModificationPosition();
}

/** Within a line's indentation, rewrites what is before the cursor to reach the next level. Says whether it did. */
export function indentMixed(buffer: Host, level: Level): boolean {
  const [line, character] = buffer.GetModificationPosition();
  const blanks = indentationOf(buffer, line);
  if (character > blanks.length && blanks.length < buffer.GetLineLength(line)) return false;
  const before = blanks.slice(0, character);
  const column = endColumn(before, 0, level.tabSize) + character - before.length;
  const wanted = blanksTo(column + level.indentSize - (column % level.indentSize), level);
  const start = buffer.GetOffset(line, 0);
  buffer.Replace(start, start + before.length, wanted);
  buffer.SetModificationPosition(line, wanted.length);
  return true;
}

export function insertAligned(buffer: Host, text: string, insertSpaces: boolean, budget?: Budget): void {
  const column = buffer.GetCharacterDisplayPosition(...typingStart(buffer));
  const blanks = text.includes('\n') ? blanksTo(column, { insertSpaces, tabSize: buffer.GetTabSize() }) : '';
  buffer.Insert(replaceEach(text, /\n/g, '\n' + blanks, budget), NO_SMART_INDENTATION);
}

export function insertNewLineAndTrim(buffer: Host): void {
  const [line] = typingStart(buffer);
  buffer.InsertNewLine();
  // An override of InsertNewLine may have done something else.
  if (buffer.GetModificationLine() <= line) return;
  const { length } = indentationOf(buffer, line);
  const start = buffer.GetOffset(line, 0);
  if (length === buffer.GetLineLength(line)) buffer.Replace(start, start + length, '');
}
