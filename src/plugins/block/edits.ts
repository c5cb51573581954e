// Edits to each line of a block. They stream through a change list, so a block may be as tall as a file.
import { check } from '../../buffer/index.js';
import type { BlockType, Budget, Position, SelectionBoundaries } from '../../buffer/index.js';
import {
  blockRanges,
  blockRectangle,
  characterAtColumn,
  columnAfter,
  columnEdge,
  endColumn,
  graphemeEnd,
  spacesBetween,
} from '../../kit/index.js';
import type { BlockRectangle, ColumnEdge } from '../../kit/index.js';
import type { Host } from './host.js';

type RowChange = [from: number, to: number, insert: string];

function editRows(buffer: Host, top: number, bottom: number, change: (line: number) => RowChange): void {
  const changes = buffer.CreateChangeList();
  for (let line = top; line <= bottom; line++) changes.add(...change(line));
  buffer.ApplyChanges(changes);
}

function editRectangle(
  buffer: Host,
  { top, bottom, left, right }: BlockRectangle,
  textOf: (from: ColumnEdge, to: ColumnEdge) => string,
): void {
  editRows(buffer, top, bottom, (line) => {
    const from = columnEdge(buffer, line, left);
    const to = right > left ? columnEdge(buffer, line, right) : from;
    const text = textOf(from, to);
    return [from.offset, to.offset, text && spacesBetween(from.column, left) + text];
  });
}

/** Makes an edit that keeps the selection's lines, then puts each end and the position where `place` says. */
function replacingEnds(buffer: Host, edit: () => void, place: (old: Position) => () => Position): void {
  const position = buffer.GetModificationPosition();
  const [anchor, head] = [buffer.GetSelectionAnchor(), buffer.GetSelectionHead()] as Position[];
  const follows = position[0] === head[0] && position[1] === head[1];
  const [newAnchor, newHead] = [place(anchor), place(head)];
  edit();
  buffer.SetSelectionBoundaries(...newAnchor(), ...newHead());
  if (follows) buffer.SetModificationPosition(...newHead());
}

function shiftedBy(buffer: Host, columns: number): (old: Position) => () => Position {
  return ([line, character]) => {
    const column = buffer.GetCharacterDisplayPosition(line, character) + columns;
    return () => [line, characterAtColumn(buffer, line, column)];
  };
}

/** Makes an edit that leaves a vertical block without width at a column, where typing goes on. */
function leavingColumn(buffer: Host, column: number, edit: () => void): void {
  replacingEnds(buffer, edit, ([line]) => () => [line, characterAtColumn(buffer, line, column)]);
  buffer.SetModificationPosition(...(buffer.GetSelectionHead() as Position));
}

export function deleteBlock(buffer: Host, type: 'vertical' | 'horizontal', ends: SelectionBoundaries): void {
  buffer.ClearSelection();
  const [top, , bottom] = ends;
  if (type === 'vertical') {
    const rectangle = blockRectangle(buffer, ends);
    editRectangle(buffer, rectangle, () => '');
    buffer.SetModificationPosition(top, characterAtColumn(buffer, top, rectangle.left));
    return;
  }
  const [from, to] = blockRanges(buffer, type, ends)[0];
  // The last line has no break of its own, so the one above it goes.
  const toEnd = top > 0 && !buffer.HasLine(bottom + 1);
  buffer.ApplyChanges([{ from: toEnd ? from - 1 : from, to, wholeLines: !toEnd }]);
  buffer.SetModificationPosition(toEnd ? top - 1 : top, 0);
}

/** Puts text in place of each row of a vertical block. */
export function typeOverRows(buffer: Host, rectangle: BlockRectangle, text: string, budget?: Budget): void {
  const column = endColumn(text, rectangle.left, buffer.GetTabSize(), budget);
  leavingColumn(buffer, column, () => editRectangle(buffer, rectangle, () => text));
}

/** Deletes the character before or after a block without width, on each line that has one. */
export function eraseInRows(buffer: Host, { top, bottom, left }: BlockRectangle, backward: boolean): boolean {
  let column = backward ? Math.max(0, left - 1) : left;
  if (backward && left > 0) {
    const [line] = buffer.GetSelectionHead() as Position;
    column = buffer.GetCharacterDisplayPosition(line, buffer.GetCharacterPositionInText(line, column));
  }
  let erased = column < left;
  leavingColumn(buffer, column, () =>
    editRows(buffer, top, bottom, (line) => {
      const edge = columnEdge(buffer, line, left);
      let [from, to] = [edge.offset, edge.offset];
      if (backward && left > 0 && edge.column >= left) from = buffer.GetPreviousCharacterOffset(from);
      if (!backward && !edge.endsLine) to = buffer.GetNextCharacterOffset(to);
      erased ||= from < to;
      return [from, to, ''];
    }),
  );
  return erased;
}

/** The characters of a line that a stream or a horizontal block covers. */
function spanIn(buffer: Host, type: BlockType, ends: SelectionBoundaries, line: number): [number, number] {
  const length = buffer.GetLineLength(line);
  const from = type === 'stream' && line === ends[0] ? ends[1] : 0;
  const to = type === 'stream' && line === ends[2] ? ends[3] : length;
  return [Math.min(from, length), Math.min(to, length)];
}

export function insertInBlock(
  buffer: Host,
  type: BlockType,
  ends: SelectionBoundaries,
  text: string,
  budget?: Budget,
): void {
  if (type === 'vertical') {
    const rectangle = blockRectangle(buffer, ends);
    const { left } = rectangle;
    const shift = shiftedBy(buffer, endColumn(text, left, buffer.GetTabSize(), budget) - left);
    replacingEnds(buffer, () => editRectangle(buffer, { ...rectangle, right: left }, () => text), shift);
    return;
  }
  // A stream that ends at a line's start holds nothing of that line.
  const bottom = type === 'stream' && ends[3] === 0 ? ends[2] - 1 : ends[2];
  editRows(buffer, ends[0], bottom, (line) => {
    const offset = buffer.GetOffset(line, spanIn(buffer, type, ends, line)[0]);
    return [offset, offset, text];
  });
}

const GRAPHEMES_PER_TIME_CHECK = 1024;

/** A pattern to fill with, and its width in columns. */
interface Pattern {
  readonly text: string;
  readonly width: number;
}

/** Measures a pattern once for all lines. A long one takes a while, so this watches a macro's time limit. */
export function measurePattern(text: string, tabSize: number, budget: Budget | undefined): Pattern {
  let width = 0;
  for (let from = 0, to, count = 1; from < text.length; from = to, count++) {
    if (count % GRAPHEMES_PER_TIME_CHECK === 0) budget?.spend(0);
    to = graphemeEnd(text, from);
    width = columnAfter(text, from, to, width, tabSize);
  }
  return width > 0 ? { text, width } : check.fail('The pattern', 'at least one column wide', text);
}

/** Repeats a pattern from one column to another, with spaces where a wide character would not fit. */
function fill(
  { text: pattern, width }: Pattern,
  from: number,
  to: number,
  tabSize: number,
  budget: Budget | undefined,
): string {
  // Fill has the same limit as padding.
  spacesBetween(from, to);
  const rounds = pattern.includes('\t') ? 0 : Math.floor((to - from) / width);
  check.stringLength(Math.ceil((to - from) / width) * pattern.length);
  let text = pattern.repeat(rounds);
  let column = from + rounds * width;
  for (let index = 0, count = 1; column < to; count++) {
    if (count % GRAPHEMES_PER_TIME_CHECK === 0) budget?.spend(0);
    const end = graphemeEnd(pattern, index);
    const next = columnAfter(pattern, index, end, column, tabSize);
    if (next > to) break;
    text += pattern.slice(index, end);
    column = next;
    index = end % pattern.length;
  }
  return text + spacesBetween(column, to);
}

export function fillBlock(
  buffer: Host,
  type: BlockType,
  ends: SelectionBoundaries,
  pattern: Pattern,
  budget: Budget | undefined,
): void {
  const tabSize = buffer.GetTabSize();
  const fillRectangle = (rectangle: BlockRectangle): void =>
    editRectangle(buffer, rectangle, (from, to) =>
      fill(
        pattern,
        Math.max(from.column, rectangle.left),
        Math.max(to.column, rectangle.right),
        tabSize,
        budget,
      ),
    );
  const fillLine = (line: number): RowChange => {
    const span = spanIn(buffer, type, ends, line);
    const [left, right] = span.map((character) => buffer.GetCharacterDisplayPosition(line, character));
    return [
      buffer.GetOffset(line, span[0]),
      buffer.GetOffset(line, span[1]),
      fill(pattern, left, right, tabSize, budget),
    ];
  };
  const edit = (): void =>
    type === 'vertical'
      ? fillRectangle(blockRectangle(buffer, ends))
      : editRows(buffer, ends[0], ends[2], fillLine);
  replacingEnds(buffer, edit, shiftedBy(buffer, 0));
}
