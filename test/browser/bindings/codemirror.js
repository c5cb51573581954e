// Runs in the page: CodeMirror as people set it up, with a history of its own and closing brackets.
import { closeBrackets } from '@codemirror/autocomplete';
import * as commands from '@codemirror/commands';
import { Compartment, EditorSelection, EditorState } from '@codemirror/state';
import { EditorView, keymap, ViewPlugin } from '@codemirror/view';
import { vipbufExtension } from 'vipbuf/codemirror';
import { install } from './scene.js';

Object.assign(window, { EditorState, EditorView, ViewPlugin, vipbufExtension });

install((buffer, parent, doc) => {
  const binding = new Compartment();
  const listeners = [];
  const view = new EditorView({
    doc,
    parent,
    extensions: [
      commands.history(),
      closeBrackets(),
      keymap.of([...commands.defaultKeymap, ...commands.historyKeymap, commands.indentWithTab]),
      EditorView.theme({ '&': { height: '100%' } }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && listeners.forEach((each) => each())),
      binding.of(vipbufExtension(buffer)),
    ],
  });
  return {
    native: view,
    text: () => view.state.doc.toString(),
    selections: () => view.state.selection.ranges.map(({ anchor, head }) => [anchor, head]),
    select: (list) =>
      view.dispatch({
        selection: EditorSelection.create(list.map((each) => EditorSelection.range(...each))),
      }),
    edit: (changes) => view.dispatch({ changes }),
    focus: () => view.focus(),
    menuUndo: () => commands.undo(view),
    menuRedo: () => commands.redo(view),
    onEdit: (listener) => listeners.push(listener),
    unbind: () => view.dispatch({ effects: binding.reconfigure([]) }),
    destroy: () => view.destroy(),
  };
});
