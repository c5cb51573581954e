// Inserting, deleting, copying and moving lines as wholes.
import { ChangeSet, check, SelectionSet, VipbufError } from '../../buffer/index.js';
import type { Budget, Position, Snapshot, TextBuffer } from '../../buffer/index.js';
import { placingCursor } from '../../kit/index.js';
import type { LineSpan } from '../../kit/index.js';
import { endLine, endOffset } from './spans.js';
import { checkLineCount } from './sort.js';

/** Copies that one `DuplicateLines` may make. */
export const MAX_COPIES: number = 1_000_000;

export function joinedLines(lines: readonly unknown[], budget?: Budget): string {
  let length = 0;
  for (const line of lines) length += check.string(line, 'Each line').length + 1;
  check.stringLength(length);
  // The text is copied here and again for its last line break, with up to two bytes to a unit.
  budget?.reserve?.(4 * length);
  return lines.join('\n');
}

export function insertLines(buffer: TextBuffer, line: number, text: string): void {
  const appending = line > 0 && !buffer.HasLine(line) && buffer.HasLine(line - 1);
  const from = appending ? buffer.GetLength() : buffer.GetOffset(line, 0);
  const change = { from, insert: appending ? '\n' + text : text + '\n', wholeLines: !appending };
  // The engine leaves a point that is right at an insertion before it. Here it belongs to its line.
  const place = (old: Position): Position | undefined =>
    old[0] < line
      ? old
      : old[0] === line
        ? [buffer.GetPosition(from + text.length + 1)[0], old[1]]
        : undefined;
  placingCursor(buffer, place, () => buffer.ApplyChanges([change]));
}

export function deleteLines(buffer: TextBuffer, span: LineSpan): void {
  const [first] = span;
  const end = endLine(buffer, span);
  if (first === end) return;
  const takesLastLine = !buffer.HasLine(end);
  const from = buffer.GetOffset(first, 0);
  buffer.ApplyChanges([{ from, to: buffer.GetOffset(takesLastLine ? end - 1 : end, 0), wholeLines: true }]);
  // A step of its own, so that the line above keeps its attributes even if both are empty.
  if (takesLastLine) buffer.Replace(Math.max(0, from - 1), buffer.GetLength(), '');
}

export function duplicateLines(buffer: TextBuffer, span: LineSpan, count: number): void {
  const [first] = span;
  const end = endLine(buffer, span);
  if (first === end || count === 0) return;
  const text = buffer.Snapshot();
  const from = text.GetOffset(first, 0);
  const to = endOffset(text, end - 1);
  if (!Number.isSafeInteger(to + (to - from + 1) * count)) {
    throw new VipbufError(
      'TOO_LARGE',
      `${count} copies of ${to - from} characters would make the text too long. Make fewer copies.`,
    );
  }
  // Each copy comes after a break, and that of the last copied line has the right line ending.
  const lineBreak: string | Snapshot = text.HasLine(end) ? text.Slice(to, to + 1) : '\n';
  const added = (end - first) * count;
  const place = ([line, character]: Position): Position => [line < end ? line : line + added, character];
  const endsBelow = buffer.GetSelectionBoundaries()?.[2] === end;
  placingCursor(
    buffer,
    (old) => (endsBelow && old[0] === end && old[1] === 0 ? old : place(old)),
    () => {
      const set = SelectionSet.focused(buffer);
      // A secondary cursor goes after text that is inserted where it is, so it must not be at the insertion.
      const isBelow = set.hasSecondary && text.HasLine(end);
      const kept = set.hasSecondary && !isBelow ? ([set.get(), set.primaryIndex] as const) : undefined;
      if (isBelow)
        buffer.ApplyChanges([{ from: to + 1, insert: text.Slice(from, to + 1), wholeLines: true }]);
      else {
        // A change set joins the two parts into one edit, which keeps less in the history.
        buffer.ApplyChanges(
          ChangeSet.of([lineBreak, text.Slice(from, to)].map((insert) => ({ from: to, insert }))),
        );
      }
      // Doubling shares the storage, so a million copies cost twenty edits.
      for (let made = 1; made < count; made *= 2) {
        const at = to + made * (to - from + 1);
        buffer.Replace(
          at,
          at,
          buffer.Snapshot().Slice(to, to + Math.min(made, count - made) * (to - from + 1)),
        );
      }
      if (kept) set.set(...kept);
    },
  );
}

/** Moves lines down by `distance`, or up if it is negative, as far as there are lines. */
export function moveLines(buffer: TextBuffer, span: LineSpan, distance: number): boolean {
  const [first] = span;
  const end = endLine(buffer, span);
  const shift = distance < 0 ? Math.max(distance, -first) : endLine(buffer, [0, end + distance]) - end;
  if (shift === 0 || first === end) return false;
  const from = Math.min(first, first + shift);
  const size = end - first + Math.abs(shift);
  checkLineCount(size);
  // The move is a rotation of the lines that it passes and those that it moves.
  const turn = shift < 0 ? -shift : end - first;
  const order = new Uint32Array(size);
  for (let at = 0; at < size; at++) order[at] = from + ((at + turn) % size);
  const lineOf = (line: number): number =>
    line >= from && line < from + size ? from + ((line - from + size - turn) % size) : line;
  // A selection that ends at a line's start holds nothing of that line, so its end follows the line above.
  const [top = 0, , bottom = 0] = buffer.GetSelectionBoundaries() ?? [];
  const place = ([line, character]: Position): Position =>
    line === bottom && character === 0 && (top < bottom || bottom === end)
      ? [lineOf(line - 1) + 1, 0]
      : [lineOf(line), character];
  placingCursor(buffer, place, () => buffer.ReorderLines(from, from + size, order));
  return true;
}
