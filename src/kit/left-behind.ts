// A persistent selection stays where it is while the cursor moves and types elsewhere.
import type { Position, TextBuffer } from '../buffer/index.js';
import { comparePositions, Pin } from './pin.js';

/** A buffer with the `selections` plugin. */
export type BufferWithSelections = TextBuffer & {
  /** Says whether a move clears, keeps or extends the selection. */
  GetSelectionMode(): string;
};

/** Whether the cursor has moved away from a persistent selection, which typing and erasing then spare. */
export function isSelectionLeftBehind(buffer: BufferWithSelections): boolean {
  const head = buffer.GetSelectionHead();
  return (
    head !== undefined &&
    buffer.GetSelectionMode() === 'persistent' &&
    comparePositions(head, buffer.GetModificationPosition()) !== 0
  );
}

/** Where the selection starts once it is extended: at its anchor, or at the position if a new one begins. */
export function anchorToExtend(buffer: BufferWithSelections): Position {
  const goesOn = buffer.IsSelectionEmpty()
    ? buffer.GetSelectionMode() === 'marking'
    : !isSelectionLeftBehind(buffer);
  return (goesOn && buffer.GetSelectionAnchor()) || buffer.GetModificationPosition();
}

/** Runs `work` with nothing selected, so that its edits spare the selected text, and then selects that text again. */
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
