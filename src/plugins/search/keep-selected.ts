import { SelectionSet } from '../../buffer/index.js';
import type { Marker, TextBuffer } from '../../buffer/index.js';

/** Makes edits inside the selections. Text that is inserted at an end of one, as for `/^/`, is selected too. */
export function keepSelected(buffer: TextBuffer, edit: () => void): void {
  const set = SelectionSet.focused(buffer);
  if (set.blockType === 'horizontal' || set.isEmpty) return edit();
  const isFirst = (offset: number, other: number): boolean =>
    set.blockType === 'vertical'
      ? buffer.GetPosition(offset)[1] <= buffer.GetPosition(other)[1]
      : offset < other;
  const mark = (offset: number, other: number): Marker =>
    buffer.AddMarker(...buffer.GetPosition(offset), { side: isFirst(offset, other) ? 'left' : 'right' });
  const { primaryIndex } = set;
  const isAtHead = String(buffer.GetModificationPosition()) === String(buffer.GetSelectionHead());
  const before = set.get();
  const ends = before.map(({ anchor, head }) => [mark(anchor, head), mark(head, anchor)]);
  edit();
  const wanted = ends.map(([anchor, head], at) => ({
    ...before[at],
    anchor: anchor.offset as number,
    head: head.offset as number,
  }));
  for (const pair of ends) for (const marker of pair) marker.remove();
  const now = set.get();
  if (wanted.every(({ anchor, head }, at) => anchor === now[at]?.anchor && head === now[at].head)) return;
  const position = buffer.GetModificationPosition();
  set.set(wanted, primaryIndex);
  if (!isAtHead) buffer.SetModificationPosition(...position);
}
