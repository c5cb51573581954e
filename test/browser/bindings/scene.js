// Runs in the page. `start` makes `buffer` and `editor`, and `add` binds one more editor.
import { createBuffer, definePlugin, SelectionSet, TextBuffer } from 'vipbuf/browser';

export function install(createEditor) {
  function add(...rest) {
    const parent = document.body.appendChild(document.createElement('div'));
    parent.style.height = '250px';
    return createEditor(window.buffer, parent, ...rest);
  }
  function start(options, editorText) {
    window.buffer = createBuffer(options);
    window.editor = add(editorText);
    window.editor.focus();
  }
  /** The text and the selections, first of the buffer and then of the editor. */
  const both = () => [
    [
      window.buffer.GetText(),
      SelectionSet.focused(window.buffer)
        .get()
        .map(({ anchor, head }) => [anchor, head]),
    ],
    [window.editor.text(), window.editor.selections()],
  ];
  Object.assign(window, { add, start, both, createBuffer, definePlugin, TextBuffer });
}
