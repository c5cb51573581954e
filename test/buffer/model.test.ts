import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextBuffer } from 'vipbuf';
import { stringSource } from '../support/string-source.js';
import { rounds } from '../support/index.js';

const textOf = (maxLength) =>
  fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\n', 'é', '😀'), maxLength, size: 'max' });
const spot = fc.nat(999);
const replace = fc.record({
  op: fc.constant('replace'),
  at: spot,
  length: fc.oneof(fc.nat(2), fc.nat(30)),
  insert: fc.oneof(textOf(1), textOf(12)),
});
const simple = (...ops) => fc.record({ op: fc.constantFrom(...ops), at: spot });
const step = fc.oneof(
  { weight: 6, arbitrary: replace },
  {
    weight: 6,
    arbitrary: simple(
      'undo',
      'undo',
      'redo',
      'goto',
      'snapshot',
      'marker',
      'marker',
      'unmark',
      'attribute',
      'read',
    ),
  },
  fc.record({ op: fc.constantFrom('group', 'fail'), edits: fc.array(replace, { maxLength: 4 }), at: spot }),
);

const snap = (text, offset) => (/^[\udc00-\udfff]/.test(text.slice(offset)) ? offset - 1 : offset);
const breaks = (text) => text.split('\n').length - 1;
const positionIn = (text, offset) => [
  breaks(text.slice(0, offset)),
  offset - (text.slice(0, offset).lastIndexOf('\n') + 1),
];

/** The plain model: a string, an offset for each marker, and a line for each attribute. */
function edited({ text, markers, lines }, { at, length, insert }) {
  const from = snap(text, at % (text.length + 1));
  const to = snap(text, Math.min(text.length, from + length));
  if (text.slice(from, to) === insert) return { from, to, state: { text, markers, lines }, changed: false };
  const mapOffset = (offset, right) => {
    if (offset < from || (offset === from && (from < to || !right))) return offset;
    return offset >= to ? offset + insert.length - (to - from) : right ? from + insert.length : from;
  };
  const [first, character] = positionIn(text, from);
  const [last, endCharacter] = positionIn(text, to);
  const added = breaks(insert);
  const pushedDown = from === to && character === 0 && (text[from] ?? '\n') !== '\n';
  const wholeLinesGone = added === 0 && to - from > 1 && character === 0 && endCharacter === 0;
  const mapLine = (line) => {
    if (line < first || line > last) return line < first ? line : line + added - (last - first);
    if (pushedDown || wholeLinesGone) return line === last ? first + added : undefined;
    return line === first ? first : line === last && added > 0 ? first + added : undefined;
  };
  const state = {
    text: text.slice(0, from) + insert + text.slice(to),
    markers: new Map([...markers].map(([entry, offset]) => [entry, mapOffset(offset, entry.right)])),
    lines: new Map([...lines].map(([name, line]) => [name, line === undefined ? line : mapLine(line)])),
  };
  return { from, to, state, changed: true };
}

function expectReads(reader, text) {
  const lines = text.split('\n');
  expect([...reader.Lines()]).toEqual(lines);
  expect(lines.map((_, line) => reader.GetLineText(line))).toEqual(lines);
  expect([...reader.Chunks()].join('')).toBe(text);
  expect([reader.GetText(), reader.GetLength(), reader.GetNumberOfLines()]).toEqual([
    text,
    text.length,
    lines.length,
  ]);
}

function run(text, nodeSize, lazy, steps) {
  const buffer = new TextBuffer(lazy ? { source: stringSource(text, 7), nodeSize } : { text, nodeSize });
  let state = { text, markers: new Map(), lines: new Map() };
  let node = { id: 0, state, parent: undefined, redo: undefined };
  const nodes = [node];
  const snapshots = [];
  let mirror = text;
  buffer.hooks.afterChange.tap('mirror', (event) => {
    event.changes.forEach(({ from, to, insert }, at) => {
      const next = mirror.slice(0, from) + insert + mirror.slice(to);
      const span = {
        start: positionIn(mirror, from),
        oldEnd: positionIn(mirror, to),
        newEnd: positionIn(next, from + insert.length),
      };
      expect(event.spans()[at]).toEqual(span);
      mirror = next;
    });
  });
  buffer.hooks.error.tap('fail', (error) => (mirror = error.message));

  const applyAll = (edits) => {
    let result = { state, changed: false };
    for (const edit of edits) {
      const next = edited(result.state, edit);
      buffer.Replace(next.from, next.to, edit.insert);
      result = { state: next.state, changed: result.changed || next.changed };
    }
    return result;
  };
  const commit = (result) => {
    if (!result.changed) return;
    node.state = state;
    node = node.redo = { id: buffer.GetRevision(), state: (state = result.state), parent: node };
    nodes.push(node);
  };
  // One step through history puts back what was there before the step. What came later may be anywhere.
  const arrive = (target, exact) => {
    node.state = state;
    for (let each = target; each.parent; each = each.parent) each.parent.redo = each;
    const known = exact ? target.state : { markers: new Map(), lines: new Map() };
    const alive = (name) => buffer.GetLinesWithAttribute(name)[0];
    state = {
      text: target.state.text,
      markers: new Map(
        [...state.markers.keys()].map((entry) => [entry, known.markers.get(entry) ?? entry.marker.offset]),
      ),
      lines: new Map([...state.lines.keys()].map((name) => [name, known.lines.get(name) ?? alive(name)])),
    };
    node = target;
  };

  for (const [index, each] of steps.entries()) {
    const offset = snap(state.text, each.at % (state.text.length + 1));
    const [line, character] = positionIn(state.text, offset);
    if (each.op === 'replace') commit(applyAll([each]));
    else if (each.op === 'group') commit(buffer.UndoGroup(() => applyAll(each.edits)));
    else if (each.op === 'fail') {
      const doomed = () => {
        applyAll(each.edits);
        for (const { marker } of [...state.markers.keys()].slice(0, each.at % 3)) marker.remove();
        buffer.SetLineAttribute(0, 'doomed', true);
        buffer.Undo(each.at % 4);
        if (each.at % 5 === 0) buffer.Reset();
        throw new Error('doomed');
      };
      expect(() => buffer.UndoGroup(doomed)).toThrow('doomed');
      expect(buffer.GetLinesWithAttribute('doomed')).toEqual([]);
    } else if (each.op === 'undo' || each.op === 'redo') {
      const target = each.op === 'undo' ? node.parent : node.redo;
      expect(each.op === 'undo' ? buffer.Undo() : buffer.Redo()).toBe(target !== undefined);
      if (target) arrive(target, true);
    } else if (each.op === 'goto') {
      const target = nodes[each.at % nodes.length];
      buffer.GotoRevision(target.id);
      arrive(target, false);
    } else if (each.op === 'snapshot') snapshots.push([buffer.Snapshot(), state.text]);
    else if (each.op === 'marker') {
      const right = each.at % 2 === 0;
      const marker = buffer.AddMarker(line, character, { side: right ? 'right' : 'left' });
      state.markers.set({ marker, right }, offset);
    } else if (each.op === 'unmark' && state.markers.size > 0) {
      const entry = [...state.markers.keys()][each.at % state.markers.size];
      entry.marker.remove();
      state.markers.delete(entry);
    } else if (each.op === 'attribute') {
      buffer.SetLineAttribute(line, `name${index}`, index);
      state.lines.set(`name${index}`, line);
    } else {
      expect([buffer.GetPosition(offset), buffer.GetOffset(line, character)]).toEqual([
        [line, character],
        offset,
      ]);
      expect(buffer.GetLineText(line)).toBe(state.text.split('\n')[line]);
    }
    expect(mirror).toBe(state.text);
    expect([buffer.GetRevision(), buffer.IsBufferMarkedAsEdited()]).toEqual([node.id, node.id !== 0]);
    expect([...state.markers.keys()].map(({ marker }) => marker.offset)).toEqual([...state.markers.values()]);
    expect([...state.lines.keys()].map((name) => buffer.GetLinesWithAttribute(name)[0])).toEqual([
      ...state.lines.values(),
    ]);
  }
  expectReads(buffer, state.text);
  for (const [snapshot, then] of snapshots) expectReads(snapshot, then);
  expect(buffer.GetUndoTree().map(({ revision, parent }) => [revision, parent])).toEqual(
    nodes.map(({ id, parent }) => [id, parent?.id]),
  );
}

test('text, undo tree, snapshots, attributes, markers and events agree with a plain model', () => {
  const steps = fc.array(step, { maxLength: 60, size: 'max' });
  fc.assert(fc.property(textOf(80), fc.constantFrom(2, 3, 4, 8, 64), fc.boolean(), steps, run), {
    numRuns: Number(process.env.RUNS ?? rounds(400)),
    endOnFailure: !process.env.SHRINK,
  });
});
