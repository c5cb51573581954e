// The edits that .editorconfig asks for before a save.
import { SelectionSet } from '../../buffer/index.js';
import type { Budget, TextBuffer } from '../../buffer/index.js';
import { eachLineShape } from '../../kit/index.js';

/** With `spareCursors`, blanks that a cursor is in or after stay, since the user may be about to type on. */
export function trimLines(buffer: TextBuffer, spareCursors: boolean, budget: Budget | undefined): void {
  const cursors = spareCursors ? SelectionSet.focused(buffer).get() : [];
  const changes = buffer.CreateChangeList();
  let next = 0;
  eachLineShape(buffer.Snapshot(), [0, Infinity], budget, ({ textEnd, end }) => {
    if (textEnd === end) return;
    while (next < cursors.length && cursors[next].head <= textEnd) next++;
    if (next === cursors.length || cursors[next].head > end) changes.add(textEnd, end, '');
  });
  buffer.ApplyChanges(changes);
}

/** Makes the text end with a line break, or without one. An empty text stays empty. */
export function setFinalBreak(buffer: TextBuffer, wanted: boolean): void {
  const length = buffer.GetLength();
  const isBreakBefore = (offset: number): boolean =>
    offset > 0 && buffer.GetText(offset - 1, offset) === '\n';
  if (wanted) {
    if (length > 0 && !isBreakBefore(length)) buffer.Replace(length, length, '\n');
    return;
  }
  let end = length;
  while (isBreakBefore(end)) end--;
  if (end < length) buffer.Replace(end, length, '');
}
