import { describe, expect, test } from 'vitest';
import * as vipbuf from 'vipbuf';
import { createBuffer, TextBuffer, VipbufError } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { prepareCall, sampleCalls } from '../support/sample-calls.js';
import { stringSource } from '../support/string-source.js';

const commands = [...createBuffer().GetCommands().values()].filter(({ hostOnly }) => !hostOnly);

const addCursors = (buffer) =>
  [
    [0, 1],
    [1, 0, 1, 3],
    [2, 9],
  ].forEach((ends) => buffer.AddSelection(...ends));
const modes = {
  autoIndent: true,
  overtype: true,
  insertSpaces: true,
  cursorWrap: true,
  persistentBlock: true,
};

/** Each is a drawing, the options, and what else to do first. */
const scenes = {
  'an empty buffer': ['|'],
  'the start': ['|one (two)\n\n\tthree \nthree'],
  'the end': ['one (two)\n\n\tthree \nthree|'],
  'the end, after a line break': ['one\ntwo\n|'],
  "past a line's end": ['one···|\n\ttwo'],
  'past the end of the text': ['one\n··|'],
  'a selection': ['one «two\n\tthree\nfo»|ur\nfive'],
  'a selection made backwards, away from the position': ['o»ne\ntwo··«\nthr|ee'],
  'a vertical block': ['😀«one two\n\n日本\t語\nabc😀»de\n|', { blockType: 'vertical' }],
  'a horizontal block': ['one\nt«wo\n»three\nfo|ur', { blockType: 'horizontal' }],
  'many cursors': ['😀 one «two»|\nthree\nfour', {}, addCursors],
  emoji: ['😀👍🏽|👨‍👩‍👧🇫🇷\n𐐀e\u0301😀'],
  'selected emoji': ['😀«👍🏽\n𐐀»|😀\n😀'],
  'every mode on': ['  😀«one»\n  tw|😀o\n', modes],
};

/** A buffer in a scene, with an attribute on each line and markers all over, and a way to look at it all. */
function stage([drawing, options, arrange]) {
  const buffer = bufferFrom(drawing, { ...options, nodeSize: 2 });
  arrange?.(buffer);
  const markers = buffer.GetTextAsArray().flatMap((text, line) => {
    buffer.SetLineAttribute(line, 'id', line);
    return Array.from({ length: text.length + 1 }, (_, at) =>
      buffer.AddMarker(line, at, { side: at % 2 ? 'left' : 'right' }),
    );
  });
  const look = () => ({
    text: buffer.GetText(),
    position: buffer.GetModificationPosition(),
    selection: buffer.GetSelectionBoundaries(),
    attributes: buffer.GetTextAsArray().map((_, line) => buffer.GetLineAttribute(line, 'id')),
    markers: markers.map((marker) => marker.offset),
    edited: buffer.IsBufferMarkedAsEdited(),
    revision: buffer.GetRevision(),
  });
  return { buffer, look, markers };
}

const plainQueries = commands.filter(({ name, kind }) => {
  const args = sampleCalls[name]?.args;
  return kind === 'query' && Array.isArray(args) && args.length === 0;
});

/** The answers of all queries that take no argument, which show the plugins' states. */
function settingsOf(buffer) {
  return Object.fromEntries(plainQueries.map(({ name }) => [name, buffer[name]()]));
}

function run(buffer, name, args) {
  const result = buffer[name](...args);
  return typeof result?.next === 'function' && Symbol.iterator in result ? [...result] : result;
}

function expectWholePairs(buffer, markers, where) {
  const text = buffer.GetText();
  const lines = buffer.GetTextAsArray();
  const ends = buffer.GetSelections().flatMap((ends) => [ends.slice(0, 2), ends.slice(2)]);
  const before = [
    ...[buffer.GetModificationPosition(), ...ends].map(([line, character]) =>
      lines[line].slice(0, character),
    ),
    ...markers.map(({ offset }) => text.slice(0, offset)),
  ];
  expect(
    [text, buffer.GetClipboardContents(), ...before].filter((part) => !part.isWellFormed()),
    where,
  ).toEqual([]);
}

/** Copies of `value` with one part of it made wrong, each with the path to that part. */
function* spoiled(value, path = '') {
  if (path !== '') {
    const wrong = typeof value === 'number' ? [NaN, 1.5, -1, '1', {}] : [NaN, 1.5, -1];
    if (typeof value !== 'string' && !(value instanceof RegExp)) wrong.push('wrong');
    for (const bad of [...wrong, null, Symbol('wrong')]) yield [bad, bad, path];
  }
  if (typeof value !== 'object') return;
  for (const key of Object.keys(value)) {
    for (const [part, bad, at] of spoiled(value[key], path === '' ? key : `${path}.${key}`)) {
      yield [Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: part }), bad, at];
    }
  }
}

test('the table has a row for each command that macros may call, and no other', () => {
  expect(Object.keys(sampleCalls).sort()).toEqual(commands.map(({ name }) => name).sort());
});

describe.each(commands.filter(({ name }) => name in sampleCalls))('$name', ({ name, kind, plugin }) => {
  const { travels, allows } = sampleCalls[name];

  test(kind === 'query' ? 'changes nothing' : 'is undone and redone whole', () => {
    for (const [where, scene] of Object.entries(scenes)) {
      const { buffer, look, markers } = stage(scene);
      const args = prepareCall(buffer, name);
      const before = look();
      const settings = kind === 'query' && settingsOf(buffer);
      run(buffer, name, args);
      const after = look();
      expectWholePairs(buffer, markers, where);
      if (kind === 'query') {
        expect(after, where).toEqual(before);
        // Finding is remembered, for FindNextOccurrence.
        expect({ ...settingsOf(buffer), GetLastSearch: undefined }, where).toEqual(settings);
      } else if (after.revision === before.revision) {
        expect(after.text, where).toBe(before.text);
      } else if (!travels) {
        buffer.Undo();
        expect(look(), where).toEqual(before);
        buffer.Redo();
        expect(look(), where).toEqual(after);
      }
    }
  });

  test('leaves no trace in a group that fails', () => {
    for (const [where, scene] of Object.entries(scenes)) {
      const { buffer, look } = stage(scene);
      const args = prepareCall(buffer, name);
      const before = [look(), settingsOf(buffer)];
      const fail = () => {
        run(buffer, name, args);
        throw new Error('on purpose');
      };
      expect(() => buffer.UndoGroup(fail), where).toThrow('on purpose');
      expect([look(), settingsOf(buffer)], where).toEqual(before);
    }
  });

  if (prepareCall(createBuffer(), name).length > 0)
    test('refuses bad arguments', () => {
      for (const where of ['an empty buffer', 'a vertical block', 'every mode on']) {
        const { buffer, look } = stage(scenes[where]);
        const args = prepareCall(buffer, name);
        const before = [look(), settingsOf(buffer)];
        for (const [badArgs, bad, path] of spoiled(args)) {
          if (allows?.(bad, path)) continue;
          expect(() => run(buffer, name, badArgs), `${where}: ${String(bad)} at ${path}`).toThrow(
            VipbufError,
          );
        }
        expect([look(), settingsOf(buffer)], where).toEqual(before);
      }
    });

  if (plugin)
    test('works with only its own plugin', () => {
      const text = 'one (two)\n\tthree\nfour';
      const [alone, standard] = [
        new TextBuffer({ text, plugins: [vipbuf[plugin]] }),
        createBuffer({ text }),
      ].map((buffer) => {
        buffer.SetSelectionBoundaries(0, 1, 1, 2);
        buffer.SetModificationPosition(1, 2);
        return [
          run(buffer, name, prepareCall(buffer, name)),
          buffer.GetText(),
          buffer.GetModificationPosition(),
        ];
      });
      expect(alone).toEqual(standard);
    });
});

/** These are about the whole text or its end, or their sample is. */
const READ_ALL =
  `Reset SelectAll SetText GetTextAsArray GetLength GetNumberOfLines GetLastLineIndex ReorderLines SortLines
  MoveToEndOfBuffer ExtendSelectionToEndOfBuffer FindAll CountOccurrences ReplaceAll SelectAllOccurrences`.split(
    /\s+/,
  );

describe('near the start of a lazy text', () => {
  const whole = stringSource('one (two) three\n'.repeat(200_000), 8192);

  test.each(Object.keys(sampleCalls).filter((name) => !READ_ALL.includes(name)))(
    '%s reads little of it',
    (name) => {
      let furthest = 0;
      const source = {
        chunk: (index) => ((furthest = Math.max(furthest, index)), whole.chunk(index)),
        estimateFrom: (index) => 3_200_000 - 8192 * index,
      };
      const buffer = createBuffer({ source });
      buffer.SetSelectionBoundaries(3, 1, 4, 4);
      buffer.SetModificationPosition(4, 4);
      run(buffer, name, prepareCall(buffer, name));
      expect(furthest).toBeLessThan(20);
    },
  );
});
