import type { BufferWith, Position } from '../../buffer/index.js';
import type { selections } from './index.js';
import { comparePositions } from '../../kit/pin.js';

/** Whether the cursor has moved away from a persistent selection, which typing and erasing then spare. */
export function isLeftBehind(buffer: BufferWith<[typeof selections]>): boolean {
  const head = buffer.GetSelectionHead();
  return (
    head !== undefined &&
    buffer.GetSelectionMode() === 'persistent' &&
    comparePositions(head, buffer.GetModificationPosition()) !== 0
  );
}

/** Where the selection starts once it is extended: at its anchor, or at the position if a new one begins. */
export function anchorToExtend(buffer: BufferWith<[typeof selections]>): Position {
  const goesOn = buffer.IsSelectionEmpty() ? buffer.GetSelectionMode() === 'marking' : !isLeftBehind(buffer);
  return (goesOn && buffer.GetSelectionAnchor()) || buffer.GetModificationPosition();
}
