import { beforeEach, describe, expect, test } from 'vitest';
import { TextBuffer } from 'vipbuf';
import { AnchorTree } from '../../src/buffer/ranges/anchor-tree.js';
import { Markers } from '../../src/buffer/ranges/markers.js';

const COUNT = 10_000;
const LENGTH = 10 * COUNT;
const MIDDLE = LENGTH / 2;

// The trees take their shape from Math.random, and a rare shape costs more than these tests allow.
beforeEach(() => {
  const { random } = Math;
  let state = 12_345;
  Math.random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  return () => void (Math.random = random);
});

/** Counts the calls, recursive ones included, of all methods of the trees that hold the ranges' ends. */
function workOf(run) {
  let calls = 0;
  const methods = [AnchorTree.prototype, Markers.prototype].flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(owner))
      .filter(([name, { value }]) => name !== 'constructor' && value)
      .map(([name, { value }]) => ({ owner, name, value })),
  );
  for (const { owner, name, value } of methods) {
    owner[name] = function (...args) {
      calls++;
      return value.apply(this, args);
    };
  }
  try {
    run();
  } finally {
    for (const { owner, name, value } of methods) owner[name] = value;
  }
  expect(calls).toBeGreaterThan(0);
  return calls;
}

function bufferWith(rangeAt) {
  const buffer = new TextBuffer({ text: 'x'.repeat(LENGTH) });
  for (let at = 0; at < COUNT; at++) {
    const [from, to, layer] = rangeAt(at);
    buffer.AddRange(from, to, { layer, grow: ['none', 'start', 'end', 'both'][at % 4] });
  }
  return buffer;
}

const scenes = {
  'short ranges': () => bufferWith((at) => [10 * at, 10 * at + 5]),
  'nested ranges': () => bufferWith((at) => [at, LENGTH - at]),
  'a layer for each range': () => bufferWith((at) => [10 * at, 10 * at + 5, `layer ${at}`]),
  'ranges collapsed at the typing point': () => {
    const buffer = bufferWith((at) => [MIDDLE + at, MIDDLE + at + 5]);
    buffer.Replace(MIDDLE, MIDDLE + COUNT + 5, '');
    return buffer;
  },
};

describe.each(Object.keys(scenes))('with 10,000: %s', (name) => {
  test('no key, undo or redo visits more than a few of them', () => {
    const buffer = scenes[name]();
    buffer.SetModificationPosition(0, MIDDLE);
    const keys = [() => buffer.Insert('a'), () => buffer.Backspace(), () => buffer.Backspace()];
    const all = [
      ...Array.from({ length: 30 }, (_, at) => keys[at % 3]),
      ...Array(30).fill(() => buffer.Undo()),
      ...Array(30).fill(() => buffer.Redo()),
    ];
    expect(Math.max(...all.map(workOf))).toBeLessThan(COUNT / 4);
    expect(workOf(() => buffer.Insert('a'))).toBeLessThan(20);
  });
});

test('a query costs what it finds, whatever long ranges and other layers there are', () => {
  const buffer = bufferWith((at) =>
    at % 1000 === 0 ? [at, LENGTH - at, 'long'] : [10 * at, 10 * at + 5, `layer ${at % 500}`],
  );
  const costOf = (query, count) => {
    buffer.Replace(0, 1, buffer.GetText(0, 1) === 'x' ? 'y' : 'x');
    return workOf(() => expect(buffer.GetRanges(query)).toHaveLength(count));
  };
  expect(costOf({ from: MIDDLE + 10, to: MIDDLE + 15 }, 11)).toBeLessThan(COUNT / 4);
  expect(costOf({ layer: 'long' }, 10)).toBeLessThan(COUNT / 4);
  expect(costOf({}, COUNT)).toBeGreaterThan(COUNT);
});
