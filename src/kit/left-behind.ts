// A persistent selection stays where it is while the cursor moves and types elsewhere.
import type { Position, TextBuffer } from '../buffer/index.js';
import { comparePositions, Pin } from './pin.js';

/** A buffer with the `selections` plugin. */
export type BufferWithSelections = TextBuffer & {
  /** Says whether a move clears, keeps or extends the selection. */
  GetSelectionMode(): string;
};

/**
 * Returns whether the cursor has moved away from a persistent selection. Typing and erasing should then leave
 * the selected text alone.
 */
export function isSelectionLeftBehind(buffer: BufferWithSelections): boolean {
  const head = buffer.GetSelectionHead();
  return (
    head !== undefined &&
    buffer.GetSelectionMode() === 'persistent' &&
    comparePositions(head, buffer.GetModificationPosition()) !== 0
  );
}

/**
 * Returns the anchor that a command should keep when it extends the selection. If a new selection begins,
 * that is the cursor's position.
 */
export function anchorToExtend(buffer: BufferWithSelections): Position {
  const goesOn = buffer.IsSelectionEmpty()
    ? buffer.GetSelectionMode() === 'marking'
    : !isSelectionLeftBehind(buffer);
  return (goesOn && buffer.GetSelectionAnchor()) || buffer.GetModificationPosition();
}

/**
 * Runs `work` with nothing selected, so that its edits do not replace the selected text. Then it selects that
 * text again.
 */
export function sparingSelection(buffer: TextBuffer, work: () => void): void {
  const [anchor, head] = [buffer.GetSelectionAnchor(), buffer.GetSelectionHead()];
  if (!anchor || !head || buffer.IsSelectionEmpty()) return work();
  const forward = comparePositions(anchor, head) < 0;
  const start = new Pin(buffer, forward ? anchor : head, 'right');
  const end = new Pin(buffer, forward ? head : anchor, 'left');
  buffer.ClearSelection();
  work();
  const [from, to] = [start.release(), end.release()];
  if (comparePositions(from, to) >= 0) return;
  if (forward) buffer.SetSelectionBoundaries(...from, ...to);
  else buffer.SetSelectionBoundaries(...to, ...from);
}
