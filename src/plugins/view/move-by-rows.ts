import type { Position } from '../../buffer/index.js';
import { anchorToExtend } from '../../kit/index.js';
import type { Host } from './host.js';
import type { Box, Row } from './row.js';
import type { Rows } from './rows.js';

/** Where some rows lead from a position, which is `from` itself if nowhere, and the column aimed for. */
function rowTarget(
  buffer: Host,
  rows: Rows,
  from: Position,
  count: number,
  goal?: number,
): { position: Position; goal: number } {
  const start = rows.at(...from);
  const isHidden = start.line !== from[0];
  goal ??= isHidden ? 0 : (start.boxOf(from[1]) as Box).column;
  const [target, moved] = rows.step(start, count);
  if (moved === 0) return { position: isHidden ? [start.line, start.to] : from, goal };
  // A goal is kept as a whole number, which a measured edge need not be.
  const nearest = rows.layouts.measure !== undefined;
  const options = { nearest, pastEnd: !buffer.GetCursorWrap() };
  // A row that holds only added text has no place for a cursor.
  for (let row: Row | undefined = target; row; row = count > 0 ? rows.below(row) : rows.above(row)) {
    const character = row.nearestPlace(row.characterAt(goal, options));
    if (character !== undefined) return { position: [row.line, character], goal };
  }
  return { position: [target.line, target.from], goal };
}

/** Moves one cursor as `MoveUp` and `MoveDown` do, but by wrapped rows, and says whether it moved. */
export function moveByRows(buffer: Host, rows: Rows, count: number, extend: boolean): boolean {
  if (count === 0) return false;
  const mode = buffer.GetSelectionMode();
  const ends = buffer.GetSelectionBoundaries();
  const collapses = !extend && mode === 'transient';
  const here = buffer.GetModificationPosition();
  const from = collapses && ends ? (ends.slice(count < 0 ? 0 : 2, count < 0 ? 2 : 4) as Position) : here;
  const kept = from === here ? buffer.GetGoalColumn() : undefined;
  const { position: to, goal } = rowTarget(buffer, rows, from, count, kept);
  const anchor = anchorToExtend(buffer);
  if (collapses && buffer.GetSelectionAnchor()) buffer.ClearSelection();
  buffer.SetModificationPosition(...to);
  buffer.SetGoalColumn(Math.round(goal));
  if (extend || mode === 'marking') buffer.SetSelectionBoundaries(...anchor, ...to);
  return to !== here;
}
