import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openBytes, openFile } from 'vipbuf';
import { codeOf, rounds } from '../../support/index.js';
import { afterKill, bytesOf, fileWith, hex, MODES, open, skipSyncs } from './support.js';

const storage = fc.oneof(
  fc.constant({}),
  fc.record({
    lazyAbove: fc.constant(0),
    chunkSize: fc.integer({ min: 1, max: 9 }),
    nodeSize: fc.constantFrom(2, 8, 1024),
    spillAbove: fc.constantFrom(0, 1000),
  }),
);

const tricky = [
  0, 0x0a, 0x0d, 0x30, 0x61, 0x81, 0xa1, 0xbb, 0xbf, 0xc3, 0xd8, 0xdc, 0xe2, 0xef, 0xf0, 0xfe, 0xff,
];
const anyBytes = fc
  .array(fc.oneof(fc.constantFrom(...tricky), fc.nat(255)), { maxLength: 60, size: 'max' })
  .map((bytes) => Buffer.from(bytes));

test.each([
  undefined,
  'utf-8',
  'utf-16le',
  'utf-16be',
  'utf-32le',
  'windows-1252',
  'shift_jis',
  'euc-jp',
  'gb18030',
  'big5',
])('any bytes come back in %s, however they are cut up', (encoding) => {
  const path = fileWith('');
  skipSyncs();
  fc.assert(
    fc.property(anyBytes, storage, fc.array(fc.nat(60)), (bytes, options, cuts) => {
      writeFileSync(path, bytes);
      const buffer = openFile(path, { ...options, encoding, journal: false });
      const text = openBytes(bytes, { encoding }).GetText();
      expect(buffer.GetText()).toBe(text);
      expect(buffer.GetNumberOfLines()).toBe(text.split('\n').length);
      for (const cut of cuts) {
        buffer.Replace(cut % (text.length + 1), cut % (text.length + 1), 'x');
        buffer.Undo();
      }
      buffer.Save({ force: true });
      buffer.Close();
      expect(readFileSync(path)).toEqual(bytes);
    }),
    { seed: 1, numRuns: rounds(40) },
  );
});

// The model is a list of [text, bytes]. Each family has characters to type, and bytes that no typing gives.
const FAMILIES = {
  'utf-8': [
    'aé日😀',
    [
      ['\udcff', 'FF'],
      ['\udcc0', 'C0'],
    ],
  ],
  'utf-16le': ['aé\u0a0d😀', []],
  'utf-16be': ['aé\u0d0a😀', []],
  'utf-32be': ['aé😀', []],
  'windows-1252': ['aé€', [['\udc81', '81']]],
  shift_jis: [
    'a表ｱ',
    [
      ['纊', 'ED40'],
      ['≒', '8790'],
      ['\udcff', 'FF'],
    ],
  ],
  'euc-jp': [
    'a日',
    [
      ['≒', 'ADF0'],
      ['\udcff', 'FF'],
    ],
  ],
  gb18030: [
    'a中😀',
    [
      ['€', '80'],
      ['\udcff', 'FF'],
    ],
  ],
};

describe.each(Object.entries(FAMILIES))('%s', (encoding, [letters, oddities]) => {
  const typed = (text, ending) => [text, iconv.encode(text === '\n' ? ending : text, encoding)];
  const stored = fc.constantFrom(
    ...[...letters].map((letter) => typed(letter)),
    typed('\n', '\n'),
    typed('\n', '\r\n'),
    ...oddities.map(([text, bytes]) => [text, hex(bytes)]),
  );
  const step = fc.record({
    kind: fc.constantFrom('type', 'type', 'copy', 'undo', 'flush', 'save', 'reopen'),
    at: fc.nat(),
    length: fc.nat(6),
    insert: fc.array(fc.constantFrom(...letters, '\n'), { maxLength: 4 }),
  });
  const textIn = (model) => model.map(([text]) => text).join('');
  const bytesIn = (model) => Buffer.concat(model.map(([, bytes]) => bytes));

  test('only edited bytes differ, through undo, saves and recoveries', () => {
    const path = fileWith('');
    skipSyncs();
    const scenario = [fc.array(stored, { maxLength: 30 }), fc.array(step, { maxLength: 14, size: 'max' })];
    fc.assert(
      fc.property(
        ...scenario,
        storage,
        fc.constantFrom('\n', '\r\n'),
        (first, steps, options, lineEnding) => {
          writeFileSync(path, bytesIn(first));
          const reopen = () => openFile(path, { ...options, encoding, lineEnding });
          let buffer = reopen();
          let history = [first];
          try {
            for (const { kind, at, length, insert } of steps) {
              const model = history.at(-1);
              const from = at % (model.length + 1);
              const [start, end] = [from, from + length].map((index) => textIn(model.slice(0, index)).length);
              if (kind === 'type' && insert.join('') !== buffer.GetText(start, end)) {
                buffer.Replace(start, end, insert.join(''));
                history.push(model.toSpliced(from, length, ...insert.map((text) => typed(text, lineEnding))));
              } else if (kind === 'copy' && end > start) {
                buffer.Replace(0, 0, buffer.Snapshot().Slice(start, end));
                history.push([...model.slice(from, from + length), ...model]);
              } else if (kind === 'undo' && history.length > 1) {
                buffer.Undo();
                history.pop();
              } else if (kind === 'flush') {
                buffer.Flush();
              } else if (kind === 'save') {
                buffer.Save();
                expect(readFileSync(path)).toEqual(bytesIn(model));
              } else if (kind === 'reopen') {
                buffer.Close();
                buffer = reopen();
                history = [model];
              }
              expect(buffer.GetText()).toBe(textIn(history.at(-1)));
              expect(bytesOf(buffer)).toEqual(bytesIn(history.at(-1)));
            }
          } finally {
            buffer.Close({ discard: true });
          }
        },
      ),
      { seed: 2, numRuns: rounds(50) },
    );
  });
});

test('text that would read back differently is recovered as it stood, after a save', () => {
  const path = fileWith('');
  skipSyncs();
  const part = fc.constantFrom('\r', '\n', 'a', '\ufeff', '\udcc3', '\udca9');
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.string({ unit: part, maxLength: 3 }), fc.boolean());
  const content = fc.array(fc.constantFrom('0D', '0A', '61', 'C3', 'A9'), { maxLength: 24, size: 'max' });
  fc.assert(
    fc.property(content, fc.array(edit, { maxLength: 8 }), storage, (bytes, edits, options) => {
      writeFileSync(path, hex(bytes.join('')));
      const buffer = openFile(path, { ...options, encoding: 'utf-8' });
      for (const [at, length, text, save] of edits) {
        const from = at % (buffer.GetLength() + 1);
        buffer.Replace(from, buffer.ClampOffset(from + length), text);
        if (save) buffer.Save();
      }
      buffer.Replace(buffer.GetLength(), buffer.GetLength(), '!');
      const expected = [buffer.GetText(), bytesOf(buffer)];
      buffer.Close();
      const recovered = openFile(path, options);
      const found = [recovered.GetText(), bytesOf(recovered)];
      recovered.Close({ discard: true });
      expect(found).toEqual(expected);
    }),
    { seed: 3, numRuns: rounds(150) },
  );
});

describe.each(MODES)('%s', (_, mode) => {
  test.each([
    ['a\nb\n', '\n', ['a', 'b', '']],
    ['a\r\nb\r\n', '\r\n', ['a', 'b', '']],
    ['a\rb\r', '\r', ['a', 'b', '']],
    ['a\rb\nc', '\n', ['a\rb', 'c']],
    ['a\nb\r\nc\r\r\n', '\r\n', ['a', 'b', 'c\r', '']],
    ['', '\n', ['']],
  ])('%j has the usual ending %j, which new lines get', (content, lineEnding, lines) => {
    const buffer = open(fileWith(content), mode);
    expect([buffer.GetFileInfo().lineEnding, buffer.GetTextAsArray()]).toEqual([lineEnding, lines]);
    buffer.Insert('x\n');
    expect(bytesOf(buffer).toString()).toBe(`x${lineEnding}${content}`);
  });

  test('SetLineEnding converts every line, and SetEncoding leaves endings alone', () => {
    const path = fileWith('é\r\nb\nc\n');
    const buffer = open(path, mode);
    buffer.SetEncoding('UTF16BE');
    expect(buffer.IsBufferMarkedAsEdited()).toBe(true);
    expect(bytesOf(buffer)).toEqual(iconv.encode('\ufeffé\r\nb\nc\n', 'utf-16be'));
    buffer.SetEncoding('latin1');
    buffer.SetLineEnding('\n');
    buffer.Flush();
    const recovered = open(afterKill(path), mode);
    expect(recovered.IsBufferMarkedAsEdited()).toBe(true);
    for (const each of [buffer, recovered]) {
      each.Save();
      expect(readFileSync(each.GetFileInfo().path, 'latin1')).toBe('é\nb\nc\n');
      expect(each.GetFileInfo()).toMatchObject({ encoding: 'latin1', bom: false, guessed: false });
      expect(each.IsBufferMarkedAsEdited()).toBe(false);
    }
  });

  test.each([
    ['utf-8', 'a\ud83d'],
    ['utf-8', 'a\udc0a'],
    ['utf-16le', 'a\udcffb'],
    ['utf-16le', 'a\udcff\udcc3'],
    ['shift_jis', 'a¥'],
    ['windows-1252', 'a\ufffd'],
  ])('%s cannot hold %j, but the buffer and its journal can', (encoding, text) => {
    const path = fileWith('');
    const buffer = open(path, { ...mode, encoding });
    buffer.Insert(`${'x'.repeat(3000)}\n${text}`);
    expect(() => buffer.Save()).toThrow(/at 1:1 /);
    expect(open(afterKill(path), mode).GetLineText(1)).toBe(text);
  });

  test('the broken units and last byte of UTF-16 are escaped, and kept', () => {
    const bytes = hex('FF FE 61 00 00 D8 62 00 63');
    const buffer = open(fileWith(bytes), mode);
    expect(buffer.GetText()).toBe('a\udc00\udcd8b\udc63');
    buffer.SetText(`x${buffer.GetText()}`);
    expect(bytesOf(buffer)).toEqual(hex('FF FE 78 00 61 00 00 D8 62 00 63'));
  });

  test('an undo that parts a pair of surrogates is recovered', () => {
    const path = fileWith(hex('61 FF 62'));
    const buffer = open(path, mode);
    buffer.Insert('>');
    buffer.Replace(2, 2, '\ud83d');
    buffer.Undo();
    buffer.Flush();
    expect(bytesOf(open(afterKill(path), mode))).toEqual(hex('3E 61 FF 62'));
  });
});

test.each([0, undefined])(
  'tens of thousands of changes keep odd bytes between them (spillAbove %s)',
  (spillAbove) => {
    const line = (letter) =>
      Buffer.concat([Buffer.from(`${letter}\r\n`), hex('ED 40 FF'), Buffer.from('\n')]);
    const content = (letter) =>
      Buffer.concat(
        Array(700).fill(Buffer.concat([line(letter), Buffer.from(`${letter}\nxx\n`.repeat(19))])),
      );
    const path = fileWith(content('a'));
    const buffer = open(path, { encoding: 'shift_jis', lazyAbove: 0, spillAbove });
    const list = buffer.CreateChangeList();
    for (let at = 0; at < 14_000; at++) list.add(5 * at, 5 * at + 1, 'bb');
    buffer.ApplyChanges(list);
    buffer.Flush();
    expect(bytesOf(buffer).equals(content('bb'))).toBe(true);
    expect(bytesOf(open(afterKill(path), { spillAbove })).equals(content('bb'))).toBe(true);
  },
);

test('unknown encodings and endings are refused', () => {
  const path = fileWith('a');
  for (const options of [
    { encoding: 'klingon' },
    { encoding: 'utf-7' },
    { encoding: 'hex' },
    { lineEnding: 'x' },
  ]) {
    expect(codeOf(() => openFile(path, options))).toBe('INVALID_ARGUMENT');
  }
  expect(codeOf(() => open(path).SetEncoding('latin1', { bom: true }))).toBe('INVALID_ARGUMENT');
});
