// Turns an editor's changes into the commands that a person at vipbuf's cursors would have used.
import { NO_SMART_INDENTATION, SelectionSet, TextBuffer } from '../../browser.js';
import type { Change, ChangeSet, OffsetSelection } from '../../browser.js';
import type { Host } from './connection.js';
import { atEach, countCharacters, recordSideways, run, travel, tryOut } from './moves.js';
import type { Call, Key } from './moves.js';
import { endOf, sameSelections, startOf } from './selections.js';
import type { Selections } from './selections.js';

/** How much of the text before a deletion can decide where its characters start. */
const CONTEXT = 64;

/** How many `Backspace`s delete exactly the text between two offsets, if any number does. */
function countBackspaces(host: Host, from: number, to: number): number | undefined {
  if (from === to) return 0;
  const start = Math.max(0, from - CONTEXT);
  const text = host.GetText(start, to);
  if (/^[ -~\t\n]*$/.test(text)) return to - from;
  const scratch = new TextBuffer({ text, undoLimit: 0 });
  scratch.SetModificationPosition(...scratch.GetPosition(text.length));
  let count = 0;
  for (; scratch.GetLength() > from - start; count++) scratch.Backspace();
  return scratch.GetLength() === from - start ? count : undefined;
}

const counted = (name: string, count: number): Call[] =>
  count > 1 ? [[name, count]] : count ? [[name]] : [];

function insertion(text: string): Call[] {
  if (text === '') return [];
  // The editor has done the indenting.
  return [text.includes('\n') ? ['Insert', text, NO_SMART_INDENTATION] : ['Insert', text]];
}

/** The commands that make a change at a selection; nothing if the change lies elsewhere. */
function callsAt(host: Host, selection: OffsetSelection, { from, to, insert }: Change): Call[] | undefined {
  const [start, end] = [startOf(selection), endOf(selection)];
  if (from > start || to < end) return undefined;
  const back = countBackspaces(host, from, start);
  const forward = countCharacters(host, end, to);
  if (back === undefined || forward === undefined) return undefined;
  const deletions = [...counted('Backspace', back), ...counted('Delete', forward)];
  const deletesFirst = start < end && (deletions.length > 0 || insert === '');
  return [...(deletesFirst ? [['DeleteSelection'] as const] : []), ...deletions, ...insertion(insert)];
}

/** The commands that make the changes, if the same ones do at every cursor. */
function callsAtAll(host: Host, { list }: Selections, changes: readonly Change[]): Call[] | undefined {
  if (changes.length !== list.length || (list.length > 1 && !host.RunAtEachSelection)) return undefined;
  const calls = callsAt(host, list[0], changes[0]);
  const same = (change: Change, at: number): boolean =>
    at === 0 || JSON.stringify(callsAt(host, list[at], change)) === JSON.stringify(calls);
  return calls && changes.every(same) ? calls : undefined;
}

/** The command for Ctrl+Backspace or Ctrl+Delete, if vipbuf's word is the one that the editor deleted. */
function wordDeletion(host: Host, key: Key | undefined, changes: readonly Change[]): Call[] | undefined {
  const back = key?.key === 'Backspace';
  if (!(key?.ctrlKey || key?.altKey) || (!back && key.key !== 'Delete')) return undefined;
  const words = tryOut(
    host,
    atEach(host, [back ? 'ExtendSelectionToPreviousWord' : 'ExtendSelectionToEndOfWord']),
  );
  const isWord = ({ from, to, insert }: Change, at: number): boolean =>
    insert === '' &&
    from === startOf(words!.list[at]) &&
    to === endOf(words!.list[at]) &&
    !host.GetText(from, to).includes('\n');
  if (words?.list.length !== changes.length || !changes.every(isWord)) return undefined;
  return [[back ? 'DeleteToBeginningOfWord' : 'DeleteToEndOfWord']];
}

/** Runs plain typing or erasing as `Insert`, `Backspace` or `Delete`, so that plugins see it. Returns false for anything else. */
export function typeAtCursors(
  host: Host,
  changes: ChangeSet,
  before: Selections,
  after: Selections,
): boolean {
  const list = [...changes];
  const ends = list.map(({ to }) => changes.mapOffset(to, 'right'));
  const typed = { list: ends.map((end) => ({ anchor: end, head: end })), primary: before.primary };
  const calls = sameSelections(typed, after) ? callsAtAll(host, before, list) : undefined;
  if (calls?.length !== 1) return false;
  run(host, atEach(host, calls[0]));
  return true;
}

/** Makes any changes, and the move that follows them, by commands that hold no offsets. */
export function recordEdit(
  host: Host,
  changes: ChangeSet,
  before: Selections,
  after: Selections,
  key: Key | undefined,
): void {
  const list = [...changes];
  const length = changes.mapOffset(host.GetLength(), 'right');
  const calls = wordDeletion(host, key, list) ?? callsAtAll(host, before, list);
  if (calls) for (const call of calls) run(host, atEach(host, call));
  else recordOneByOne(host, list);
  // A plugin has made something else of it, so the editor's cursors mean nothing.
  if (host.GetLength() !== length) return;
  if (calls) recordSideways(host, after);
  else travel(host, after);
}

function recordOneByOne(host: Host, changes: readonly Change[]): void {
  const length = host.GetLength();
  if (host.HasSecondarySelections?.()) host.ClearSecondarySelections?.();
  for (const { from, to, insert } of changes) {
    const growth = host.GetLength() - length;
    const change = { from: from + growth, to: to + growth, insert };
    const [here] = SelectionSet.focused(host).get();
    let calls = callsAt(host, here, change);
    if (!calls) {
      const [line, character] = host.GetPosition(change.from);
      // Indenting and commenting act at the line's start, wherever in the line the cursor is.
      if (character === 0 && line === host.GetModificationLine() && host.GetModificationCharacter() > 0) {
        if (!host.IsSelectionEmpty()) host.ClearSelection();
        host.SetModificationCharacter(0);
      }
      travel(host, { list: [{ anchor: change.from, head: change.to }], primary: 0 });
      calls = insert === '' ? [['DeleteSelection']] : insertion(insert);
    }
    for (const call of calls) run(host, call);
  }
}
