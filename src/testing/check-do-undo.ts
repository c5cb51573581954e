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
 * Runs `edit` as one undo group, and throws unless undo restores text, position, selection and the
 * edited mark, redo makes the edit again, and its changes replay on another buffer both ways.
 * Secondary cursors are no part of history, and are not compared. Leaves the buffer edited,
 * and returns what `edit` returned.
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
