import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openBytes } from 'vipbuf';
import { afterKill, bytesOf, fileWith, MODES, open, textOf } from './support.js';

const endOfLine = { line: 0, character: 1 };

describe.each(MODES)('a CR before a line break, %s', (_, mode) => {
  test.each([
    ['Insert', (buffer) => buffer.Insert('a\r\n'), 'a\r\nx\r\ny\r\n'],
    ['SetText', (buffer) => buffer.SetText('a\r\nb\r\n'), 'a\r\nb\r\n'],
    ['a big SetText', (buffer) => buffer.SetText('ab\r\n'.repeat(9000)), 'ab\r\n'.repeat(9000)],
    ['ReplaceAll', (buffer) => buffer.ReplaceAll('x', 'a\r\nb\r'), 'a\r\nb\r\ny\r\n'],
    [
      'an LSP edit',
      (buffer) => buffer.ApplyTextEdits([{ range: { start: endOfLine, end: endOfLine }, newText: '\r' }]),
      undefined,
    ],
  ])('from %s is not doubled', (_, edit, expected) => {
    const path = fileWith('x\r\ny\r\n');
    const buffer = open(path, mode);
    edit(buffer);
    buffer.Flush();
    const recovered = open(afterKill(path), mode);
    buffer.Save();
    expect(textOf(path)).not.toContain('\r\r');
    if (expected) expect(textOf(path)).toBe(expected);
    expect(bytesOf(recovered).toString()).toBe(textOf(path));
  });

  test('is kept where the file came with it, through edits, undo, recovery and conversion', () => {
    const path = fileWith('a\r\r\nb\r\r\nc\r\n');
    const buffer = open(path, mode);
    buffer.ReplaceAll(/[ab]/, 'X');
    buffer.SetText('');
    buffer.Undo();
    buffer.Insert('n\r\n');
    buffer.Flush();
    const recovered = open(afterKill(path), mode);
    const expected = bytesOf(buffer).toString();
    expect(expected.replace('n\r\n', '')).toBe('X\r\r\nX\r\r\nc\r\n');
    recovered.SetEncoding('utf-16le', { bom: false });
    expect(bytesOf(recovered).toString('utf16le')).toBe(expected);
  });
});

test('stored CRs stay and added ones are not doubled, however the file is cut up', () => {
  const line = fc.constantFrom('a\r\n', '\r\n', 'b\r\r\n', '\r\r\r\n', 'c\rd\r\n');
  const encoding = fc.constantFrom('utf-8', 'utf-16le', 'utf-32be', 'shift_jis');
  fc.assert(
    fc.property(
      fc.array(line, { maxLength: 12 }),
      encoding,
      fc.integer({ min: 1, max: 30 }),
      (lines, name, chunkSize) => {
        const bytes = iconv.encode(lines.join(''), name);
        const buffer = openBytes(bytes, { encoding: name, lineEnding: '\r\n', chunkSize, nodeSize: 4 });
        for (const [at, text] of lines.entries()) {
          const start = buffer.GetOffset(at, 0);
          const end = start + buffer.GetLineLength(at);
          if (!text.endsWith('\r\r\n')) buffer.Replace(end, end, '\r');
          buffer.Replace(start, start, '>');
        }
        expect(iconv.decode(bytesOf(buffer), name)).toBe(lines.map((text) => `>${text}`).join(''));
      },
    ),
  );
});
