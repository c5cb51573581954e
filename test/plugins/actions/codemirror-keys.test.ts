// Each exception here is a row of "Differences from CodeMirror" in docs/actions.md.
import * as commands from '@codemirror/commands';
import { indentUnit } from '@codemirror/language';
import { EditorState } from '@codemirror/state';
import { test } from 'vitest';
import { expectSameKeys } from '../../support/codemirror-keys.js';

const endsOf = ({ selection }) => selection.ranges.flatMap(({ from, to }) => [from, to]);

test('moving and selecting by groups', () => {
  expectSameKeys({
    keys: {
      'Ctrl+Left': commands.cursorGroupLeft,
      'Ctrl+Right': commands.cursorGroupRight,
      'Ctrl+Shift+Left': commands.selectGroupLeft,
      'Ctrl+Shift+Right': commands.selectGroupRight,
    },
  });
});

test('deleting by groups', () => {
  expectSameKeys({
    keys: { 'Ctrl+Backspace': commands.deleteGroupBackward, 'Ctrl+Delete': commands.deleteGroupForward },
  });
});

test('moving lines', () => {
  expectSameKeys({
    keys: { 'Alt+Up': commands.moveLineUp, 'Alt+Down': commands.moveLineDown },
    cursorsDiffer: (key, state) =>
      state.selection.ranges.length > 1 &&
      selectedLines(state).some(({ number }) => number === (key === 'Alt+Up' ? 1 : state.doc.lines)),
  });
});

test('copying lines', () => {
  expectSameKeys({
    keys: { 'Ctrl+Shift+D': commands.copyLineUp },
    cursorsDiffer: (_, { doc, selection }) =>
      selection.ranges.some(({ from, to }) => from < to && doc.lineAt(to).from === to),
  });
});

function selectedLines({ doc, selection }) {
  return selection.ranges.flatMap(({ from, to }) => {
    const [first, last] = [from, Math.max(from, to - 1)].map((offset) => doc.lineAt(offset).number);
    return Array.from({ length: last - first + 1 }, (_, index) => doc.line(first + index));
  });
}

test.each([
  ['spaces', '  ', { insertSpaces: true, indentSize: 2 }],
  ['tabs', '\t', {}],
])('indenting with %s', (_, unit, options) => {
  const otherBlank = unit === '\t' ? /^\t*[^\S\t]/ : /^ *[^\S ]/;
  expectSameKeys({
    keys: { Tab: commands.indentMore, 'Shift+Tab': commands.indentLess },
    extensions: [indentUnit.of(unit), EditorState.tabSize.of(4)],
    options: { ...options, tabSize: 4 },
    cursorsDiffer: (key, state) =>
      endsOf(state).some((offset) => {
        const { from, text } = state.doc.lineAt(offset);
        return key === 'Tab'
          ? offset === from
          : offset > from && /^\s*$/.test(text.slice(0, offset - from + 1));
      }),
    differs: (key, state) =>
      key === 'Tab'
        ? state.selection.ranges.every(({ empty }) => empty) ||
          selectedLines(state).some(({ text }) => text === '')
        : selectedLines(state).some(({ text }) => otherBlank.test(text)),
  });
});
