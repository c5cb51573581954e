// The selections and cursors in sight, of any kind, at a cost that does not grow with a block's height.
import type { Position, SelectionBoundaries } from '../../buffer/index.js';
import { characterAt, rectangleOf } from '../block/geometry.js';
import { comparePositions } from '../../kit/pin.js';
import type { Host } from './host.js';
import type { Row } from './row.js';

interface Range {
  readonly from: number;
  to: number;
}

interface Cursor {
  readonly character: number;
  readonly primary: boolean;
}

/** The selections and cursors of a row, in characters of its line. Those past its end count too. */
export interface Marks {
  /** In order and apart. A selected line break is one character. */
  readonly selected: readonly Range[];
  readonly cursors: readonly Cursor[];
}

/** The selections that touch some lines, and the cursors there other than the primary one. */
function selectionsOn(
  buffer: Host,
  top: number,
  bottom: number,
): { ends: SelectionBoundaries[]; heads: Position[] } {
  const own = buffer.GetSelectionBoundaries();
  if (!buffer.HasSecondarySelections()) return { ends: own ? [own] : [], heads: [] };
  const all = buffer
    .GetSelections(buffer.GetOffset(top, 0), buffer.GetOffset(bottom, 0))
    .map(([line, character, ...head]): [Position, Position] => [[line, character], head]);
  // A persistent selection stays behind when the primary cursor leaves it.
  const ownHead = own && buffer.GetSelectionHead();
  return {
    heads: all.map(([, head]) => head).filter((head) => !ownHead || comparePositions(head, ownHead) !== 0),
    ends: all
      .filter((pair) => comparePositions(...pair) !== 0)
      .map((pair) => pair.sort(comparePositions).flat() as SelectionBoundaries),
  };
}

function rangeIn(buffer: Host, row: Row, ends: SelectionBoundaries): Range {
  const type = buffer.GetBlockType();
  if (type === 'horizontal') return { from: 0, to: row.to + 1 };
  if (type === 'vertical') {
    const { left, right } = rectangleOf(buffer, ends);
    return { from: characterAt(buffer, row.line, left), to: characterAt(buffer, row.line, right) };
  }
  const from = row.line === ends[0] ? ends[1] : 0;
  return row.line === ends[2] ? { from, to: ends[3] } : { from: Math.min(from, row.to), to: row.to + 1 };
}

function apart(ranges: Range[]): Range[] {
  const merged: Range[] = [];
  for (const range of ranges.sort((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && range.from <= last.to) last.to = Math.max(last.to, range.to);
    else if (range.from < range.to) merged.push(range);
  }
  return merged;
}

/** The marks of each of some rows, which follow one another. */
export function marksOf(buffer: Host, rows: readonly Row[]): Marks[] {
  const { ends, heads } = selectionsOn(buffer, rows[0].line, rows[rows.length - 1].line);
  const [cursorLine, cursor] = buffer.GetModificationPosition();
  const vertical = buffer.GetBlockType() === 'vertical';
  return rows.map((row) => {
    const { line } = row;
    const ranges = ends
      .filter(([first, , last]) => first <= line && last >= line)
      .map((each) => rangeIn(buffer, row, each));
    const characters = new Set(heads.filter((head) => head[0] === line).map((head) => head[1]));
    // A vertical block without width takes typing on each of its lines.
    for (const { from, to } of ranges) if (vertical && from === to) characters.add(from);
    if (line === cursorLine) characters.add(cursor);
    const cursors = [...characters]
      .sort((a, b) => a - b)
      .map((character) => ({ character, primary: line === cursorLine && character === cursor }));
    return { selected: apart(ranges), cursors };
  });
}
