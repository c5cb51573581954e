// What a motion does to the position and the selection.
import { check, SelectionSet } from '../../buffer/index.js';
import type { Position } from '../../buffer/index.js';
import { anchorToExtend } from '../../kit/index.js';
import type { Context, Host, Motion } from './motions.js';

export function setGoal(buffer: Host, column: number | undefined): void {
  const set = SelectionSet.focused(buffer);
  if (set.goalColumn !== column) set.goalColumn = column;
}

function go(context: Context, buffer: Host, motion: Motion, from: Position, count: number): boolean {
  if (!motion.vertical) setGoal(buffer, undefined);
  const to = motion.target(context, buffer, from, count);
  if (to[0] === from[0] && to[1] === from[1]) return false;
  buffer.SetModificationPosition(to[0], to[1]);
  if (motion.vertical) setGoal(buffer, to[2]);
  return true;
}

/** Moves, and says whether it did. Going to an end of the selection is a move even if the position was there. */
export function move(context: Context, buffer: Host, motion: Motion, count: number = 1): boolean {
  if (check.count(count, 'The count') === 0) return false;
  const mode = buffer.GetSelectionAnchor() && buffer.GetSelectionMode();
  if (mode === 'marking') return extend(context, buffer, motion, count);
  if (mode === 'transient') {
    const ends = buffer.GetSelectionBoundaries();
    const manner = context.state.cursorWrap ? motion.whenWrapping : undefined;
    buffer.ClearSelection();
    if (ends && motion.edge && manner !== 'ignore') {
      const edge: Position = motion.edge === 'start' ? [ends[0], ends[1]] : [ends[2], ends[3]];
      buffer.SetModificationPosition(...edge);
      const steps = manner === 'goOn' ? count : count - 1;
      if (steps > 0) go(context, buffer, motion, edge, steps);
      else setGoal(buffer, undefined);
      return true;
    }
  }
  return go(context, buffer, motion, buffer.GetModificationPosition(), count);
}

/** Moves and takes the selection's head along, and says whether it moved. */
export function extend(context: Context, buffer: Host, motion: Motion, count: number = 1): boolean {
  if (check.count(count, 'The count') === 0) return false;
  const from = buffer.GetModificationPosition();
  const anchor = anchorToExtend(buffer);
  const moved = go(context, buffer, motion, from, count);
  buffer.SetSelectionBoundaries(...anchor, ...buffer.GetModificationPosition());
  return moved;
}
