import {
  appendFileSync,
  closeSync,
  ftruncateSync,
  openSync,
  readdirSync,
  renameSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test, vi } from 'vitest';
import { openBytes, openFile, PeekFile } from 'vipbuf';
import { codeOf, temporaryFolder } from '../../support/index.js';
import { bytesOf, countBytes, failing, fileWith, numberedLines, open, textOf } from './support.js';

const TEXT = numberedLines(400_000);
const LAZY = { lazyAbove: 1000 };

function overwrite(path, at, text) {
  const fd = openSync(path, 'r+');
  writeSync(fd, text, at);
  closeSync(fd);
}

/** A file system's clock moves in ticks, and two writes within one tick get the same time. */
function untilWritesGetNewTime(path) {
  const probe = fileWith('');
  const hasTicked = () => (writeFileSync(probe, 'x'), statSync(probe).mtimeMs > statSync(path).ctimeMs);
  return vi.waitUntil(hasTicked, { interval: 1, timeout: 60_000 });
}

test('the first lines, an edit and a flush read little of a big file', () => {
  const path = fileWith(TEXT);
  const read = countBytes('read');
  const buffer = open(path, LAZY);
  expect([...buffer.Lines(0, 50)].at(-1)).toBe('line 49');
  buffer.Insert('x');
  buffer.Flush();
  expect([buffer.GetFileInfo().lazy, read.bytes < 500_000]).toEqual([true, true]);
});

test('a save does not read its file back because of a lone CR or a bad byte near the edit', () => {
  const buffer = open(fileWith(Buffer.from(`a\rb\xff\n${TEXT}`, 'latin1')), LAZY);
  buffer.Insert('x');
  buffer.GetLength();
  const read = countBytes('read');
  buffer.Save();
  expect(read.bytes).toBeLessThan(1.1 * TEXT.length);
});

test('a small file is out of reach of other programs', () => {
  const path = fileWith(TEXT);
  const buffer = open(path);
  writeFileSync(path, 'gone');
  expect(buffer.GetText() === TEXT).toBe(true);
});

test('a log that grew, or was renamed over, stays readable but cannot be saved over', () => {
  const path = fileWith(TEXT);
  const buffer = open(path, LAZY);
  appendFileSync(path, 'more\n');
  expect(buffer.GetLineText(100_000)).toBe('line 100000');
  expect(codeOf(() => buffer.Save())).toBe('FILE_CHANGED');
  writeFileSync(`${path}.new`, 'other');
  renameSync(`${path}.new`, path);
  expect(buffer.GetText() === TEXT).toBe(true);
  buffer.Save({ force: true });
  expect(textOf(path) === TEXT).toBe(true);
});

test.each([false, true])(
  'text that was overwritten is never read, nor saved (the file also grew: %s)',
  async (grew) => {
    const path = fileWith(TEXT);
    const buffer = open(path, LAZY);
    const told = new Promise((resolve) => buffer.hooks.externalChange.tap('test', resolve));
    buffer.GetLength();
    await untilWritesGetNewTime(path);
    overwrite(path, TEXT.indexOf('line 100000'), 'LINE');
    if (grew) appendFileSync(path, 'more\n');
    expect(codeOf(() => buffer.GetLineText(100_000))).toBe('FILE_CHANGED');
    expect(codeOf(() => buffer.SaveAs(`${path}.copy`))).toBe('FILE_CHANGED');
    expect(await told).toEqual({ path, kind: 'changed' });
  },
);

test('Revert loads a file that was overwritten before it was counted', () => {
  const path = fileWith(TEXT);
  const buffer = open(path, LAZY);
  buffer.Insert('x');
  writeFileSync(path, 'new text');
  buffer.Revert();
  expect([buffer.GetText(), buffer.IsBufferMarkedAsEdited()]).toEqual(['new text', false]);
});

test.each([false, true])('history does not bring back overwritten text (it was counted: %s)', (counted) => {
  const path = fileWith(TEXT);
  const buffer = open(path, LAZY);
  if (counted) buffer.GetLength();
  writeFileSync(path, 'new text');
  buffer.Revert();
  buffer.Insert('a');
  const tries = [() => buffer.Undo(2), () => buffer.GotoRevision(0)];
  expect([...tries.map(codeOf), buffer.GetText()]).toEqual(['FILE_CHANGED', 'FILE_CHANGED', 'anew text']);
  const origins = [];
  buffer.hooks.afterChange.tap('test', ({ origin }) => void origins.push(origin));
  expect([buffer.Undo(), buffer.IsBufferMarkedAsEdited(), buffer.Redo()]).toEqual([true, false, true]);
  expect(origins).toEqual(['undo', 'redo']);
  buffer.Close();
  expect(open(path, LAZY).GetText()).toBe('anew text');
});

test('IndexAsync counts, tells of its progress, and can be aborted', async () => {
  const buffer = open(fileWith(TEXT), LAZY);
  await expect(buffer.IndexAsync({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
  const seen = [];
  expect(await buffer.IndexAsync({ onProgress: (progress) => seen.push(progress) })).toBe(400_001);
  expect(seen.at(-1)).toEqual({ done: TEXT.length, total: TEXT.length });
  const read = countBytes('read');
  expect([buffer.GetNumberOfLines(), read.bytes]).toEqual([400_001, 0]);
});

test('big edits spill to a file that has no name, and fail whole if they cannot', () => {
  const spillFolder = temporaryFolder();
  const path = fileWith('é\r\n');
  const buffer = open(path, { spillAbove: 1000, spillFolder, journal: false });
  const fault = failing('write', 'ENOSPC');
  expect([codeOf(() => buffer.Insert(TEXT)), buffer.GetText()]).toEqual(['TOO_LARGE', 'é\n']);
  fault.mockRestore();
  const written = countBytes('write');
  buffer.Insert(TEXT);
  expect([written.bytes > TEXT.length, readdirSync(spillFolder)]).toEqual([true, []]);
  expect(buffer.GetText() === `${TEXT}é\n`).toBe(true);
  expect(bytesOf(buffer).toString() === `${TEXT}é\n`.replaceAll('\n', '\r\n')).toBe(true);
});

test("text taken from another buffer outlives that buffer, and takes this file's format", () => {
  const other = open(fileWith(Buffer.from('é\r\n'.repeat(1000), 'latin1')), LAZY);
  const buffer = open(fileWith(''));
  const snapshot = other.Snapshot();
  buffer.Insert(snapshot);
  other.Close();
  expect(bytesOf(buffer).toString()).toBe('é\n'.repeat(1000));
});

test.runIf(process.platform === 'linux')('Close gives up every descriptor', () => {
  const path = fileWith(TEXT);
  const before = readdirSync('/proc/self/fd').length;
  const buffer = openFile(path, { ...LAZY, spillAbove: 0 });
  buffer.Insert('x'.repeat(5000));
  buffer.Save();
  buffer.Revert();
  buffer.Close();
  expect(readdirSync('/proc/self/fd').length).toBeLessThanOrEqual(before);
  expect([() => buffer.GetText(), () => buffer.Insert('x'), () => buffer.Save()].map(codeOf)).toEqual(
    Array(3).fill('CLOSED'),
  );
});

test.each([undefined, 1000])('openBytes reads a descriptor to its end (lazyAbove %s)', (lazyAbove) => {
  const fd = openSync(fileWith(TEXT), 'r');
  const buffer = openBytes(fd, { lazyAbove });
  closeSync(fd);
  buffer.Insert('x');
  expect([bytesOf(buffer).toString() === `x${TEXT}`, buffer.GetFileInfo().lazy]).toEqual([true, !!lazyAbove]);
  expect(codeOf(() => buffer.Save())).toBe('INVALID_STATE');
  buffer.Close();
});

test('PeekFile and GetLineByteOffset agree with the lines of the file', () => {
  const path = fileWith('');
  const lines = fc.array(fc.string({ unit: fc.constantFrom('a', 'é', '\u0a0d', '😀'), maxLength: 4 }), {
    minLength: 1,
  });
  const format = fc.tuple(
    fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
    fc.constantFrom('\n', '\r\n', '\r'),
  );
  fc.assert(
    fc.property(
      lines,
      format,
      fc.nat(),
      fc.integer({ min: 1, max: 4 }),
      (texts, [encoding, ending], pick, count) => {
        const upTo = (line) =>
          iconv.encode(
            `\ufeff${texts
              .slice(0, line)
              .map((text) => text + ending)
              .join('')}`,
            encoding,
          );
        const startOf = (line) => upTo(line).length;
        writeFileSync(path, upTo(Infinity));
        const line = pick % texts.length;
        const offset = startOf(line) + (pick % (startOf(line + 1) - startOf(line)));
        const expected = {
          lines: texts.slice(line, line + count),
          from: startOf(line),
          to: startOf(line + count),
          truncated: false,
        };
        expect(PeekFile(path, { offset, lines: count })).toEqual(expected);
        const buffer = openFile(path, { readOnly: true, chunkSize: 5 });
        expect(buffer.PeekFile({ lines: count }).lines).toEqual(texts.slice(-count));
        expect(buffer.GetLineByteOffset(line)).toBe(startOf(line));
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('PeekFile works past 2^32, reads little, and cuts a line that has no end', () => {
  const path = fileWith('first\n');
  const far = 2 ** 32 + 12345;
  const fd = openSync(path, 'r+');
  ftruncateSync(fd, far);
  closeSync(fd);
  appendFileSync(path, '\nnext to last\nlast');
  const read = countBytes('read');
  expect(PeekFile(path, { lines: 2 })).toEqual({
    lines: ['next to last', 'last'],
    from: far + 1,
    to: far + 18,
    truncated: false,
  });
  expect(read.bytes).toBeLessThan(500_000);
  expect(PeekFile(path, { offset: 0, lines: 2 }).truncated).toBe(true);
  expect(PeekFile(path, { offset: far + 99 }).lines).toEqual([]);
});

test('what is no file is refused with the reason', () => {
  const folder = dirname(fileWith(''));
  expect(() => openFile(folder)).toThrow(/is a folder/);
  expect(() => openFile(`${folder}/missing`)).toThrow(/create: true/);
  expect(
    [folder, `${folder}/missing`, `${folder}/text.txt/x`].map((path) => codeOf(() => openFile(path))),
  ).toEqual(Array(3).fill('OPEN_FAILED'));
  for (const args of [
    [''],
    [5],
    [folder, { lazyAbove: -1 }],
    [folder, { text: 'x' }],
    [folder, { journal: 1 }],
  ]) {
    expect(codeOf(() => openFile(...args))).toBe('INVALID_ARGUMENT');
  }
  expect(codeOf(() => openFile(`${folder}/text.txt`, { plugins: [{}] }))).not.toBe('nothing was thrown');
  expect(readdirSync(folder)).toEqual(['text.txt']);
});
