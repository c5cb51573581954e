import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextBuffer } from 'vipbuf';
import { rounds } from '../support/index.js';

const LAYERS = ['a', 'b', '.private'];
const FIRST_TEXT = 'one\ntwo\n\nthree\nfour five';
const at = fc.nat(1000);
const layer = fc.constantFrom(...LAYERS);
const short = fc.oneof(fc.nat(2), fc.nat(30));
const shape = fc.record({ at, length: short, grow: fc.constantFrom('none', 'start', 'end', 'both') });
const op = (name, fields = {}) => fc.record({ op: fc.constant(name), ...fields });
const editFields = { at, length: short, text: fc.constantFrom('', '', 'x', 'yz', 'a\nb\n') };
const edit = op('edit', editFields);
const changesOfRanges = [
  op('add', { layer, shape }),
  op('set', { layer, shapes: fc.array(shape, { maxLength: 12 }) }),
  op('remove', { at }),
];
const travels = [op('undo'), op('undo'), op('redo')];
const reorder = op('reorder', { at, keys: fc.array(fc.nat(9), { minLength: 2, maxLength: 6 }) });
const failing = (...more) =>
  op('fail', {
    inside: fc.array(fc.oneof(edit, ...changesOfRanges, reorder, op('reset'), ...more), { maxLength: 5 }),
  });
const steps = (...more) =>
  fc.array(fc.oneof(edit, edit, edit, failing(), ...changesOfRanges, ...travels, ...more), {
    maxLength: 60,
    size: 'max',
  });

function span(buffer, { at, length }) {
  const from = at % (buffer.GetLength() + 1);
  return { from, to: Math.min(from + length, buffer.GetLength()) };
}

/** Does a step to the buffer. `live` is the handles that should exist, oldest first; it returns the next such list. */
function perform(buffer, step, live) {
  const request = (each) => ({ ...span(buffer, each), grow: each.grow });
  if (step.op === 'add') {
    const { from, to, grow } = request(step.shape);
    return [...live, buffer.AddRange(from, to, { layer: step.layer, grow })];
  }
  if (step.op === 'set') {
    const added = buffer.SetRanges(step.layer, step.shapes.map(request));
    return [...live.filter((range) => range.layer !== step.layer), ...added];
  }
  if (step.op === 'remove') {
    const range = live[step.at % live.length];
    range?.remove();
    return live.filter((each) => each !== range);
  }
  if (step.op === 'edit' || step.op === 'outside') {
    const { from, to } = span(buffer, step);
    buffer.Transact({ history: step.op === 'edit' }, () => buffer.Replace(from, to, step.text));
  } else if (step.op === 'reorder') {
    const first = step.at % buffer.GetNumberOfLines();
    const keys = step.keys.slice(0, buffer.GetNumberOfLines() - first);
    const lines = keys.map((_, index) => index).filter((index) => index === 0 || keys[index] > 0);
    const order = lines.sort((a, b) => keys[a] - keys[b]).map((index) => first + index);
    buffer.ReorderLines(first, first + keys.length, order);
  } else if (step.op === 'fail') {
    const before = live.map(({ from, to }) => [from, to]);
    const work = () => {
      step.inside.reduce((list, each) => perform(buffer, each, list), live);
      throw new Error('on purpose');
    };
    expect(() => buffer.UndoGroup(work)).toThrow('on purpose');
    expect(live.map(({ from, to }) => [from, to])).toEqual(before);
  } else buffer[{ undo: 'Undo', redo: 'Redo', reset: 'Reset' }[step.op]]();
  return live;
}

function expectQueriesRight(buffer, live, seed) {
  const length = buffer.GetLength();
  expect(live.every(({ from, to }) => from <= to && to <= length)).toBe(true);
  const sorted = live.toSorted((a, b) => a.from - b.from || a.to - b.to);
  const ids = (list) => list.map((range) => live.indexOf(range)).join();
  for (const layer of [undefined, ...LAYERS]) {
    const inLayer = sorted.filter((range) => (layer ? range.layer === layer : range.layer !== '.private'));
    const windows = [[0, length]];
    for (let from = seed % 2; from <= length; from += 2) windows.push([from, from + (seed % 3)]);
    expect(windows.map(([from, to]) => ids(buffer.GetRanges({ layer, from, to })))).toEqual(
      windows.map(([from, to]) => ids(inLayer.filter((range) => range.from <= to && range.to >= from))),
    );
  }
}

/** Each range is two numbers. A step of history remembers all of them as they were on its other side. */
class Model {
  places = new Map();
  done = [];
  undone = [];

  map(from, to, inserted) {
    const move = (offset, right) => {
      if (offset < from) return offset;
      if (offset > to) return offset + inserted - (to - from);
      const atEnd = from < to && (offset === from || offset === to) ? offset === to : right;
      return atEnd ? from + inserted : from;
    };
    const before = new Map(this.places);
    for (const [range, [start, end]] of before) {
      const { grow } = range;
      this.places.set(range, [
        move(start, grow === 'none' || grow === 'end'),
        move(end, grow === 'end' || grow === 'both'),
      ]);
    }
    return { from, to: from + inserted, inserted: to - from, before };
  }

  travel(source, target) {
    const step = source.pop();
    if (!step) return;
    target.push(this.map(step.from, step.to, step.inserted));
    for (const [range, place] of step.before) this.places.set(range, place);
  }
}

test('ranges move as a plain model does, through edits, undo, redo and failed commands', () => {
  fc.assert(
    fc.property(steps(), (all) => {
      const buffer = new TextBuffer({ text: FIRST_TEXT, nodeSize: 4 });
      const model = new Model();
      let live = [];
      all.forEach((step, index) => {
        if (step.op === 'edit') {
          const { from, to } = span(buffer, step);
          if (buffer.GetText(from, to) !== step.text) {
            model.done.push(model.map(from, to, step.text.length));
            model.undone = [];
          }
        } else if (step.op === 'undo') model.travel(model.done, model.undone);
        else if (step.op === 'redo') model.travel(model.undone, model.done);
        const old = live;
        live = perform(buffer, step, live);
        const asked = step.shapes ?? (step.shape ? [step.shape] : []);
        asked.forEach((each, at) => {
          const { from, to } = span(buffer, each);
          model.places.set(live.at(at - asked.length), [from, to]);
        });
        expect(old.filter((range) => range.exists)).toHaveLength(live.length - asked.length);
        expect(live.map(({ from, to }) => [from, to])).toEqual(
          live.map((range) => model.places.get(range)).map(([start, end]) => [Math.min(start, end), end]),
        );
        expectQueriesRight(buffer, live, index);
      });
    }),
    { seed: 11, numRuns: rounds(100) },
  );
});

test('queries stay right when lines are reordered and outside edits come between', () => {
  fc.assert(
    fc.property(steps(reorder, reorder, failing(...travels), op('outside', editFields)), (all) => {
      const buffer = new TextBuffer({ text: FIRST_TEXT });
      let live = [];
      all.forEach((step, index) => expectQueriesRight(buffer, (live = perform(buffer, step, live)), index));
    }),
    { seed: 12, numRuns: rounds(200) },
  );
});

test('after ReorderLines a range is the shortest that holds what is left of its text, and undo restores it', () => {
  const lines = ['abc\n', 'd\n', 'efgh\n', 'ij\n', 'k\n', 'lmn\n', 'op\n'];
  const text = lines.join('');
  const order = fc.shuffledSubarray([1, 2, 3, 4, 5], { minLength: 1 });
  fc.assert(
    fc.property(order, fc.array(shape, { maxLength: 20 }), (order, shapes) => {
      const buffer = new TextBuffer({ text });
      const requests = shapes.map((each) => ({ ...span(buffer, each), grow: each.grow }));
      const ranges = buffer.SetRanges('a', requests);
      buffer.ReorderLines(1, 6, order);
      const oldOffsets = [0, ...order, 6].flatMap((line) =>
        Array.from(lines[line], (_, at) => text.indexOf(lines[line]) + at),
      );
      requests.forEach(({ from, to }, at) => {
        const isInside = (offset) => offset >= from && offset < to;
        const range = ranges[at];
        if (!oldOffsets.some(isInside)) return expect(range.from).toBe(range.to);
        expect([range.from, range.to]).toEqual([
          oldOffsets.findIndex(isInside),
          oldOffsets.findLastIndex(isInside) + 1,
        ]);
      });
      buffer.Undo();
      expect(ranges.map(({ from, to, grow }) => ({ from, to, grow }))).toEqual(requests);
    }),
    { seed: 13, numRuns: rounds(200) },
  );
});
