// Copied text with its block type, and the ways to put it back.
import { check, NO_SMART_INDENTATION } from '../buffer/index.js';
import type { BlockType, Budget, Position, SelectionBoundaries, Snapshot } from '../buffer/index.js';
import {
  characterAtColumn,
  columnEdge,
  spacesBetween,
  blockRanges,
  blockRectangle,
} from './block-geometry.js';
import type { BufferWithColumns } from './block-geometry.js';
import { endColumn } from './width.js';

/**
 * Copied text that remembers its block type. A vertical block is held as rows, and any other as parts. A part
 * that is a snapshot shares the buffer's storage, and keeps a file's exact bytes. A horizontal block's text
 * ends in a line break.
 */
export type Clip =
  | { readonly type: 'stream' | 'horizontal'; readonly parts: readonly (string | Snapshot)[] }
  | { readonly type: 'vertical'; readonly rows: readonly string[]; readonly width: number };

function lengthOf(text: string | Snapshot): number {
  return typeof text === 'string' ? text.length : text.GetLength();
}

function joinParts(parts: readonly (string | Snapshot)[], separator: string = ''): string {
  check.stringLength(parts.reduce((sum, part) => sum + lengthOf(part) + separator.length, 0));
  return parts.map((part) => (typeof part === 'string' ? part : part.GetText())).join(separator);
}

/**
 * Returns a clip's text as strings and snapshots, without reading the snapshots. A vertical block's rows are
 * joined by line breaks.
 */
export function clipParts(clip: Clip): readonly (string | Snapshot)[] {
  return clip.type === 'vertical' ? [joinParts(clip.rows, '\n')] : clip.parts;
}

/** Returns a clip's text as one string. */
export function clipText(clip: Clip): string {
  return joinParts(clipParts(clip));
}

/** Copies the block between two ends into a clip. Only a vertical block has its text read. */
export function clipOf(
  buffer: BufferWithColumns,
  type: BlockType,
  ends: SelectionBoundaries,
  budget?: Budget,
): Clip {
  const ranges = blockRanges(buffer, type, ends, budget);
  const length = ranges.reduce((sum, [from, to]) => sum + to - from, 0);
  budget?.spend(length);
  if (type === 'vertical') {
    check.stringLength(length + ranges.length);
    const { left, right } = blockRectangle(buffer, ends);
    return { type, rows: ranges.map((range) => buffer.GetText(...range)), width: right - left };
  }
  const text = buffer.Snapshot().Slice(...ranges[0]);
  return { type, parts: type === 'horizontal' && !buffer.HasLine(ends[2] + 1) ? [text, '\n'] : [text] };
}

/** Adds empty lines at the end until there is this one. */
function ensureLine(buffer: BufferWithColumns, line: number): void {
  if (buffer.HasLine(line)) return;
  const end = buffer.GetLength();
  buffer.Replace(end, end, '\n'.repeat(line - buffer.GetLastLineIndex()));
}

/** Puts rows at the position's column on its line and those below, in place of `covered` columns. */
function putRows(
  buffer: BufferWithColumns,
  { rows, width }: Clip & { type: 'vertical' },
  covered: number,
  budget: Budget | undefined,
): SelectionBoundaries {
  const [top, character] = buffer.GetModificationPosition();
  const left = buffer.GetCharacterDisplayPosition(top, character);
  const bottom = top + rows.length - 1;
  const tabSize = buffer.GetTabSize();
  ensureLine(buffer, bottom);
  const changes = buffer.CreateChangeList();
  rows.forEach((row, index) => {
    const from = columnEdge(buffer, top + index, left);
    const to = covered > 0 ? columnEdge(buffer, top + index, left + covered) : from;
    const start = Math.max(left, from.column);
    // Spaces go only where text follows them.
    const before = row === '' ? '' : spacesBetween(from.column, left);
    const after = to.endsLine
      ? ''
      : spacesBetween(endColumn(row, start, tabSize, budget), to.column + width - covered);
    changes.add(from.offset, to.offset, before + row + after);
  });
  buffer.ApplyChanges(changes);
  buffer.SetModificationPosition(top, character);
  return [top, character, bottom, characterAtColumn(buffer, bottom, left + width)];
}

/**
 * Inserts a clip at the cursor, and returns the two ends of the new text. Nothing may be selected.
 *
 * The cursor ends up after a stream block, or at the top left of a vertical block. A horizontal block goes
 * above the cursor's line, and the cursor stays on that line.
 */
export function insertClip(buffer: BufferWithColumns, clip: Clip, budget?: Budget): SelectionBoundaries {
  if (clip.type === 'vertical') return putRows(buffer, clip, 0, budget);
  const start: Position = buffer.GetModificationPosition();
  if (clip.type === 'stream') {
    for (const part of clip.parts) buffer.Insert(part, NO_SMART_INDENTATION);
    return [...start, ...buffer.GetModificationPosition()];
  }
  const from = buffer.GetOffset(start[0], 0);
  const changes = buffer.CreateChangeList();
  for (const part of clip.parts) changes.add(from, from, part, true);
  buffer.ApplyChanges(changes);
  const [below] = buffer.GetPosition(clip.parts.reduce((sum, part) => sum + lengthOf(part), from));
  buffer.SetModificationPosition(below, start[1]);
  // One empty line would be an empty selection, so its end lies a character further.
  return [start[0], 0, below - 1, buffer.GetLineLength(below - 1) || Number(below - 1 === start[0])];
}

/** Visits the lines of a text, but not an empty last one. An array of them all could exhaust the heap. */
function eachRow(
  text: string,
  budget: Budget | undefined,
  visit: (row: string, index: number) => void,
): void {
  for (let start = 0, index = 0; start < text.length; index++) {
    budget?.spend(0);
    const lineBreak = text.indexOf('\n', start);
    const end = lineBreak < 0 ? text.length : lineBreak;
    visit(text.slice(start, end), index);
    start = end + 1;
  }
}

/** Overwrites the text at the cursor with a clip, line by line. It adds lines only at the end of the text. */
export function overtypeClip(buffer: BufferWithColumns, clip: Clip, budget?: Budget): void {
  if (clip.type === 'vertical') return void putRows(buffer, clip, clip.width, budget);
  const [top, character] = buffer.GetModificationPosition();
  const text = joinParts(clip.parts);
  const tabSize = buffer.GetTabSize();
  let bottom = top;
  eachRow(text, budget, (_row, index) => (bottom = top + index));
  ensureLine(buffer, bottom);
  const changes = buffer.CreateChangeList();
  eachRow(text, budget, (row, index) => {
    const line = top + index;
    if (clip.type === 'horizontal') {
      const start = buffer.GetOffset(line, 0);
      changes.add(start, start + buffer.GetLineLength(line), row);
    } else if (row !== '') {
      const left = index === 0 ? buffer.GetCharacterDisplayPosition(line, character) : 0;
      const right = endColumn(row, left, tabSize, budget);
      const [from, to] = [columnEdge(buffer, line, left), columnEdge(buffer, line, right)];
      const after = to.endsLine ? '' : spacesBetween(right, to.column);
      changes.add(from.offset, to.offset, spacesBetween(from.column, left) + row + after);
    }
  });
  buffer.ApplyChanges(changes);
  buffer.SetModificationPosition(top, character);
}
