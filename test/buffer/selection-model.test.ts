import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SelectionSet, TextBuffer } from 'vipbuf';

// The model keeps cursors as [anchor, head] in plain arrays, and visits every one at every edit.
const low = ([anchor, head]) => Math.min(anchor, head);
const high = ([anchor, head]) => Math.max(anchor, head);
const bare = ([anchor, head]) => anchor === head;

function merge(cursors) {
  const apart = [];
  for (const next of cursors.toSorted((a, b) => low(a) - low(b) || high(a) - high(b))) {
    const last = apart.at(-1);
    const joins =
      last && (low(next) < high(last) || (low(next) === high(last) && (bare(last) || bare(next))));
    if (!joins) apart.push(next);
    else {
      const ends = [low(last), Math.max(high(last), high(next))];
      const leader = bare(last) ? next : last;
      apart[apart.length - 1] = leader[0] > leader[1] ? ends.reverse() : ends;
    }
  }
  return apart;
}

function place(offset, [from, to, length], right) {
  if (offset < from) return offset;
  if (from === to && offset === from) return right ? from + length : from;
  if (offset >= to) return offset + length - (to - from);
  return right && offset > from ? from + length : from;
}

const follow = (cursors, edit, right) => cursors.map((ends) => ends.map((end) => place(end, edit, right)));
const pairs = (selections) => selections.map(({ anchor, head }) => [anchor, head]);
const objects = (cursors) => cursors.map(([anchor, head]) => ({ anchor, head }));

/** Where two cursors that run together point the other way, either direction will do. */
const undirected = (cursors) => cursors.map((ends) => [low(ends), high(ends)]);

const LENGTH = 2000;
const cursor = fc
  .tuple(fc.nat(LENGTH - 12), fc.constantFrom(0, 0, 1, 2, 12), fc.boolean())
  .map(([start, size, backward]) => (backward ? [start + size, start] : [start, start + size]));
const cursors = fc.array(cursor, { minLength: 2, maxLength: 700, size: 'max' });

test('a set follows edits, additions, failures and undo as a plain list does, with or without the focus', () => {
  const step = fc.tuple(
    fc.constantFrom('edit', 'edit', 'edit', 'add', 'fail', 'undo', 'focus'),
    fc.nat(LENGTH),
    fc.constantFrom(0, 0, 1, 3, 40, 400),
    fc.nat(3),
  );
  const property = fc.property(cursors, fc.array(step, { maxLength: 30, size: 'max' }), (first, steps) => {
    const buffer = new TextBuffer({ text: 'a'.repeat(LENGTH) });
    const sets = [SelectionSet.shared(buffer), SelectionSet.create(buffer)];
    const models = [first.slice(1), first.slice(1, 20)].map((list) => ({
      at: low(first[0]),
      others: merge(list),
    }));
    sets.forEach((set, at) => set.set(objects([[models[at].at, models[at].at], ...models[at].others])));
    const history = [];
    let focused = 0;
    const edit = (change) =>
      models.forEach(({ at, others }, index) => {
        models[index] = { at: place(at, change, false), others: merge(follow(others, change, true)) };
      });
    for (const [turn, [kind, where, size, length]] of steps.entries()) {
      const from = buffer.ClampOffset(where);
      const to = buffer.ClampOffset(from + size);
      const text = String.fromCharCode(0x100 + turn).repeat(length);
      if (kind === 'edit' && (from < to || length > 0)) {
        history.push([[from, from + length, to - from], models[focused]]);
        buffer.Replace(from, to, text);
        edit([from, to, length]);
      } else if (kind === 'add') {
        sets[length % 2].add({ anchor: from, head: to });
        const { at, others } = models[length % 2];
        models[length % 2] = { at, others: merge([...others, [from, to]]) };
      } else if (kind === 'fail') {
        const work = () => {
          buffer.Replace(from, to, text);
          sets[1 - focused].focus();
          sets[length % 2].clearSecondary();
          throw new Error('failed');
        };
        expect(() => buffer.UndoGroup(work)).toThrow('failed');
      } else if (kind === 'undo' && buffer.Undo()) {
        const [inverse, before] = history.pop();
        edit(inverse);
        models[focused] = before;
      } else if (kind === 'focus') sets[(focused = 1 - focused)].focus();
      expect(SelectionSet.focused(buffer)).toBe(sets[focused]);
      models.forEach(({ at, others }, index) => {
        const all = undirected(merge([...others, [at, at]]));
        const inWindow = all.filter(([start, end]) => start <= to && end >= from);
        expect(undirected(pairs(sets[index].get())).join(' ')).toBe(all.join(' '));
        expect(undirected(pairs(sets[index].get(from, to))).join(' ')).toBe(inWindow.join(' '));
        expect(sets[index].primaryIndex).toBe(all.findIndex(([, end]) => end >= at));
        expect(sets[index].isEmpty).toBe(all.every(bare));
      });
    }
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

test('work at each cursor may edit, move and fail anywhere, and the other cursors follow', () => {
  const deed = fc.record({
    reach: fc.constantFrom(0, 0, 0, -1, -3, 2, -500, 500),
    size: fc.constantFrom(0, 0, 1, 2, 9),
    length: fc.nat(3),
    jump: fc.constantFrom(0, 0, 0, -7, 7, -900),
    fails: fc.boolean(),
  });
  const property = fc.property(cursors, fc.nat(), fc.array(deed, { minLength: 1 }), (list, chosen, deeds) => {
    const buffer = new TextBuffer({ text: 'a'.repeat(LENGTH) });
    const set = SelectionSet.shared(buffer);
    const before = merge([...list, [LENGTH, LENGTH]]);
    const primary = chosen % before.length;
    set.set(objects(before), primary);
    let [done, waiting] = [[], before];
    set.forEach((index) => {
      const [own] = pairs(set.get());
      if (String(own) !== String(waiting[0])) expect(own).toEqual(waiting[0]);
      waiting = waiting.slice(1);
      const { reach, size, length, jump, fails } = deeds[index % deeds.length];
      const near = (offset) => buffer.ClampOffset(Math.max(0, offset));
      if (fails) {
        try {
          buffer.UndoGroup(
            () => (buffer.Replace(near(own[0] - 30), near(own[0] + 30), ''), buffer.Delete(-1)),
          );
        } catch {
          // The cursors that the deletion pushed together must be apart again.
        }
      }
      const from = near(own[1] + reach);
      const change = [from, near(from + size), length];
      buffer.Replace(from, change[1], String.fromCharCode(0x100 + index).repeat(length));
      [done, waiting] = [follow(done, change, false), follow(waiting, change, true)];
      const end = near(own[1] + jump);
      set.set([{ anchor: end, head: end }]);
      done.push([end, end]);
    });
    expect(waiting).toEqual([]);
    expect(pairs(set.get()).join(' ')).toBe(merge(done).join(' '));
    expect(set.get()[set.primaryIndex].head).toBe(done[primary][1]);
    if (buffer.Undo()) expect(pairs(set.get()).join(' ')).toBe(before.join(' '));
  });
  fc.assert(property, { seed: 12, numRuns: 40 });
});

test('cursors go with their lines when work at one of them reorders lines', () => {
  const lines = Array.from({ length: 40 }, (_, line) => line);
  const some = fc.shuffledSubarray(lines, { minLength: 2 });
  const property = fc.property(some, fc.shuffledSubarray(lines, { minLength: 40 }), (chosen, order) => {
    const buffer = new TextBuffer({ text: lines.join('\n') });
    const set = SelectionSet.shared(buffer);
    set.set(chosen.map((line) => buffer.GetOffset(line, 1)).map((head) => ({ anchor: head, head })));
    const pane = SelectionSet.create(buffer);
    const visited = [];
    set.forEach(() => {
      const line = buffer.GetModificationLine();
      visited.push(Number(buffer.GetLineText()));
      buffer.ReorderLines(0, 40, order);
      buffer.SetModificationLine(order.indexOf(line));
    });
    const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
    expect(sorted(visited)).toEqual(sorted(chosen));
    for (const each of [set, pane]) {
      const at = each.get().map(({ head }) => Number(buffer.GetLineText(buffer.GetPosition(head)[0])));
      expect([sorted(at), at[each.primaryIndex]]).toEqual([sorted(chosen), chosen[0]]);
    }
  });
  fc.assert(property, { seed: 13, numRuns: 50 });
});
