import { expect, test } from 'vitest';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';

test('checkDoUndo takes an edit that adds cursors, and one that makes them run together', () => {
  const buffer = bufferFrom('|a a');
  checkDoUndo(buffer, () => {
    buffer.SelectAllOccurrences('a');
    buffer.RunAtEachSelection('Insert', 'b');
  });
  expect(buffer).toRenderAs('b| b|');
  checkDoUndo(buffer, () => buffer.RunAtEachSelection('Backspace', 2));
  checkDoUndo(buffer, () => buffer.RunAtEachSelection('Insert', 'c'));
  expect(buffer).toRenderAs('c|');
});
