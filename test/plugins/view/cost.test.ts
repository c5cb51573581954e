import { createBuffer } from 'vipbuf';
import { expect, it } from 'vitest';
import { Markers } from '../../../src/buffer/ranges/markers.js';
import { stringSource } from '../../support/string-source.js';

const LINE = 'some text\n';

/** A fold of 50 lines in each 100, and a range with a hint on every tenth line. */
function documentOf(lines) {
  const source = stringSource(LINE.repeat(lines), 1000);
  const buffer = createBuffer({ source, cursorWrap: true });
  const view = buffer.CreateView({ rows: 60 });
  for (let line = 0; line < lines; line += 100) view.fold(line + 10, line + 60);
  const starts = Array.from({ length: lines / 10 }, (_, index) => index * 10 * LINE.length);
  buffer.SetRanges(
    'lint',
    starts.map((from) => ({ from, to: from + 4, style: 'error', after: '!' })),
  );
  return { buffer, view, source, lines };
}

/** How many ends of ranges are looked at, and how many chunks of text are read. */
function workOf({ source }, work) {
  const { offsetOf } = Markers.prototype;
  let ends = 0;
  Markers.prototype.offsetOf = function (marker) {
    ends++;
    return offsetOf.call(this, marker);
  };
  source.work.read = 0;
  try {
    work();
  } finally {
    Markers.prototype.offsetOf = offsetOf;
  }
  return { ends, chunks: source.work.read };
}

function useScreen({ buffer, view, lines }, wordWrap) {
  view.wordWrap = wordWrap;
  view.topLine = lines / 2;
  buffer.SetModificationPosition(...view.getPosition(10, 9));
  for (const key of ['x', 'Backspace', 'Right', 'Up', 'PageDown', 'PageUp']) buffer.HandleKey(key, view);
  view.topLine = lines / 2;
  const rows = view.getRows();
  expect([rows.length, rows[0].text, rows[11].line]).toEqual([60, 'some! text', lines / 2 + 61]);
}

it('draws a million lines with 10,000 folds and 100,000 ranges at the cost of the screen', () => {
  const [small, big] = [documentOf(1000), documentOf(1_000_000)];
  for (const wordWrap of [false, true]) {
    const [few, many] = [small, big].map((each) => workOf(each, () => useScreen(each, wordWrap)));
    // The trees are about three times as deep, for a thousand times the ranges.
    expect(few.ends).toBeGreaterThan(0);
    expect(many.ends).toBeLessThan(8 * few.ends);
    expect(many.chunks).toBeLessThan(3 * few.chunks);
  }

  big.view.fold(5, 999_950);
  big.view.topLine = 0;
  const across = workOf(big, () => expect(big.view.getRows()[6].line).toBe(999_961));
  expect(across.ends).toBeLessThan(10_000);
  expect(across.chunks).toBeLessThan(200);
}, 60_000);
