// Searching and replacing on a file's bytes must give what the same work on its text gives.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openFile } from 'vipbuf';
import { utf8 } from '../../../src/storage/encoding/utf8.js';
import { afterKill, bytesOf, fileWith, open, skipSyncs } from '../file/support.js';
import { rounds } from '../../support/index.js';

const LAZY = { lazyAbove: 0, encoding: 'utf-8' };
const joined = (parts, most) =>
  fc.array(parts, { maxLength: most, size: 'max' }).map((each) => each.join(''));
const words = (...more) =>
  joined(
    fc.constantFrom('ab', 'a', 'b', 'é', '😀', '12', ' ', '\n', '\n', '....', '..........\n', ...more),
    150,
  );
/** The text's bytes, where "¤" stands for an invalid one. */
const encoded = (text) =>
  Buffer.from(Buffer.from(text).toString('latin1').replaceAll('\xc2\xa4', '\xff'), 'latin1');

function countDecoded() {
  const spy = vi.spyOn(utf8, 'decode');
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.reduce((sum, [bytes]) => sum + bytes.length, 0);
}

test('searches in lazy files with tiny chunks find what a regex finds in the string', () => {
  const path = fileWith('');
  const files = fc.oneof(
    words().map(encoded),
    words().map((text) => encoded(text.replaceAll('\n', '\r\n'))),
    words().map((text) => encoded(text.replaceAll('\n', '\r'))),
    words('\r\n', '\r', '¤').map(encoded),
  );
  const patterns = fc.constantFrom(
    ...['ab', 'aba', 'b😀', 'éa', '12 ', 'b\na', '\nab', 'a\r', '\udcff'],
    ...[/ab\d+/, /.*ab/, /(?<=\n|^)ab/, /é(?=\n|$)/, /\bab\b/, /(?<!a)b(?!é)/, /(.)12\1?/u],
    ...[/\s+ab/, /ab[^1]*1/, /(?<=\.\n.*)é/, /12(?=\s*a)/, /ab\n/],
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom('a', 'b', '\n', 'ab'.repeat(9))), {
    maxLength: 2,
  });
  const sizes = fc.record({ chunkSize: fc.integer({ min: 1, max: 90 }), nodeSize: fc.constantFrom(2, 4) });
  const property = fc.property(
    files,
    patterns,
    edits,
    sizes,
    fc.nat(),
    (bytes, pattern, inserts, options, cut) => {
      writeFileSync(path, bytes);
      // Each search gets a buffer that has decoded nothing yet.
      const ask = (question) => {
        const buffer = openFile(path, { ...LAZY, ...options, spillAbove: 0, journal: false });
        for (const [at, text] of inserts) {
          const offset = buffer.GetOffset(...buffer.GetPosition(at % (buffer.GetLength() + 1)));
          buffer.Replace(offset, offset, text);
        }
        const answer = question(buffer);
        buffer.Close({ discard: true });
        return answer;
      };
      const found = (how) =>
        ask((buffer) =>
          [...buffer.FindAll(pattern, how)].map((each) => [
            buffer.GetOffset(each.line, each.character),
            each.text,
          ]),
        );
      const text = ask((buffer) => buffer.GetText());
      const regex =
        typeof pattern === 'string'
          ? new RegExp(pattern, 'gu')
          : new RegExp(pattern.source.replace(/(?<!\\)\./, '[^\\n]'), `${pattern.flags}g`);
      const expected = [...text.matchAll(regex)].map((match) => [match.index, match[0]]);
      expect(found()).toEqual(expected);
      expect(found({ backward: true })).toEqual(expected.toReversed());
      const end = cut % (text.length + 1);
      if (typeof pattern === 'string') {
        expect(found({ within: [0, end] })).toEqual(expected.filter(([at]) => at + pattern.length <= end));
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: rounds(300) });
});

test('a search decodes little but the lines that hold its literal, in a counted file and in spilled text too', () => {
  const block = `${'nothing to see, café\r\n'.repeat(999)}error 17 again\r\n`;
  const buffer = open(fileWith(block.repeat(200)), { ...LAZY, chunkSize: 4096, spillAbove: 0 });
  const decoded = countDecoded();
  expect(buffer.CountOccurrences(/error \d+/)).toBe(200);
  expect(buffer.FindOccurrence('absent')).toBeUndefined();
  buffer.Insert(block.replaceAll('\r', '').repeat(200));
  expect(buffer.CountOccurrences(/error \d+/)).toBe(400);
  expect(decoded()).toBeLessThan(buffer.GetLength() / 8);
});

describe('ReplaceAll of a literal, past the changes that are kept one by one', () => {
  const start = `${'ab'.repeat(50)}\n`.repeat(201);
  const log = start + 'one ab two ab é\n'.repeat(20_000);
  const withLog = (options) => {
    const path = fileWith(log);
    return [open(path, { ...LAZY, chunkSize: 1024, ...options }), path];
  };

  test('gives the bytes that replacing in the string gives, again and again, and undoes', () => {
    skipSyncs();
    const path = fileWith('');
    const steps = fc.array(
      fc.tuple(
        fc.constantFrom('ab', 'ab', 'aba', 'b\n', '\n', '😀', '..'),
        fc.constantFrom('', 'ab', 'abab', 'é\n', '😀', '.\r.'),
      ),
      { minLength: 1, maxLength: 3 },
    );
    const file = fc.tuple(fc.oneof(words('ab'), words('ab', '¤')), fc.constantFrom('\n', '\r\n', '\r'));
    const property = fc.property(
      file,
      steps,
      fc.integer({ min: 8, max: 200 }),
      ([tail, lineEnding], replacements, chunkSize) => {
        const bytesFor = (text) => encoded(text.replaceAll('\n', lineEnding));
        let text = `${replacements[0][0].repeat(10_020)}\n${tail.repeat(3)}`;
        const original = bytesFor(text);
        writeFileSync(path, original);
        const buffer = openFile(path, { ...LAZY, chunkSize, lineEnding, journal: false });
        for (const [literal, replacement] of replacements) {
          if (lineEnding === '\r' && replacement.includes('\r')) continue;
          expect(buffer.ReplaceAll(literal, replacement)).toBe(text.split(literal).length - 1);
          text = text.replaceAll(literal, replacement);
        }
        expect(buffer.GetNumberOfLines()).toBe(text.split('\n').length);
        expect(buffer.GetText() === text.replaceAll('¤', '\udcff')).toBe(true);
        buffer.Save();
        expect(readFileSync(path).equals(bytesFor(text))).toBe(true);
        while (buffer.CanUndo()) buffer.Undo();
        expect(bytesOf(buffer).equals(original)).toBe(true);
        buffer.Close({ discard: true });
      },
    );
    fc.assert(property, { seed: 1, numRuns: rounds(25) });
  });

  test('decodes little, and needs no spill', async () => {
    const [buffer, path] = withLog({ spillAbove: 50_000, spillFolder: '/nowhere' });
    const decoded = countDecoded();
    expect(await buffer.ReplaceAllAsync('ab', 'xyz')).toBe(50_050);
    buffer.Save();
    expect(decoded()).toBeLessThan(log.length / 4);
    expect(readFileSync(path, 'utf8') === log.replaceAll('ab', 'xyz')).toBe(true);
  });

  test('can be done many times over, within a range, and saved in another format', () => {
    const [buffer, path] = withLog();
    let text = log;
    for (let round = 0; round < 7; round++) {
      const [literal, replacement] = [`a${'b'.repeat(round + 1)}`, `a${'b'.repeat(round + 2)}`];
      const end = text.length - 5000;
      buffer.ReplaceAll(literal, replacement, { within: [0, end] });
      text = text.slice(0, end).replaceAll(literal, replacement) + text.slice(end);
    }
    expect(buffer.CountOccurrences('abbbbbbbb two')).toBe(text.split('abbbbbbbb two').length - 1);
    expect(bytesOf(buffer).toString() === text).toBe(true);
    buffer.SetLineEnding('\r\n');
    buffer.Save();
    expect(readFileSync(path, 'utf8') === text.replaceAll('\n', '\r\n')).toBe(true);
  });

  test('keeps the position in its place, tells listeners and is recovered from the journal', () => {
    const [buffer, path] = withLog();
    const expected = log.replaceAll('ab', 'xyz');
    buffer.SetModificationPosition(15_000, 8);
    let growth = 0;
    buffer.hooks.afterChange.tap('test', ({ changes }) => {
      for (const { from, to, insert } of changes) growth += insert.length - (to - from);
    });
    buffer.ReplaceAll('ab', 'xyz');
    expect(buffer).toHavePosition(15_000, 9);
    expect(growth).toBe(expected.length - log.length);
    buffer.Flush();
    expect(open(afterKill(path), LAZY).GetText() === expected).toBe(true);
  });

  test('stays readable when the file grows, and says so when it is overwritten', () => {
    const [buffer, path] = withLog();
    buffer.ReplaceAll('ab', 'xyz');
    appendFileSync(path, 'more\n');
    expect(bytesOf(buffer).toString() === log.replaceAll('ab', 'xyz')).toBe(true);
    writeFileSync(path, 'other\n');
    // Reading another file takes away the old bytes that are still at hand.
    withLog()[0].GetLineText(0);
    expect(() => bytesOf(buffer)).toThrow(expect.objectContaining({ code: 'FILE_CHANGED' }));
    buffer.Revert();
    expect(buffer).toHaveText('other\n');
  });
});

test('half of a surrogate pair is not replaced where a chunk ends', () => {
  const buffer = open(fileWith('a😀'.repeat(40)), { ...LAZY, chunkSize: 1, nodeSize: 2 });
  expect(buffer.ReplaceAll('a\ud83d', 'x')).toBe(0);
});
