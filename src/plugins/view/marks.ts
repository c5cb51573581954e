// The selections and cursors in sight. The cost grows with neither a block's height nor the cursors out of sight.
import { SelectionSet } from '../../buffer/index.js';
import type { OffsetSelection, Position, SelectionBoundaries } from '../../buffer/index.js';
import { blockRectangle, characterAtColumn, comparePositions } from '../../kit/index.js';
import type { Host } from './host.js';
import type { Frame, Row } from './row.js';

/** Any selection on a line marks all of it as a horizontal block. One is looked for in steps of this many units. */
const BLOCK_SEARCH_STEP = 1024;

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

const NO_MARKS: Marks = { selected: [], cursors: [] };

/** The first and the last character of a row at which a cursor would be in sight. */
export function charactersInSight(row: Row, { left, columns, layouts }: Frame): [from: number, to: number] {
  if (layouts.wrapAt !== Infinity) return [row.from, row.to];
  let first = row.to;
  let last = row.endsLine && row.width <= left + columns ? row.to : 0;
  for (const { layout, row: index, base, column } of row.strips) {
    const [start, end] = layout.slotsBetween(index, left, left + columns, column);
    // In reading order, the two outer graphemes tell.
    const step = layout.isInReadingOrder ? Math.max(1, end - 1 - start) : 1;
    for (let slot = start; slot < end; slot += step) {
      const at = layout.inSlot(slot);
      first = Math.min(first, base + layout.starts[at]);
      last = Math.max(last, base + layout.starts[at + 1]);
    }
  }
  return [first, Math.max(first, last)];
}

/** The cursors that show in a row or whose selections may cover some of it. One may come twice. */
function cursorsNear(buffer: Host, row: Row, frame: Frame): OffsetSelection[] {
  const set = SelectionSet.focused(buffer);
  const start = buffer.GetOffset(row.line, 0);
  const [from, to] = charactersInSight(row, frame);
  const inSight = set.get(start + from, start + to);
  const type = buffer.GetBlockType();
  if (type === 'stream' || set.isEmpty) return inSight;
  // A block reaches beyond its ends. One of several lines holds the start or the end of this one.
  const end = start + buffer.GetLineLength(row.line);
  if (type === 'vertical') return inSight.concat(set.get(start, start), set.get(end, end));
  for (let at = start; at <= end; at += BLOCK_SEARCH_STEP) {
    const selected = set.get(at, Math.min(end, at + BLOCK_SEARCH_STEP)).find(selectsSomething);
    if (selected) return [...inSight, selected];
  }
  return inSight;
}

function selectsSomething({ anchor, head, anchorPastEnd, headPastEnd }: OffsetSelection): boolean {
  return anchor !== head || anchorPastEnd !== headPastEnd;
}

/** The selections that bear on a row, and the cursors there other than the primary one. */
function selectionsOn(
  buffer: Host,
  row: Row,
  frame: Frame,
): { ends: SelectionBoundaries[]; heads: Position[] } {
  const own = buffer.GetSelectionBoundaries();
  if (!buffer.HasSecondarySelections()) return { ends: own ? [own] : [], heads: [] };
  const positionOf = (offset: number, pastEnd: number = 0): Position => {
    const [line, character] = buffer.GetPosition(offset);
    return [line, character + pastEnd];
  };
  const all = cursorsNear(buffer, row, frame).map((each): [Position, Position] => [
    positionOf(each.anchor, each.anchorPastEnd),
    positionOf(each.head, each.headPastEnd),
  ]);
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
    const { left, right } = blockRectangle(buffer, ends);
    return {
      from: characterAtColumn(buffer, row.line, left),
      to: characterAtColumn(buffer, row.line, right),
    };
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
export function marksOf(buffer: Host, rows: readonly Row[], frame: Frame): Marks[] {
  const [cursorLine, cursor] = buffer.GetModificationPosition();
  const vertical = buffer.GetBlockType() === 'vertical';
  const own = buffer.GetSelectionBoundaries();
  const isAlone = !buffer.HasSecondarySelections();
  return rows.map((row) => {
    const { line } = row;
    if (isAlone && line !== cursorLine && (!own || line < own[0] || line > own[2])) return NO_MARKS;
    const { ends, heads } = selectionsOn(buffer, row, frame);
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
