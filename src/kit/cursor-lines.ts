import { SelectionSet } from '../buffer/index.js';
import type { TextBuffer } from '../buffer/index.js';
import type { LineSpan } from './line-range.js';

/**
 * Returns the lines of each cursor, in text order. These are the lines that its selection touches, or else
 * its own line. A line that two cursors share is listed for the first. With `selectedOnly`, cursors without a
 * selection are left out.
 */
export function lineSpansAtCursors(buffer: TextBuffer, selectedOnly: boolean = false): LineSpan[] {
  const cursors = SelectionSet.focused(buffer);
  const isStream = (cursors.blockType ?? 'stream') === 'stream';
  const spans: LineSpan[] = [];
  for (const { anchor, head } of cursors.get()) {
    if (selectedOnly && anchor === head) continue;
    const [first] = buffer.GetPosition(Math.min(anchor, head));
    const [last, character] = buffer.GetPosition(Math.max(anchor, head));
    // A selection that ends at a line's start holds nothing of that line. A block does.
    const end = last > first && character === 0 && isStream ? last : last + 1;
    const start = Math.max(first, spans.at(-1)?.[1] ?? 0);
    if (start < end) spans.push([start, end]);
  }
  return spans;
}
