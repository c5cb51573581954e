// What holds for Monaco alone. Functions given to `run` run in the page.
/* global buffer, editor, add, monaco, bindMonaco, createBuffer */
import { expect, test } from 'vitest';
import { openEditor } from './bindings/page.js';

test('setValue, setEOL and edits of the model reach the buffer without carriage returns', async () => {
  const { run, shows } = await openEditor('monaco', { text: 'one\ntwo' });
  await run(() => {
    const model = editor.native.getModel();
    window.range = buffer.AddRange(4, 7);
    model.setValue('zero\r\none\r\ntwo');
    model.pushEOL(monaco.editor.EndOfLineSequence.CRLF);
    model.applyEdits([{ range: new monaco.Range(3, 4, 3, 4), text: '\r\nthree' }]);
  });
  await shows('zero\none\ntwo\nthree');
  expect(await run(() => buffer.GetText(window.range.from, window.range.to))).toBe('two');
  await run(() => (editor.menuUndo(), editor.native.getModel().undo()));
  await shows('one\ntwo');
});

test("a listener may edit the model while it takes the buffer's change", async () => {
  const { run, shows } = await openEditor('monaco', { text: 'one' });
  await run(() => {
    editor.onEdit(() => editor.text() === '<one' && editor.edit([{ from: 4, insert: '>' }]));
    buffer.Insert('<');
  });
  await shows('<one>');
});

test('two editors may share a model', async () => {
  const { run, type, press, shows } = await openEditor('monaco', { text: 'one' });
  await run(() => (window.second = add(undefined, editor.native.getModel())).focus());
  await press('End');
  await type('!');
  await run(() => (buffer.Insert('?'), editor.focus()));
  await type('>');
  await shows('>one!?', [[1, 1]]);
  expect(await run(() => window.second.selections())).toEqual([[6, 6]]);
  await run(() => window.second.unbind());
  await type('>');
  await shows('>>one!?', [[2, 2]]);
});

test("after the binding, Monaco's own undo starts afresh", async () => {
  const { run, type, press } = await openEditor('monaco', { text: 'one' });
  await type('a');
  await run(() => (buffer.SetText('other'), editor.unbind()));
  await type('b');
  await press('Control+z', 'Control+z');
  expect(await run(() => [editor.text(), buffer.GetText()])).toEqual(['other', 'other']);
});

test('another model ends the binding, and wrong arguments are refused', async () => {
  const { run } = await openEditor('monaco', { text: 'one' });
  const results = await run(() => {
    const { native } = editor;
    function codeOf(...args) {
      try {
        bindMonaco(...args);
      } catch (error) {
        return error.code;
      }
    }
    const codes = [
      codeOf(buffer, native),
      codeOf(createBuffer(), native),
      codeOf(buffer, native.getModel()),
      codeOf({}, native),
    ];
    native.setModel(monaco.editor.createModel('tab'));
    native.trigger('test', 'type', { text: 'x' });
    return [...codes, buffer.GetText(), buffer.GetPlugins().includes('vipbuf/bindings')];
  });
  expect(results).toEqual([
    'INVALID_STATE',
    'INVALID_STATE',
    'INVALID_ARGUMENT',
    'INVALID_ARGUMENT',
    'one',
    false,
  ]);
});
