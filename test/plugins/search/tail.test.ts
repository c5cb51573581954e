// A long search in a big file has another thread look for its literal from the back.
import { closeSync, ftruncateSync, openSync, utimesSync, writeSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createBuffer } from 'vipbuf';
import { loadFile } from '../../../src/storage/store/load.js';
import { STRIPE_SIZE } from '../../../src/storage/store/tail-search.js';
import { temporaryFolder } from '../../support/index.js';

const PART = `${'-'.repeat(63)}\n`.repeat(1024);

/** A text of 40 MB whose source answers at once and truly whether its rest lacks a literal. */
function knowingBuffer(changes) {
  const texts = Array.from({ length: 640 }, (_, index) => changes[index] ?? PART);
  let furthest = 0;
  const source = {
    chunk(index) {
      const text = texts[index];
      furthest = Math.max(furthest, index);
      return (
        text && {
          length: text.length,
          breaks: text === PART ? 1024 : text.split('\n').length - 1,
          read: () => text,
          isPlain: () => true,
        }
      );
    },
    lacksFrom: (index, literal) => !texts.slice(index).join('').includes(literal),
  };
  return { buffer: createBuffer({ source }), furthest: () => furthest };
}

test('a search ends where its source knows that the literal is not', () => {
  const { buffer, furthest } = knowingBuffer({ 3: `needle1${PART}` });
  expect([buffer.CountOccurrences(/needle\d/), buffer.FindOccurrence('absent')]).toEqual([1, undefined]);
  expect(furthest()).toBeLessThan(600);
});

test('it still finds what lies in the counted text, across its end, or after it', () => {
  for (const counted of [300, 500]) {
    const { buffer } = knowingBuffer({ 400: `needle${PART}`, 499: `${PART}nee`, 500: `dle${PART}` });
    buffer.ClampOffset(counted * PART.length);
    expect(buffer.CountOccurrences('needle')).toBe(2);
  }
});

/** The source of a sparse file of 14 stripes, with "needle" at these places. */
function sourceWith(...places) {
  const path = join(temporaryFolder(), 'big');
  const fd = openSync(path, 'w');
  ftruncateSync(fd, 14 * STRIPE_SIZE);
  for (const at of places) writeSync(fd, 'needle', at);
  closeSync(fd);
  const { source } = loadFile(path, { lazyAbove: 0, encoding: 'utf-8' });
  onTestFinished(() => source.store.release());
  const indexAt = (offset) => {
    let index = 0;
    while (source.chunk(index).start < offset) index++;
    return index;
  };
  const untilItLacks = (index) => vi.waitUntil(() => source.lacksFrom(index, 'needle'), { timeout: 100_000 });
  return { path, source, indexAt, untilItLacks };
}

test.skipIf(availableParallelism() < 2)(
  'the thread sees a needle across two stripes, and no longer counts once the file is written',
  async () => {
    const { path, source, indexAt, untilItLacks } = sourceWith(2 * STRIPE_SIZE - 3);
    expect(source.lacksFrom(0, 'needle')).toBe(false);
    const after = indexAt(2 * STRIPE_SIZE);
    await untilItLacks(after);
    expect(source.lacksFrom(after - 2, 'needle')).toBe(false);
    utimesSync(path, 1, 1);
    expect(source.lacksFrom(after, 'needle')).toBe(false);
  },
);
