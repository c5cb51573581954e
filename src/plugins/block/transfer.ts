// Copying and moving the block to the position.
import type { Position, SelectionBoundaries } from '../../buffer/index.js';
import { comparePositions, Pin } from '../../kit/pin.js';
import { insertClip } from './clip.js';
import type { Clip } from './clip.js';
import { characterAt, rectangleOf } from './geometry.js';
import type { BlockType, Host } from './geometry.js';

/** Runs `work` with nothing selected, so that its edits spare the block, and then selects the block again. */
export function sparingSelection(buffer: Host, work: () => void): void {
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

/** Deletes the block and finds the position's place in what is left; nothing if the block would stay where it is. */
function takeOut(buffer: Host, type: BlockType, ends: SelectionBoundaries): Position | undefined {
  const position = buffer.GetModificationPosition();
  const [line, character] = position;
  const [top, , bottom] = ends;
  if (type === 'vertical') {
    const { left, right } = rectangleOf(buffer, ends);
    const column = buffer.GetCharacterDisplayPosition(line, character);
    const beside = line >= top && line <= bottom && column >= left;
    if (beside && (column < right || left === right)) return undefined;
    buffer.DeleteSelection();
    return [line, characterAt(buffer, line, beside ? column - (right - left) : column)];
  }
  if (type === 'horizontal') {
    if (line >= top && line <= bottom + 1) return undefined;
    buffer.DeleteSelection();
    return [line < top ? line : line - (bottom - top + 1), character];
  }
  const before = comparePositions(position, [top, ends[1]]) < 0;
  if (!before && comparePositions(position, [bottom, ends[3]]) <= 0) return undefined;
  buffer.DeleteSelection();
  if (before) return position;
  return [line - (bottom - top), line === bottom ? character - ends[3] + ends[1] : character];
}

export function moveBlock(buffer: Host, clip: Clip, ends: SelectionBoundaries): boolean {
  const target = takeOut(buffer, clip.type, ends);
  if (!target) return false;
  buffer.SetModificationPosition(...target);
  buffer.SetSelectionBoundaries(...insertClip(buffer, clip));
  return true;
}
