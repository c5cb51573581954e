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
  const before = [buffer.GetModificationPosition(), buffer.GetSelectionAnchor(), buffer.GetSelectionHead()];
  edit();
  const now = [buffer.GetModificationPosition(), buffer.GetSelectionAnchor(), buffer.GetSelectionHead()];
  const [position, anchor, head] = before.map((old, index): Position | undefined => {
    const wanted = old && place(old);
    if (!wanted) return now[index];
    return buffer.HasLine(wanted[0]) ? wanted : buffer.GetPosition(buffer.GetLength());
  });
  if (position && !same(now[0], position)) buffer.SetModificationPosition(...position);
  if (anchor && head && !(same(now[1], anchor) && same(now[2], head))) {
    buffer.SetSelectionBoundaries(...anchor, ...head);
  }
}
