import { toggleLineComment } from '@codemirror/commands';
import { EditorSelection, EditorState } from '@codemirror/state';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comments, createBuffer, SelectionSet } from 'vipbuf';
import { bufferFrom, checkPlugin } from 'vipbuf/testing';

const rules = { lineComments: ['//', '///'], blockComments: [['/*', '*/']] };
function withRules(drawing, syntax = rules) {
  const buffer = bufferFrom(drawing);
  buffer.SetSyntaxRules(syntax);
  return buffer;
}

test('passes checkPlugin', () => checkPlugin(comments));

test.each([
  ['  a|', '  // a|'],
  ['|a', '// |a'],
  ['|', '// |'],
  ['«  a\n\n    b\n»|c', '«  // a\n\n  //   b\n»|c'],
  ['«x// a\n// b»|', '// «x// a\n// // b»|'],
])('Ctrl+/ turns %j into %j, and back', (before, after) => {
  const buffer = withRules(before);
  buffer.HandleKey('Ctrl+/');
  expect(buffer).toRenderAs(after);
  buffer.HandleKey('Ctrl+/');
  expect(buffer).toRenderAs(before);
});

test('removes any of the tokens, the longest first', () => {
  const buffer = withRules('«/// a\n//b»');
  buffer.ToggleLineComment();
  expect(buffer).toHaveText('a\nb');
});

test.each([
  ['a «b»| c', 'a /* «b»| */ c'],
  ['a |c', 'a /* | */c'],
  ['|»a\nb«', '/* |»a\nb« */'],
])('a block comment turns %j into %j, and back', (before, after) => {
  const buffer = withRules(before);
  buffer.ToggleBlockComment();
  expect(buffer).toRenderAs(after);
  buffer.ToggleBlockComment();
  expect(buffer).toRenderAs(before);
});

test('a selected block comment is removed, but two of them are not taken for one', () => {
  const [one, two] = [withRules('«/* a */»'), withRules('«/* a */ b /* c */»')];
  for (const buffer of [one, two]) buffer.ToggleBlockComment();
  expect([one.GetText(), two.GetText()]).toEqual(['a', '/* /* a */ b /* c */ */']);
});

test('without line comments, the lines get a block comment; without any, nothing happens', () => {
  const buffer = withRules('  a|b', { blockComments: [['<!--', '-->']] });
  buffer.ToggleLineComment();
  expect(buffer).toRenderAs('  <!-- a|b -->');
  buffer.ToggleLineComment();
  expect(buffer).toRenderAs('  a|b');
  expect(bufferFrom('a|').ToggleLineComment()).toBe(false);
});

test('works at every cursor as one step, and is recorded', () => {
  const buffer = withRules('a|\nb\nc');
  buffer.AddSelection(2, 0, 2, 1);
  buffer.StartRecording();
  buffer.RunAction('toggleBlockComment');
  buffer.RunAction('toggleLineComment');
  expect(buffer.StopRecording().steps.map(({ command }) => command)).toEqual([
    'ToggleBlockComment',
    'ToggleLineComment',
  ]);
  expect(buffer).toHaveText('// a/*  */\nb\n// /* c */');
  buffer.Undo(2);
  expect(buffer).toHaveText('a\nb\nc');
});

test('line comments agree with CodeMirror on random code and cursors', () => {
  const line = fc.tuple(
    fc.constantFrom('', '  ', '\t'),
    fc.constantFrom('', 'f(x);', '// note', '//x', 'a // b'),
  );
  const ends = fc.array(fc.tuple(fc.nat(60), fc.nat(12), fc.boolean()), { minLength: 1, maxLength: 3 });
  const law = (lines, picks) => {
    const doc = lines.map((parts) => parts.join('')).join('\n');
    const ranges = picks.map(([at, length, isBare]) => {
      const from = at % (doc.length + 1);
      return EditorSelection.range(from, isBare ? from : Math.min(doc.length, from + length));
    });
    const extensions = [
      EditorState.allowMultipleSelections.of(true),
      EditorState.languageData.of(() => [{ commentTokens: { line: '//' } }]),
    ];
    let state = EditorState.create({ doc, selection: EditorSelection.create(ranges), extensions });
    const buffer = createBuffer({ text: doc });
    buffer.SetSyntaxRules({ lineComments: ['//'] });
    SelectionSet.focused(buffer).set(state.selection.ranges.map(({ anchor, head }) => ({ anchor, head })));
    // A cursor that touches a selection becomes part of it here, and stays apart there.
    fc.pre(buffer.GetSelections().length === state.selection.ranges.length);
    for (let press = 0; press < 2; press++) {
      toggleLineComment({ state, dispatch: (transaction) => (state = transaction.state) });
      buffer.HandleKey('Ctrl+/');
      expect(buffer.GetText()).toBe(state.doc.toString());
    }
  };
  fc.assert(fc.property(fc.array(line, { minLength: 1, maxLength: 6 }), ends, law), { numRuns: 300 });
});
