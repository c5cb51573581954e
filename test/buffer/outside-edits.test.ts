import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf, rounds } from '../support/index.js';

const outside = (buffer, from, to, text) =>
  buffer.Transact({ history: false }, () => buffer.Replace(from, to, text));

/** Every character is unique, and the model knows who wrote and who deleted each. */
class Model {
  characters = new Map();
  parents = new Map();
  next = 0x4e00;

  write(length, revision) {
    const text = Array.from({ length }, () => String.fromCharCode(this.next++));
    for (const each of text) this.characters.set(each, { writer: revision, deleters: [] });
    return text.join('');
  }

  /** Revision 0 is never undone, so it stands for the first text and for outside edits. */
  expected(revision) {
    const applied = new Set([0]);
    for (let at = revision; at > 0; at = this.parents.get(at)) applied.add(at);
    const isThere = ({ writer, deleters }) =>
      applied.has(writer) && !deleters.some((each) => applied.has(each));
    return [...this.characters].flatMap(([each, state]) => (isThere(state) ? [each] : []));
  }
}

test('no outside text is lost or doubled by any undo, redo or jump', () => {
  const change = fc.tuple(fc.nat(30), fc.nat(3), fc.nat(3));
  const kinds = [
    'own',
    'own',
    'outside',
    'outside',
    'mixed',
    'group',
    'undo',
    'undo',
    'redo',
    'jump',
    'failed',
    'look',
  ];
  const action = fc.tuple(
    fc.constantFrom(...kinds),
    fc.array(change, { minLength: 1, maxLength: 3 }),
    fc.nat(50),
  );
  const law = (actions) => {
    const model = new Model();
    const first = model.write(8, 0);
    const buffer = new TextBuffer({ text: first, nodeSize: 2 });
    const twin = new TextBuffer({ text: first });
    buffer.hooks.afterChange.tap('twin', ({ changeSet }) => twin.ApplyChanges(changeSet));
    let last = 0;
    const edit = ([at, removed, inserted], revision) => {
      const from = at % (buffer.GetLength() + 1);
      const to = buffer.ClampOffset(from + removed);
      for (const each of buffer.GetText(from, to)) model.characters.get(each).deleters.push(revision);
      buffer.Replace(from, to, model.write(from === to ? inserted + 1 : inserted, revision));
      buffer.SetModificationPosition(0, from);
    };
    const editOutside = (each) => buffer.Transact({ history: false }, () => edit(each, 0));
    const mix = (changes) => changes.forEach((each, at) => (edit(each, last), editOutside(changes.at(-at))));
    for (const [kind, changes, pick] of actions) {
      if (['own', 'mixed', 'group'].includes(kind)) model.parents.set(++last, buffer.GetRevision());
      if (kind === 'own') buffer.UndoGroup(() => changes.forEach((each) => edit(each, last)));
      if (kind === 'outside') changes.forEach(editOutside);
      if (kind === 'mixed') buffer.UndoGroup(() => mix(changes));
      if (kind === 'group') [buffer.BeginUndoGroup(), mix(changes), buffer.EndUndoGroup()].pop();
      if (kind === 'undo') buffer.Undo();
      if (kind === 'redo') buffer.Redo();
      if (kind === 'jump') buffer.GotoRevision(pick % (last + 1));
      if (kind === 'failed') {
        const fail = () => [
          buffer.GotoRevision(pick % (last + 1)),
          outside(buffer, 0, 0, '!'),
          buffer.Delete(-1),
        ];
        expect(codeOf(() => buffer.UndoGroup(fail))).toBe('INVALID_ARGUMENT');
      }
      if (kind === 'look') {
        const copy = new TextBuffer({ text: buffer.GetText() });
        copy.ApplyChanges(buffer.GetChangesBetween(buffer.GetRevision(), pick % (last + 1)));
        expect([...copy.GetText()].sort()).toEqual(model.expected(pick % (last + 1)));
      }
      expect([...buffer.GetText()].sort()).toEqual(model.expected(buffer.GetRevision()));
      expect(twin.GetText()).toBe(buffer.GetText());
      expect(buffer.GetModificationCharacter()).toBeLessThanOrEqual(buffer.GetLength());
    }
    while (buffer.Undo());
    const left = [...buffer.GetText()];
    expect(left.toSorted()).toEqual(model.expected(0));
    const original = left.filter((each) => first.includes(each));
    expect(original).toEqual(original.toSorted());
  };
  fc.assert(fc.property(fc.array(action, { maxLength: 30, size: 'max' }), law), { numRuns: rounds(400) });
});

test('thousands of scattered outside edits leave each step its place', () => {
  const lines = 3000;
  const buffer = new TextBuffer({ text: 'ab\n'.repeat(lines) });
  for (let line = 0; line < lines; line += 100) buffer.SetLineText(line, 'aOWNb');
  buffer.Undo(10);
  for (let at = 0; at < lines; at++) {
    const start = buffer.GetOffset((at * 7) % lines, 0);
    outside(buffer, start, start, '>');
  }
  buffer.Redo(10);
  expect(buffer).toHaveText(`>aOWNb\n${'>ab\n'.repeat(99)}`.repeat(30));
  buffer.Undo(30);
  expect(buffer).toHaveText('>ab\n'.repeat(lines));
});

describe('undo', () => {
  test("keeps outside text that was typed inside the user's", () => {
    const buffer = bufferFrom('<|>');
    buffer.Insert('hello');
    outside(buffer, 3, 3, 'X');
    outside(buffer, 0, 0, '..');
    buffer.Undo();
    expect(buffer).toRenderAs('..<|X>');
    buffer.Redo();
    expect(buffer).toRenderAs('..<heXllo|>');
  });

  test('puts replaced text back between what others wrote on both sides of it', () => {
    const buffer = bufferFrom('«old»|');
    buffer.Insert('new');
    outside(buffer, 3, 3, ')');
    outside(buffer, 0, 0, '(');
    buffer.Undo();
    expect(buffer).toRenderAs('(«old»|)');
  });

  test('puts deleted text back between neighbours that others replaced', () => {
    const buffer = bufferFrom('a|Mb');
    buffer.Delete();
    outside(buffer, 0, 1, 'X');
    outside(buffer, 1, 2, 'Y');
    buffer.Undo();
    expect(buffer).toHaveText('XMY');
  });

  test('brings back markers and attributes where their text is now', () => {
    const buffer = bufferFrom('|one\ntwo\nthree\n');
    const marker = buffer.AddMarker(1, 2);
    buffer.SetLineAttribute(1, 'tag', true);
    buffer.DeleteLine(1);
    outside(buffer, 0, 0, 'a\nb\n');
    buffer.Undo();
    expect([marker.position, buffer.GetLinesWithAttribute('tag')]).toEqual([[3, 2], [3]]);
  });

  describe('of a bulk edit', () => {
    const text = Array.from({ length: 20_000 }, (_, line) => `a line, number ${line}\n`).join('');
    const replaced = () => {
      const buffer = createBuffer({ text });
      buffer.ReplaceAll('line', 'long row');
      return buffer;
    };

    test('leaves a marker that was added later with its text', () => {
      const buffer = replaced();
      const marker = buffer.AddMarker(15_000, 12);
      buffer.Undo();
      expect([marker.position, buffer.GetText() === text]).toEqual([[15_000, 8], true]);
      buffer.Redo();
      expect(marker.position).toEqual([15_000, 12]);
    });

    test('keeps outside edits between its changes', () => {
      const buffer = replaced();
      const start = buffer.GetOffset(15_000, 12);
      outside(buffer, start, start + 6, '#');
      buffer.Undo();
      expect(buffer).toHaveText(text.replace('number 15000', '# 15000'));
    });
  });

  test('works inside an outside bulk edit', () => {
    const buffer = createBuffer({ text: 'a line\n'.repeat(20_000) });
    buffer.SetLineText(15_000, 'my line');
    buffer.SetModificationPosition(0, 0);
    buffer.Transact({ history: false }, () => buffer.ReplaceAll('line', 'row'));
    buffer.Undo();
    expect(buffer).toHaveText('a row\n'.repeat(20_000));
  });

  test('is refused in a transaction with outside edits', () => {
    const buffer = bufferFrom('|');
    buffer.Insert('a');
    expect(codeOf(() => buffer.Transact({ history: false }, () => buffer.Undo()))).toBe('INVALID_STATE');
    expect(codeOf(() => buffer.UndoGroup(() => [outside(buffer, 0, 0, 'b'), buffer.Undo()]))).toBe(
      'INVALID_STATE',
    );
    expect(buffer).toRenderAs('a|');
  });
});

describe('an outside edit', () => {
  test('is no step, keeps what can be redone, and marks the buffer edited for good', () => {
    const buffer = bufferFrom('|');
    buffer.Insert('a');
    buffer.Undo();
    outside(buffer, 0, 0, 'b');
    expect([buffer.CanUndo(), buffer.CanRedo(), buffer.IsBufferMarkedAsEdited()]).toEqual([
      false,
      true,
      true,
    ]);
    buffer.Redo();
    buffer.Undo();
    expect(buffer.IsBufferMarkedAsEdited()).toBe(true);
    buffer.MarkBufferAsUnedited(buffer.GetRevision());
    expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
  });

  test('during a slow save leaves the buffer edited', () => {
    const buffer = bufferFrom('|');
    const saving = buffer.GetRevision();
    outside(buffer, 0, 0, 'b');
    buffer.MarkBufferAsUnedited(saving);
    expect(buffer.IsBufferMarkedAsEdited()).toBe(true);
  });

  test('does not end a run of typing', () => {
    const buffer = bufferFrom('.|', { mergeTyping: true });
    for (const key of 'word') {
      buffer.Insert(key);
      outside(buffer, 0, 0, '>');
    }
    buffer.Undo();
    expect(buffer).toRenderAs('>>>>.|');
  });
});
