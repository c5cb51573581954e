// Copying and moving the block to the position.
import type { BlockType, Budget, Position, SelectionBoundaries } from '../../buffer/index.js';
import { blockRectangle, characterAtColumn, comparePositions, insertClip } from '../../kit/index.js';
import type { Clip } from '../../kit/index.js';
import type { Host } from './host.js';

/** Deletes the block and finds the position's place in what is left; nothing if the block would stay where it is. */
function takeOut(buffer: Host, type: BlockType, ends: SelectionBoundaries): Position | undefined {
  const position = buffer.GetModificationPosition();
  const [line, character] = position;
  const [top, , bottom] = ends;
  if (type === 'vertical') {
    const { left, right } = blockRectangle(buffer, ends);
    const column = buffer.GetCharacterDisplayPosition(line, character);
    const beside = line >= top && line <= bottom && column >= left;
    if (beside && (column < right || left === right)) return undefined;
    buffer.DeleteSelection();
    return [line, characterAtColumn(buffer, line, beside ? column - (right - left) : column)];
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

export function moveBlock(buffer: Host, clip: Clip, ends: SelectionBoundaries, budget?: Budget): boolean {
  const target = takeOut(buffer, clip.type, ends);
  if (!target) return false;
  buffer.SetModificationPosition(...target);
  buffer.SetSelectionBoundaries(...insertClip(buffer, clip, budget));
  return true;
}
