import type { Position, TextBuffer } from '../buffer/index.js';

function same(a: Position | undefined, b: Position): boolean {
  return a?.[0] === b[0] && a[1] === b[1];
}

/**
 * Runs `edit`, and then places the cursor and both ends of the selection. For each of them, `place` gets the
 * position from before the edit, and returns the new one. If it returns `undefined`, that point stays where
 * the edit moved it.
 */
export function placingCursor(
  buffer: TextBuffer,
  place: (old: Position) => Position | undefined,
  edit: () => void,
): void {
  const before = buffer.GetModificationPosition();
  const anchorBefore = buffer.GetSelectionAnchor();
  const headBefore = anchorBefore && buffer.GetSelectionHead();
  edit();
  const placed = (old: Position | undefined, now: Position | undefined): Position | undefined => {
    const wanted = old && place(old);
    if (!wanted) return now;
    return buffer.HasLine(wanted[0]) ? wanted : buffer.GetPosition(buffer.GetLength());
  };
  const now = buffer.GetModificationPosition();
  const anchorNow = buffer.GetSelectionAnchor();
  const headNow = anchorNow && buffer.GetSelectionHead();
  const position = placed(before, now) as Position;
  const anchor = placed(anchorBefore, anchorNow);
  const head = placed(headBefore, headNow);
  if (!same(now, position)) buffer.SetModificationPosition(position[0], position[1]);
  if (anchor && head && !(same(anchorNow, anchor) && same(headNow, head))) {
    buffer.SetSelectionBoundaries(...anchor, ...head);
  }
}
