import { TextBuffer } from '../index.js';
import type { Change } from '../index.js';
import { renderWith } from './drawing.js';

export function expectSame(what: string, actual: string, expected: string): void {
  if (actual === expected) return;
  const message = `${what}.\nExpected: ${JSON.stringify(expected)}\nActual:   ${JSON.stringify(actual)}`;
  throw Object.assign(new Error(message), { name: 'AssertionError', actual, expected });
}

function replay(text: string, changes: readonly Change[]): string {
  const copy = new TextBuffer({ text, undoLimit: 0 });
  for (const { from, to, insert } of changes) copy.Replace(from, to, insert);
  return copy.GetText();
}

/**
 * Checks that an edit can be undone. It runs `edit` as one undo step, and throws unless all of these hold:
 *
 * - Undo restores the text, the cursor, the selection, and whether the buffer is marked as edited.
 * - Redo repeats the edit.
 * - The edit's changes give the same text on another buffer, both forwards and backwards.
 *
 * It leaves the buffer edited, and returns what `edit` returned. Secondary cursors are not compared.
 */
export function checkDoUndo<Buffer extends TextBuffer, Result>(
  buffer: Buffer,
  edit: (buffer: Buffer) => Result,
): Result {
  const look = (): { text: string; drawing: string; revision: number; edited: string } => ({
    text: buffer.GetText(),
    drawing: renderWith(buffer),
    revision: buffer.GetRevision(),
    edited: buffer.IsBufferMarkedAsEdited() ? 'edited' : 'unedited',
  });
  const before = look();
  const result = buffer.UndoGroup(() => edit(buffer));
  const after = look();
  if (after.revision === before.revision) {
    expectSame('The text changed without an undo step', after.text, before.text);
    return result;
  }
  const undid = buffer.GetChangesBetween(after.revision, before.revision);
  expectSame('Undoing on another buffer gave other text', replay(after.text, undid), before.text);
  const did = buffer.GetChangesBetween(before.revision, after.revision);
  expectSame('Replaying on another buffer gave other text', replay(before.text, did), after.text);
  buffer.Undo();
  expectSame('Undo did not restore the buffer', renderWith(buffer), before.drawing);
  expectSame('Undo did not restore the edited mark', look().edited, before.edited);
  buffer.Redo();
  expectSame('Redo did not repeat the edit', renderWith(buffer), after.drawing);
  return result;
}
