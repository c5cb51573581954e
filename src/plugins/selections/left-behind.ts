import type { BufferWith } from '../../buffer/index.js';
import type { selections } from './index.js';
import { comparePositions } from './pin.js';

/** Whether the cursor has moved away from a persistent selection, which typing and erasing then spare. */
export function isLeftBehind(buffer: BufferWith<[typeof selections]>): boolean {
  const head = buffer.GetSelectionHead();
  return (
    head !== undefined &&
    buffer.GetSelectionMode() === 'persistent' &&
    comparePositions(head, buffer.GetModificationPosition()) !== 0
  );
}
