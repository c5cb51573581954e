// What Ctrl+Backspace and Ctrl+Delete take, at one cursor or many.
import { check, SelectionSet } from '../../buffer/index.js';
import type { Budget, BufferWith } from '../../buffer/index.js';
import { GroupScanner, isSelectionLeftBehind } from '../../kit/index.js';
import type { words } from '../words/index.js';

type Host = BufferWith<[typeof words]>;
type Range = readonly [from: number, to: number];

export interface Deletion {
  readonly direction: 1 | -1;
  readonly unit: 'group' | 'part';
  readonly budget: Budget | undefined;
}

function hasSelection(buffer: Host): boolean {
  return !buffer.IsSelectionEmpty() && !isSelectionLeftBehind(buffer);
}

function isPastEnd(buffer: Host): boolean {
  return buffer.GetModificationCharacter() > buffer.GetLineLength();
}

function groupsFrom(buffer: Host, start: number, deletion: Deletion, count: number): Range {
  const { direction, unit, budget } = deletion;
  const scanner = new GroupScanner(buffer, buffer.GetWordDelimiters(), budget);
  const ahead = (offset: number): string =>
    direction > 0
      ? buffer.GetText(offset, buffer.ClampOffset(offset + 1))
      : buffer.GetText(Math.max(0, offset - 1), offset);
  let offset = start;
  for (; count > 0 && ahead(offset) !== ''; count--) {
    // One space goes along with the group beyond it. Several are a group of their own.
    if (ahead(offset) === ' ' && ahead(offset + direction) !== '\n') offset += direction;
    offset = scanner.edge(offset, direction, unit);
  }
  return direction > 0 ? [start, offset] : [offset, start];
}

function deleteAtOne(buffer: Host, deletion: Deletion, count: number): void {
  if (hasSelection(buffer)) buffer.DeleteSelection();
  else if (!isPastEnd(buffer)) count++;
  else if (deletion.direction > 0) buffer.Delete();
  else buffer.SetModificationCharacter(buffer.GetLineLength());
  const offset = buffer.GetOffset(...buffer.GetModificationPosition());
  const [from, to] = groupsFrom(buffer, offset, deletion, count - 1);
  if (from === to) return;
  buffer.Replace(from, to, '');
  buffer.SetModificationPosition(...buffer.GetPosition(from));
}

/** All groups are found before any is deleted. Otherwise one deletion could join two words for the next cursor. */
function deleteAtMany(buffer: Host, deletion: Deletion, count: number): void {
  const ranges: Range[] = [];
  SelectionSet.focused(buffer).forEach(() => {
    const selected = hasSelection(buffer) ? buffer.GetSelectionRanges() : [];
    const offset = buffer.GetOffset(...buffer.GetModificationPosition());
    const [first, last] = [selected.at(0)?.[0] ?? offset, selected.at(-1)?.[1] ?? offset];
    const tookStep = selected.length > 0 || (deletion.direction < 0 && isPastEnd(buffer));
    for (const range of selected) ranges.push(range);
    ranges.push(
      groupsFrom(buffer, deletion.direction > 0 ? last : first, deletion, count - Number(tookStep)),
    );
    if (selected.length > 0) buffer.ClearSelection();
    buffer.SetModificationPosition(...buffer.GetPosition(first));
  });
  const changes = buffer.CreateChangeList();
  let end = 0;
  for (const [from, to] of ranges.sort((a, b) => a[0] - b[0])) {
    if (to > end) changes.add(Math.max(from, end), (end = to), '');
  }
  buffer.ApplyChanges(changes);
}

export function deleteGroups(buffer: Host, deletion: Deletion, count: number): void {
  if (check.index(count, 'The count') === 0) return;
  if (SelectionSet.focused(buffer).hasSecondary) deleteAtMany(buffer, deletion, count);
  else deleteAtOne(buffer, deletion, count);
}
