import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

function withChord(chord = 'ctrl+k  Control-c') {
  const buffer = createBuffer();
  buffer.AddAction({ id: 'mark', label: 'Mark', run: () => buffer.Insert('!') });
  buffer.BindKey(chord, 'mark');
  return buffer;
}

const press = (buffer, ...keys) => keys.map((key) => buffer.HandleKey(key));

test('a chord runs its action on its last key', () => {
  const buffer = withChord();
  expect(buffer.GetAction('mark').keys).toEqual(['Ctrl+K Ctrl+C']);
  expect([buffer.HandleKey('Ctrl+K'), buffer.GetPendingChord(), buffer.GetText()]).toEqual([
    true,
    'Ctrl+K',
    '',
  ]);
  expect([buffer.HandleKey('Ctrl+C'), buffer.GetPendingChord(), buffer.GetText()]).toEqual([
    true,
    undefined,
    '!',
  ]);
  press(buffer, 'Ctrl+C', 'Ctrl+K Ctrl+C', 'Meta+K', 'Meta+C');
  expect(buffer.GetText()).toBe('!!!');
});

test('a key that does not continue it is used up', () => {
  const buffer = withChord();
  expect(press(buffer, 'Ctrl+K', 'x', 'Ctrl+K', 'Enter', 'Ctrl+K', 'Escape', 'y')).not.toContain(false);
  expect(buffer.GetText()).toBe('y');
});

test('a modifier going down does not break it off, but text and another view do', () => {
  const buffer = withChord();
  press(buffer, 'Ctrl+K', { key: 'Control', ctrlKey: true }, { key: 'c', ctrlKey: true }, 'Ctrl+K');
  buffer.HandleText('é');
  press(buffer, 'a', 'Ctrl+K');
  buffer.HandleKey('b', buffer.CreateView());
  expect(buffer.GetText()).toBe('!éab');
});

test('chords may be long, and hold signs and spaces', () => {
  const buffer = withChord('Ctrl++ Space -');
  press(buffer, 'Ctrl++', ' ', '-');
  buffer.BindKey('Ctrl+ ', 'mark');
  press(buffer, 'Ctrl+Space');
  expect(buffer.GetText()).toBe('!!');
});

test('the newer binding of a first key replaces the older', () => {
  const buffer = withChord('Ctrl+E x');
  expect(buffer.GetAction('deleteToEndOfLine').keys).toEqual([]);
  buffer.BindKey('Ctrl+E', 'newLine');
  expect(buffer.GetAction('mark').keys).toEqual([]);
  press(buffer, 'Ctrl+E', 'x');
  expect(buffer.GetText()).toBe('\nx');
});

test('a first key is free again once its chords are gone', () => {
  const buffer = withChord('F9 a');
  buffer.BindKey('F9 b', 'newLine');
  buffer.BindKey('F9 b', undefined);
  expect(press(buffer, 'F9', 'a')).toEqual([true, true]);
  buffer.RemoveAction('mark');
  expect(buffer.HandleKey('F9')).toBe(false);
});

test('a malformed chord is refused', () => {
  const buffer = withChord();
  for (const key of ['Ctrl+K ', ' a', 'Ctrl+K Hyper+X'])
    expect(codeOf(() => buffer.BindKey(key, 'mark'))).toBe('INVALID_ARGUMENT');
  expect(codeOf(() => buffer.HandleKey('two words'))).toBe('INVALID_ARGUMENT');
});
