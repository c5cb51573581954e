// What a move does to the position and the selection.
import { check, SelectionSet } from '../buffer/index.js';
import type { Position } from '../buffer/index.js';
import { anchorToExtend } from './left-behind.js';
import type { BufferWithSelections } from './left-behind.js';

/** Where a movement leads. A `Move...` command and its `ExtendSelection...` twin share one. */
export interface Motion {
  /** The end of a selection that a move goes to as its first step. Without it, a move starts at the position. */
  readonly edge?: 'start' | 'end';
  /** Makes going to that end count as no step. */
  readonly goesOn?: boolean;
  /** Whether it goes up or down, and so keeps the goal column. */
  readonly vertical?: boolean;
  /** Where `count` steps, 1 or more, lead from a position. A vertical motion also gives the column that it aimed for. */
  target(from: Position, count: number): [...Position, goal?: number];
}

function setGoal(buffer: BufferWithSelections, column: number | undefined): void {
  const set = SelectionSet.focused(buffer);
  if (set.goalColumn !== column) set.goalColumn = column;
}

function go(buffer: BufferWithSelections, motion: Motion, from: Position, count: number): boolean {
  if (!motion.vertical) setGoal(buffer, undefined);
  const to = motion.target(from, count);
  if (to[0] === from[0] && to[1] === from[1]) return false;
  buffer.SetModificationPosition(to[0], to[1]);
  if (motion.vertical) setGoal(buffer, to[2]);
  return true;
}

/** Moves, and says whether it did. Going to an end of the selection is a move even if the position was there. */
export function moveCursor(buffer: BufferWithSelections, motion: Motion, count: number = 1): boolean {
  if (check.count(count, 'The count') === 0) return false;
  const mode = buffer.GetSelectionAnchor() && buffer.GetSelectionMode();
  if (mode === 'marking') return extendSelection(buffer, motion, count);
  if (mode === 'transient') {
    const ends = buffer.GetSelectionBoundaries();
    buffer.ClearSelection();
    if (ends && motion.edge) {
      const edge: Position = motion.edge === 'start' ? [ends[0], ends[1]] : [ends[2], ends[3]];
      buffer.SetModificationPosition(...edge);
      const steps = motion.goesOn ? count : count - 1;
      if (steps > 0) go(buffer, motion, edge, steps);
      else setGoal(buffer, undefined);
      return true;
    }
  }
  return go(buffer, motion, buffer.GetModificationPosition(), count);
}

/** Moves and takes the selection's head along, and says whether it moved. */
export function extendSelection(buffer: BufferWithSelections, motion: Motion, count: number = 1): boolean {
  if (check.count(count, 'The count') === 0) return false;
  const from = buffer.GetModificationPosition();
  const anchor = anchorToExtend(buffer);
  const moved = go(buffer, motion, from, count);
  buffer.SetSelectionBoundaries(...anchor, ...buffer.GetModificationPosition());
  return moved;
}
