import { check } from '../check.js';
import type { Engine } from '../engine.js';
import { VipbufError } from '../errors.js';
import { backspaceStart, characterEnd, singleUnitsAt } from '../graphemes.js';
import { MAX_PADDING } from '../limits.js';
import { isOverridden } from '../plugin-host/wrappers.js';
import type { Content } from '../rope/node.js';
import type { Point } from '../selection/point.js';
import { pairStart } from '../strings.js';
import { checkRange, pointAt, positionOfPoint } from './coordinates.js';
import type { Position } from './coordinates.js';
import { CursorCommands } from './cursor-commands.js';
import { ENGINE, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';
import { contentOf } from './snapshot.js';
import type { Snapshot } from './snapshot.js';
import { lineOf } from './text-reader.js';

/** Makes an insertion call `IndentNewLine` for each new line. This is the default. */
export const SMART_INDENTATION = 'smart';
/** Text is inserted exactly as given. */
export const NO_SMART_INDENTATION = 'none';
/** Whether new lines are indented. */
export type Indentation = typeof SMART_INDENTATION | typeof NO_SMART_INDENTATION;

const INDENTATIONS: readonly Indentation[] = [SMART_INDENTATION, NO_SMART_INDENTATION];

const LONGEST_READ_LINE = 1024;

/** The commands that change text. */
export abstract class EditCommands extends CursorCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = {
    commands: `Insert InsertNewLine IndentNewLine Delete Backspace DeleteSelection DeleteLine ClearLine
      SetLineText SetText Replace`,
  };

  /**
   * Inserts text at the cursor, and moves the cursor past it. Selected text is replaced. The strings of an
   * array are joined with nothing between them.
   */
  Insert(text: string | readonly string[] | Snapshot, indentation: Indentation = SMART_INDENTATION): void {
    const engine = this[ENGINE];
    if (indentation !== SMART_INDENTATION) check.oneOf(indentation, 'The indentation', INDENTATIONS);
    const whole: unknown = Array.isArray(text) ? joined(text) : text;
    const smart = indentation === SMART_INDENTATION && typeof whole === 'string';
    if (smart && whole.includes('\n') && isOverridden(this, 'IndentNewLine')) {
      removeSelection(this);
      insertIndenting(this, whole);
    } else {
      const content = checked(engine, whole);
      removeSelection(this);
      insertAtPosition(engine, content);
    }
  }

  /** Inserts a line break at the cursor. */
  InsertNewLine(indentation: Indentation = SMART_INDENTATION): void {
    this.Insert('\n', indentation);
  }

  /**
   * Override this in a plugin to indent new lines. It is called for each new line, with the cursor at the
   * line's start. By default it does nothing.
   */
  IndentNewLine(line: number): void {
    lineOf(this, line);
  }

  /**
   * Deletes `count` characters after the cursor. A selection is deleted first, and counts as one character.
   */
  Delete(count: number = 1): void {
    let left = check.index(count, 'The count');
    if (left > 0 && removeSelection(this)) left--;
    const engine = this[ENGINE];
    const { rope, cursor } = engine.document;
    if (left === 0 || rope.codeAt(cursor.offset) < 0) return;
    pad(engine);
    let to = cursor.offset;
    for (let from = -1; left > 0 && to > from;) {
      engine.budget?.spend(0);
      const units = singleUnitsAt(rope, (from = to), left);
      to = units > 0 ? from + units : characterEnd(rope, from);
      left -= Math.max(1, units);
    }
    engine.edit(cursor.offset, to, '');
  }

  /**
   * Deletes `count` characters before the cursor. A selection is deleted first, and counts as one character.
   * Past the end of a line, it only moves the cursor left.
   */
  Backspace(count: number = 1): void {
    let left = check.index(count, 'The count');
    if (left > 0 && removeSelection(this)) left--;
    const engine = this[ENGINE];
    const { rope, cursor } = engine.document;
    const moved = Math.min(left, cursor.overhang);
    if (moved > 0) cursor.moveTo(cursor.offset, cursor.overhang - moved);
    let from = cursor.offset;
    for (left -= moved; left > 0 && from > 0; left--) {
      engine.budget?.spend(0);
      from = backspaceStart(rope, from);
    }
    engine.edit(from, cursor.offset, '');
  }

  /** Deletes the selected text, and moves the cursor to where it started. */
  DeleteSelection(): void {
    const engine = this[ENGINE];
    const { rope, cursor } = engine.document;
    const range = cursor.range();
    cursor.selection = undefined;
    if (!range) return;
    const [start, end] = range;
    engine.edit(start.offset, end.offset, '');
    cursor.moveTo(start.offset, start.overhang);
    // Text that the deletion brings up goes where the selection started, even past the line's end.
    if (start.overhang > 0 && rope.codeAt(start.offset) >= 0) {
      rope.findOffset(start.offset);
      if (rope.lineEnd > start.offset) pad(engine);
    }
  }

  /**
   * Deletes a line, by default the cursor's. The cursor and the selection keep their line and character
   * numbers.
   */
  DeleteLine(line?: number): void {
    const { lineStart, lineEnd, counted } = lineOf(this, line);
    keepingNumbers(this[ENGINE], (engine) => {
      if (lineEnd < counted) engine.edit(lineStart, lineEnd + 1, '', 'last');
      else engine.edit(Math.max(0, lineStart - 1), lineEnd, '', 'first');
    });
  }

  /**
   * Deletes the text of a line, by default the cursor's, and leaves the line empty. The cursor and the
   * selection keep their line and character numbers.
   */
  ClearLine(line?: number): void {
    const { lineStart, lineEnd } = lineOf(this, line);
    keepingNumbers(this[ENGINE], (engine) => engine.edit(lineStart, lineEnd, ''));
  }

  /**
   * Replaces the text of a line. If the old and the new text start or end alike, those parts are left
   * untouched.
   */
  SetLineText(line: number, text: string): void {
    check.string(text, 'The text');
    const rope = lineOf(this, check.index(line, 'The line'));
    const { lineStart, lineEnd } = rope;
    const most = Math.min(text.length, lineEnd - lineStart);
    // A short line is compared as a string, which spares a look-up in the tree for each unit.
    const old = lineEnd - lineStart <= LONGEST_READ_LINE ? rope.read(lineStart, lineEnd) : undefined;
    const codeAt = (offset: number): number =>
      old ? old.charCodeAt(offset - lineStart) : rope.codeAt(offset);
    let head = old && text.startsWith(old) ? most : 0;
    while (head < most && codeAt(lineStart + head) === text.charCodeAt(head)) head++;
    head = Math.min(pairStart(text, head), rope.pairStart(lineStart + head) - lineStart);
    // Most often text is only added at one end, which a native comparison finds at once.
    let tail = old && text.endsWith(old.slice(old.length - most + head)) ? most - head : 0;
    while (tail < most - head && codeAt(lineEnd - tail - 1) === text.charCodeAt(text.length - tail - 1))
      tail++;
    if (rope.pairStart(lineEnd - tail) < lineEnd - tail) tail--;
    const insert = checked(this[ENGINE], text.slice(head, text.length - tail));
    this[ENGINE].edit(lineStart + head, lineEnd - tail, insert, 'first');
  }

  /** Replaces the whole text, and moves the cursor to the start. This can be undone. */
  SetText(text: string | Snapshot): void {
    const engine = this[ENGINE];
    engine.edit(0, this[ROPE].length(), checked(engine, text), 'first');
    engine.document.cursor.moveTo(0);
    engine.document.cursor.selection = undefined;
  }

  /** Replaces the text between two offsets. The cursor and the selection move with the text around them. */
  Replace(from: number, to: number, text: string | Snapshot): void {
    const engine = this[ENGINE];
    const { rope } = engine.document;
    checkRange(rope, from, to);
    const end = rope.pairStart(to);
    engine.edit(from === to ? end : rope.pairStart(from), end, contentOf(text, rope.shape, engine.spill));
  }
}

export function checked(engine: Engine, text: unknown): Content {
  return contentOf(text, engine.document.rope.shape, engine.spill);
}

function joined(parts: readonly unknown[]): string {
  let length = 0;
  for (const part of parts) length += check.string(part, 'Each part of the text').length;
  check.stringLength(length);
  return parts.join('');
}

/** Goes through the buffer, so that a plugin with other kinds of selection can take over. */
function removeSelection(buffer: EditCommands): boolean {
  const { cursor } = buffer[ENGINE].document;
  if (!cursor.selection) return false;
  const selected = !buffer.IsSelectionEmpty();
  if (selected) buffer.DeleteSelection();
  else cursor.selection = undefined;
  return selected;
}

function padding(engine: Engine): string {
  const { overhang } = engine.document.cursor;
  if (overhang <= MAX_PADDING) return ' '.repeat(overhang);
  throw new VipbufError(
    'TOO_LARGE',
    `The position is ${overhang} characters past the end of its line. An edit adds at most ${MAX_PADDING} spaces of padding. Move the position closer to the end of the line.`,
  );
}

function pad(engine: Engine): void {
  const { cursor } = engine.document;
  if (cursor.overhang === 0) return;
  const spaces = checked(engine, padding(engine));
  cursor.overhang = 0;
  insertAtPosition(engine, spaces);
}

function insertAtPosition(engine: Engine, content: Content): void {
  if (content.length === 0) return;
  const { cursor } = engine.document;
  pad(engine);
  const { offset } = cursor;
  engine.edit(offset, offset, content);
  cursor.moveTo(offset + content.length);
}

function insertIndenting(buffer: EditCommands, text: string): void {
  const engine = buffer[ENGINE];
  const { rope, cursor } = engine.document;
  let from = 0;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
    insertAtPosition(engine, checked(engine, text.slice(from, (from = end + 1))));
    const { offset } = cursor;
    const lengthBefore = lineOf(buffer, undefined).lineEnd - offset;
    buffer.IndentNewLine(rope.line);
    // An indenter that edits by offset leaves the position before the indentation that it added.
    if (cursor.offset === offset && cursor.overhang === 0) {
      cursor.offset += Math.max(0, lineOf(buffer, undefined).lineEnd - offset - lengthBefore);
    }
  }
  insertAtPosition(engine, checked(engine, text.slice(from)));
}

/** Runs `edit`, then puts position and selection back on the lines and characters that they had. */
export function keepingNumbers(engine: Engine, edit: (engine: Engine) => void): void {
  const { rope, cursor } = engine.document;
  const { selection } = cursor;
  const position = positionOfPoint(rope, cursor);
  const ends = selection && [selection.anchor, selection.head].map((end) => positionOfPoint(rope, end));
  edit(engine);
  const pointOf = (old: Position): Point =>
    pointAt(rope, rope.startOfLine(old[0]) < 0 ? rope.lineCount() - 1 : old[0], old[1]);
  const { offset, overhang } = pointOf(position);
  cursor.moveTo(offset, overhang);
  cursor.selection = ends && { anchor: pointOf(ends[0]), head: pointOf(ends[1]) };
}
