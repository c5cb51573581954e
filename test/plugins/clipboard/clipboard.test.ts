import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

function hostClipboard(text = '') {
  const writes = [text];
  return { writes, read: () => writes.at(-1), write: (written) => writes.push(written) };
}

describe('named clipboards', () => {
  test('copy replaces, append and yank add, and pop takes the last off', () => {
    const buffer = bufferFrom('«ab»cd');
    buffer.SetClipboardContents('a', 'old');
    buffer.CopySelectionToClipboard('a');
    buffer.AppendSelectionToClipboard('a');
    buffer.AppendToClipboardContents('a', '-');
    buffer.SetSelectionBoundaries(0, 2, 0, 3);
    buffer.YankSelectionToClipboard('a');
    expect([buffer.GetText(), buffer.GetClipboardContents('a'), buffer.GetClipboardContents('b')]).toEqual([
      'abd',
      'abab-c',
      '',
    ]);
    expect(buffer.PopClipboard('a')).toBe('c');
    buffer.InsertClipboardContents('a');
    expect(buffer).toRenderAs('ababab-|d');
    buffer.ClearClipboardContents('a');
    expect(codeOf(() => buffer.PopClipboard('a'))).toBe('EMPTY');
  });

  test('with nothing selected they keep what they hold', () => {
    const buffer = bufferFrom('a|');
    buffer.SetClipboardContents(1, 'kept');
    expect([buffer.CopySelectionToClipboard(1), buffer.GetClipboardContents('1')]).toEqual([false, 'kept']);
    expect([buffer.Cut(), buffer.Copy(), buffer.Paste()]).toEqual([false, false, false]);
  });

  test('a refused cut changes no clipboard', () => {
    const clipboard = hostClipboard();
    const buffer = bufferFrom('«a»', { readOnly: true, clipboard });
    expect(codeOf(() => buffer.Cut())).toBe('READ_ONLY');
    expect([buffer.GetClipboardContents(), clipboard.writes]).toEqual(['', ['']]);
  });

  test('copying and pasting a lazy text reads only its edges', () => {
    const source = stringSource('some text\n'.repeat(20_000), 1000);
    const buffer = createBuffer({ source });
    buffer.SelectAll();
    buffer.Cut();
    buffer.Paste();
    buffer.Paste();
    expect(buffer.GetLength()).toBe(400_000);
    expect(source.work.read).toBeLessThan(30);
  });
});

describe('Paste', () => {
  test('turns CRLF into line breaks, and InsertClipboardContents does not', () => {
    const buffer = createBuffer();
    buffer.Paste('a\r\nb\r');
    buffer.SetClipboardContents('default', 'c\r\n');
    buffer.Paste();
    buffer.InsertClipboardContents();
    expect(buffer).toHaveText('a\nb\nc\nc\r\n');
  });

  test('keeps the type that a block was copied with', () => {
    const buffer = bufferFrom('«ab\nc»d\n1|2\n34', { blockType: 'vertical' });
    buffer.Copy();
    buffer.SetBlockType('horizontal');
    buffer.CopySelectionToClipboard('lines');
    buffer.SetBlockType('stream');
    buffer.ClearSelection();
    buffer.Paste();
    buffer.InsertClipboardContents('lines');
    expect(buffer).toRenderAs('ab\ncd\nab\ncd\n1|a2\n3c4');
  });

  test('puts one line of text on each line of a vertical block', () => {
    const buffer = bufferFrom('a«b\ncd»|', { blockType: 'vertical' });
    buffer.Paste('!');
    expect(buffer).toHaveText('a!\nc!');
  });

  test('gives each cursor its own part if the numbers agree, and otherwise the whole', () => {
    const buffer = createBuffer({ text: 'a b' });
    buffer.SetSelections([
      [0, 0, 0, 1],
      [0, 2, 0, 3],
    ]);
    buffer.Cut();
    expect([buffer.GetText(), buffer.GetClipboardContents()]).toEqual([' ', 'a\nb']);
    buffer.Paste();
    buffer.Paste('1\r\n2\r\n');
    buffer.Paste('.');
    expect(buffer).toHaveText('a1. b2.');
  });
});

describe("the host's clipboard", () => {
  test('gets what is copied, and gives what another program put there', () => {
    const clipboard = hostClipboard();
    const buffer = bufferFrom('«ab»|', { clipboard });
    buffer.Copy();
    buffer.CopySelectionToClipboard('private');
    expect(clipboard.writes).toEqual(['', 'ab']);
    clipboard.write('x\r\ny');
    buffer.Paste();
    expect(buffer).toRenderAs('x\ny|');
  });

  test('keeps the block type of text that comes back, even with CRLF', () => {
    const clipboard = hostClipboard();
    const buffer = bufferFrom('«a1\nb»2', { clipboard, blockType: 'vertical' });
    buffer.Cut();
    clipboard.write(clipboard.read().replace('\n', '\r\n'));
    buffer.MoveRight();
    buffer.Paste();
    expect(buffer).toHaveText('1a\n2b');
  });

  test('is written only once the outermost command has succeeded', () => {
    const clipboard = hostClipboard('host');
    const buffer = bufferFrom('«ab»|', { clipboard });
    codeOf(() => buffer.UndoGroup(() => buffer.Cut() && buffer.Delete(-1)));
    expect(clipboard.writes).toEqual(['host']);
    buffer.UndoGroup(() => buffer.Cut() && buffer.Paste() && buffer.Paste());
    expect([buffer.GetText(), clipboard.writes]).toEqual(['abab', ['host', 'ab']]);
  });

  test.each([
    [
      'throws',
      () => {
        throw new Error('denied');
      },
    ],
    ['rejects', () => Promise.reject(new Error('denied'))],
  ])('a write that %s is reported, and the cut text can still be pasted', async (_, write) => {
    let onHost = 'stale';
    const buffer = bufferFrom('«ab»|', { clipboard: { read: () => onHost, write } });
    const reported = new Promise((resolve) => buffer.hooks.error.tap('test', resolve));
    buffer.Cut();
    expect((await reported).message).toContain('denied');
    buffer.Paste();
    onHost = 'new';
    buffer.Paste();
    expect(buffer).toHaveText('abnew');
  });

  test('text too long for it empties it, and is still pasted', () => {
    const clipboard = hostClipboard('old');
    const buffer = createBuffer({ text: 'x'.repeat(2 ** 16), clipboard });
    for (let round = 0; round < 11; round++) buffer.Insert(buffer.Snapshot());
    buffer.SelectAll();
    buffer.Cut();
    buffer.Paste();
    expect([clipboard.writes, buffer.GetLength()]).toEqual([['old', ''], 2 ** 27]);
  });

  test('a read that is asynchronous is refused with the way out', () => {
    const buffer = createBuffer({ clipboard: { read: async () => 'x', write() {} } });
    expect(() => buffer.Paste()).toThrow(/Paste\(text\)/);
    expect(codeOf(() => createBuffer({ clipboard: {} }))).toBe('INVALID_ARGUMENT');
  });
});
