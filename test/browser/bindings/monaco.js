// Runs in the page: Monaco with the features that edit and move.
import * as monaco from 'monaco-editor/editor.js';
import 'monaco-editor/features/clipboard/register.js';
import 'monaco-editor/features/linesOperations/register.js';
import 'monaco-editor/features/multicursor/register.js';
import 'monaco-editor/features/wordOperations/register.js';
import { bindMonaco } from 'vipbuf/monaco';
import { install } from './scene.js';

Object.assign(window, { monaco, bindMonaco });
self.MonacoEnvironment = { getWorker: () => new Worker('worker.js', { type: 'module' }) };

install((buffer, parent, value, model) => {
  const editor = monaco.editor.create(parent, { value, model, minimap: { enabled: false } });
  const binding = bindMonaco(buffer, editor);
  model = editor.getModel();
  const selectionOf = (from, to) =>
    monaco.Selection.fromPositions(model.getPositionAt(from), model.getPositionAt(to));
  return {
    native: editor,
    text: () => model.getValue().replaceAll('␍', '\r'),
    selections: () =>
      editor
        .getSelections()
        .map((each) => [each.getSelectionStart(), each.getPosition()].map((end) => model.getOffsetAt(end)))
        .sort((a, b) => a[0] - b[0]),
    select: (list) => editor.setSelections(list.map((each) => selectionOf(...each))),
    edit: (changes) =>
      editor.executeEdits(
        'test',
        changes.map(({ from, to = from, insert }) => ({ range: selectionOf(from, to), text: insert })),
      ),
    focus: () => editor.focus(),
    menuUndo: () => editor.trigger('menu', 'undo'),
    menuRedo: () => editor.trigger('menu', 'redo'),
    onEdit: (listener) => editor.onDidChangeModelContent(listener),
    unbind: () => binding.dispose(),
    destroy: () => editor.dispose(),
  };
});
