// What a move does to the position and the selection.
import { check, SelectionSet } from '../buffer/index.js';
import type { Position } from '../buffer/index.js';
import { anchorToExtend } from './left-behind.js';
import type { BufferWithSelections } from './left-behind.js';

/** Describes a movement. A `Move...` command and the matching `ExtendSelection...` command share one. */
export interface Motion {
  /**
   * If there is a selection, the move first goes to this end of it, which counts as one step. Without `edge`,
   * the move starts at the cursor.
   */
  readonly edge?: 'start' | 'end';
  /** Makes going to that end count as no step, so the move continues from there. */
  readonly goesOn?: boolean;
  /** Whether the motion goes up or down. Such a motion keeps the goal column. */
  readonly vertical?: boolean;
  /**
   * Returns where `count` steps lead from a position. `count` is at least 1. A vertical motion also returns
   * the column that it aimed for.
   */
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

/**
 * Moves the cursor by a motion. Returns whether it moved. Going to an end of the selection counts as a move,
 * even if the cursor was there already.
 */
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

/** Moves the cursor by a motion, and extends the selection to it. Returns whether it moved. */
export function extendSelection(buffer: BufferWithSelections, motion: Motion, count: number = 1): boolean {
  if (check.count(count, 'The count') === 0) return false;
  const from = buffer.GetModificationPosition();
  const anchor = anchorToExtend(buffer);
  const moved = go(buffer, motion, from, count);
  buffer.SetSelectionBoundaries(...anchor, ...buffer.GetModificationPosition());
  return moved;
}
