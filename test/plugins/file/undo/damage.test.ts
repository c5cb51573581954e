import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtEntry, memoryFolder, rounds } from '../../../support/index.js';
import { everyRevision, mutate } from '../../undo-history/support.js';
import { FaultyDisk } from '../faulty-disk.js';
import { intercept, skipSyncs, systemError } from '../support.js';
import { append, Place, undoAll, warningsOf } from './support.js';

/** A file with a history of saves, a branch, several cursors and an invalid byte, and the texts that it has had. */
function withHistory() {
  const place = new Place(Buffer.from('one\r\ntwo\xff\nthree\r\n', 'latin1'), {
    encoding: 'utf-8',
    journal: false,
  });
  place.edit((buffer) => {
    for (const key of 'ab') buffer.Insert(key);
    buffer.Save();
    buffer.Undo();
    buffer.Replace(5, 11, '');
    buffer.Flush();
    buffer.AddSelection(1, 0);
    buffer.Insert('c');
  });
  const buffer = place.open({ readOnly: true });
  buffer.SetReadOnly(false);
  return { place, path: place.undoPath, stored: readFileSync(place.undoPath), texts: everyRevision(buffer) };
}

test('damage anywhere gives a warning, and never a failed open or a wrong text', () => {
  skipSyncs();
  const { place, path, stored, texts } = withHistory();
  const [real, original] = [new Set(texts.values()), readFileSync(place.path)];
  const harms = {
    flip: (at, byte) => Buffer.from(stored).fill(stored[at] ^ byte, at, at + 1),
    zeros: (at, count) => Buffer.from(stored).fill(0, at, Math.min(stored.length, at + count)),
    hole: (at, count) => Buffer.concat([stored.subarray(0, at), stored.subarray(at + count)]),
    twice: (at, count) => Buffer.concat([stored.subarray(0, at + count), stored.subarray(at)]),
    cut: (at) => stored.subarray(0, at),
  };
  const harm = fc.constantFrom(...Object.keys(harms));
  fc.assert(
    fc.property(
      harm,
      fc.nat(stored.length - 1),
      fc.integer({ min: 1, max: 255 }),
      fc.boolean(),
      (kind, at, count, isChanged) => {
        const damaged = harms[kind](at, count);
        writeFileSync(path, damaged);
        place.write(isChanged ? 'other' : original);
        const buffer = place.open();
        const text = buffer.GetText();
        expect(text).toBe(isChanged ? 'other' : [...real].at(-1));
        for (const each of everyRevision(buffer).values()) expect([...real, text]).toContain(each);
        // A file that ends with a whole line is what an earlier flush left.
        const isEarlier = damaged.at(-1) === 0x0a && damaged.equals(stored.subarray(0, damaged.length));
        if (!isEarlier) expect(warningsOf(buffer)).not.toEqual([]);
        append('!')(buffer);
        buffer.Save();
        buffer.Close();
        const next = place.open();
        expect([undoAll(next).slice(0, 2), warningsOf(next)]).toEqual([[`${text}!`, text], []]);
        next.Close();
      },
    ),
    { numRuns: rounds(120) },
  );
});

test('records that are wrong under a right checksum never fail an open or spoil the text', () => {
  skipSyncs();
  const { place, path, stored } = withHistory();
  const original = readFileSync(place.path);
  const [first, ...lines] = String(stored)
    .trim()
    .split('\n')
    .map((line) => line.slice(0, -9));
  const records = lines.map((line) => JSON.parse(line));
  fc.assert(
    fc.property(fc.nat(), fc.nat(), fc.boolean(), (where, how, isChanged) => {
      let checksum = 0;
      const sealed = (line) =>
        `${line} ${(checksum = crc32(line, checksum)).toString(16).padStart(8, '0')}\n`;
      const altered = mutate(records, where, how).map((record) => JSON.stringify(record) ?? 'null');
      writeFileSync(path, [first, ...altered].map(sealed).join(''));
      place.write(isChanged ? 'other' : original);
      const buffer = place.open();
      const [text, start] = [buffer.GetText(), buffer.GetRevision()];
      for (const { revision } of buffer.GetUndoTree()) {
        try {
          buffer.GotoRevision(revision);
        } catch (error) {
          expect([error.code, warningsOf(buffer).length > 0]).toEqual(['UNDO_FILE', true]);
        }
        buffer.GetSelections();
        buffer.GotoRevision(start);
        expect(buffer.GetText()).toBe(text);
      }
      buffer.Close();
      expect(warningsOf(buffer).join()).not.toMatch(/Cannot (read|write)/);
    }),
    { numRuns: rounds(250) },
  );
});

test('damage far from the end is found when undo gets there, and the steps after it stay', () => {
  const place = new Place('');
  const textAt = (step) => String(step).padEnd(1000);
  place.edit((buffer) => {
    for (let step = 1; step <= 200; step++) buffer.SetText(textAt(step));
  });
  const stored = readFileSync(place.undoPath);
  stored[stored.length >> 1] ^= 1;
  writeFileSync(place.undoPath, stored);
  const buffer = place.open();
  expect(warningsOf(buffer)).toEqual([]);
  const texts = undoAll(buffer);
  expect(texts.length).toBeGreaterThan(80);
  expect(texts).toEqual(texts.map((_, back) => textAt(200 - back)));
  expect([buffer.CanUndo(), warningsOf(buffer)]).toEqual([false, [expect.stringContaining('damaged')]]);
});

test('a history of a later version is set aside whole', () => {
  const { place, path } = withHistory();
  writeFileSync(path, 'vipbuf undo 2 anything');
  expect(warningsOf(place.open())).toEqual([expect.stringContaining('format 2')]);
  expect(readFileSync(`${path}.aside`, 'utf8')).toBe('vipbuf undo 2 anything');
});

test('a history that cannot be read for now is left for the next open', () => {
  const place = new Place('a');
  place.edit(append('b'));
  const refusal = intercept('open', (real, path, ...rest) => {
    if (path.endsWith('_undo.log')) throw systemError('EMFILE');
    return real(path, ...rest);
  });
  place.edit((buffer) => {
    expect(warningsOf(buffer)).toEqual([expect.stringContaining('EMFILE')]);
    append('c')(buffer);
  });
  refusal.mockRestore();
  expect(undoAll(place.open())).toEqual(['abc', 'ab', 'a']);
});

test('a history that cannot be written is reported once, stops no save, and catches up', async () => {
  const place = new Place('a');
  const refusal = intercept('open', (real, path, ...rest) => {
    if (path.includes('_undo.log')) throw systemError('ENOSPC');
    return real(path, ...rest);
  });
  const buffer = place.open();
  const errors = [];
  buffer.hooks.error.tap('test', ({ code }) => errors.push(code));
  for (const key of 'bc') {
    append(key)(buffer);
    buffer.Save();
  }
  await Promise.resolve();
  expect([errors, readFileSync(place.path, 'utf8')]).toEqual([['UNDO_FILE'], 'abc']);
  refusal.mockRestore();
  buffer.Close();
  expect(undoAll(place.open())).toEqual(['abc', 'ab', 'a']);
});

const LETTERS = 'abcdefgh';

/** Undo may take several letters at once where a write was lost, but it gives only texts that were there. */
function expectPrefixes(texts, length) {
  expect(texts[0].length).toBeGreaterThanOrEqual(length);
  expect(texts).toEqual(texts.map((text) => LETTERS.slice(0, text.length)));
  expect(texts.slice(-2)).toEqual(['ab', 'a']);
}

test.each([
  ['appending', false],
  ['writing it whole', true],
])('a fault at any call while %s, and a power cut after it, lose no earlier history', (_, rewrites) => {
  skipSyncs();
  const place = new Place('a', undefined, memoryFolder());
  place.edit(append('b'));
  if (rewrites) place.edit((buffer) => (append('x'.repeat(1500))(buffer), buffer.Undo()));
  const [start, left] = [memoryFolder(), memoryFolder()];
  cpSync(place.folder, start, { recursive: true });
  const restore = (from) => {
    for (const part of ['files', 'state']) rmSync(join(place.folder, part), { recursive: true });
    cpSync(from, place.folder, { recursive: true, preserveTimestamps: true });
  };
  let faults = 0;
  for (const forGood of [false, true]) {
    for (let at = 0, failed = true; failed; at++) {
      restore(start);
      const disk = new FaultyDisk(place.folder, at, forGood);
      let [buffer, promised] = [undefined, 2];
      try {
        buffer = place.open({ undoFileLimit: rewrites ? 4096 : undefined });
        buffer.hooks.error.tap('test', () => {});
        for (const [key, call] of [
          ['c', 'Flush'],
          ['d', 'Save'],
          ['e', 'Close'],
        ]) {
          append(key)(buffer);
          buffer[call]();
          promised++;
        }
      } catch (error) {
        if (!disk.failed) throw error;
      } finally {
        disk.unplug();
      }
      ({ failed } = disk);
      faults += Number(failed);
      const cuts = forGood ? ['synced', 'written'] : ['written'];
      for (const kept of cuts) disk.leave(join(left, kept), { names: kept, bytes: kept });
      disk.dispose();
      buffer?.Close({ discard: true });
      for (const kept of cuts) {
        restore(join(left, kept));
        rmSync(join(left, kept), { recursive: true });
        const next = place.open({ takeOver: true });
        expectPrefixes(undoAll(next), promised);
        next.Close({ discard: true });
      }
    }
  }
  expect(faults).toBeGreaterThan(100);
});

/** Appends a line at a time, prints how many are promised, and is killed at its nth write or rename. */
const CHILD = `
  import fs from 'node:fs';
  import { openFile } from ${JSON.stringify(builtEntry)};
  const [path, stateFolder, moment] = process.argv.slice(1);
  const { writeSync } = fs;
  let left = Number(moment);
  for (const name of ['writeSync', 'renameSync']) {
    const call = fs[name];
    fs[name] = (...args) => {
      if (left-- > 0) return call(...args);
      if (name === 'writeSync') call(args[0], args[1], 0, args[3] >> 1, args[4]);
      process.kill(process.pid, 'SIGKILL');
    };
  }
  const buffer = openFile(path, { undoFile: true, stateFolder });
  for (let round = 1; ; round++) {
    buffer.Replace(buffer.GetLength(), buffer.GetLength(), 'x');
    if (round % 2 === 0) buffer.Save();
    else buffer.Flush();
    writeSync(1, buffer.GetLength() + '\\n');
  }`;

test('a process that is killed again and again keeps one step for each edit', async () => {
  const place = new Place('');
  for (const moment of [3, 5, 6, 7, 8, 9, 10, 13]) {
    const args = ['--input-type=module', '-e', CHILD, place.path, place.stateFolder, String(moment)];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    let output = '';
    child.stdout.on('data', (data) => (output += data));
    expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
    const reader = place.open({ readOnly: true, previewRecovery: true });
    reader.SetReadOnly(false);
    const lengths = undoAll(reader).map(({ length }) => length);
    expect(lengths[0]).toBeGreaterThanOrEqual(Number(output.trim().split('\n').at(-1)));
    expect(lengths).toEqual(lengths.map((_, back) => lengths.length - 1 - back));
  }
});
