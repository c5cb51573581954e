import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';

function tagsHeard(buffer) {
  const heard = [];
  for (const name of ['beforeChange', 'afterChange', 'selectionChange']) {
    buffer.hooks[name].tap('test', ({ tag }) => void heard.push(`${name} ${tag}`));
  }
  return heard;
}

test("events give the tag back, and a listener's own edit does not inherit it", () => {
  const buffer = bufferFrom('|');
  const heard = tagsHeard(buffer);
  buffer.hooks.afterChange.tap('echo', ({ tag }) => tag && buffer.Replace(1, 1, '!'));
  expect(buffer.Transact({ tag: 'pane' }, () => (buffer.Insert('a'), 7))).toBe(7);
  expect(heard).toEqual([
    'beforeChange pane',
    'afterChange pane',
    'beforeChange undefined',
    'selectionChange pane',
    'afterChange undefined',
  ]);
});

test('inside a group, the event has the tag only if all edits share it', () => {
  const buffer = bufferFrom('|');
  const tags = [];
  buffer.hooks.afterChange.tap('test', ({ tag }) => tags.push(tag));
  const tagged = (tag) => buffer.Transact({ tag }, () => buffer.Insert('a'));
  buffer.UndoGroup(() => [tagged('one'), tagged('one')]);
  buffer.UndoGroup(() => [tagged('one'), tagged('two')]);
  buffer.UndoGroup(() => [tagged('one'), buffer.Insert('b')]);
  expect(() => buffer.UndoGroup(() => [tagged('one'), buffer.Delete(-1)])).toThrow();
  buffer.Insert('c');
  buffer.Transact({ tag: 'outer' }, () => tagged('inner'));
  buffer.Transact({ tag: 0 }, () => buffer.Undo());
  expect(tags).toEqual(['one', undefined, undefined, undefined, 'outer', 0]);
});

test('macros record neither outside edits nor what is marked so, and cannot call Transact', () => {
  const buffer = bufferFrom('|');
  buffer.StartRecording();
  buffer.Transact({ tag: 'kept' }, () => buffer.Insert('a'));
  buffer.Transact({ record: false }, () => buffer.Insert('b'));
  buffer.Transact({ history: false }, () => buffer.Insert('c'));
  const other = createBuffer();
  other.PlayMacro(buffer.StopRecording());
  expect(other).toHaveText('a');
  expect(buffer.GetCommands().get('Transact').hostOnly).toBe(true);
});

test('ignoreReadOnly passes the read-only switch, but no veto', () => {
  const buffer = bufferFrom('|', { readOnly: true });
  buffer.hooks.beforeChange.tap('test', ({ changes }) => changes[0].insert !== 'no');
  const insert = (text) => buffer.Transact({ ignoreReadOnly: true }, () => buffer.Insert(text));
  insert('a');
  expect([codeOf(() => insert('no')), codeOf(() => buffer.Insert('b'))]).toEqual(['VETOED', 'READ_ONLY']);
  expect(buffer).toHaveText('a');
});

test.each([[{ History: false }], [{ history: 0 }], ['tag']])('the options %j are refused', (options) => {
  const buffer = bufferFrom('|');
  expect(codeOf(() => buffer.Transact(options, () => buffer.Insert('a')))).toBe('INVALID_ARGUMENT');
});

function stepsOf(buffer) {
  const texts = [buffer.GetText()];
  while (buffer.Undo()) texts.push(buffer.GetText());
  return texts;
}

describe('merge', () => {
  const merge = (buffer, ...change) => buffer.Transact({ merge: true }, () => buffer.Replace(...change));

  test('joins edits by offset that continue each other, up to a line break or a jump', () => {
    const buffer = bufferFrom('|.');
    [...'ab\ncd'].forEach((key, at) => merge(buffer, 1 + at, 1 + at, key));
    merge(buffer, 0, 0, 'e');
    expect(stepsOf(buffer)).toEqual(['e.ab\ncd', '.ab\ncd', '.ab\n', '.ab', '.']);
  });

  test('a pause ends the run, but not while an input method revises its text', () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const buffer = bufferFrom('|');
    merge(buffer, 0, 0, 'に');
    merge(buffer, 0, 1, 'にほん');
    vi.advanceTimersByTime(5000);
    merge(buffer, 0, 3, '日本');
    vi.advanceTimersByTime(5000);
    merge(buffer, 2, 2, '!');
    expect(stepsOf(buffer)).toEqual(['日本!', '日本', '']);
  });
});

describe('with mergeTyping, one undo takes back a word', () => {
  test.each([
    ['at two cursors', 'a|\nb', (buffer) => buffer.AddSelection(1, 1), 'ahello\nbhello'],
    ['in a vertical block', '«ab\nc»|d', (buffer) => buffer.SetBlockType('vertical'), 'hellob\nhellod'],
    ['over a selection', '«old»|.', () => {}, 'hello.'],
  ])('%s', (_, drawing, prepare, typed) => {
    const buffer = bufferFrom(drawing, { mergeTyping: true });
    const before = buffer.GetText();
    prepare(buffer);
    for (const key of 'hello') buffer.HandleKey({ key });
    expect(stepsOf(buffer)).toEqual([typed, before]);
  });
});
