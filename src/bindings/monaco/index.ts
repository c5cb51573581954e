/**
 * Makes a buffer the engine behind a Monaco editor.
 * @module vipbuf/monaco
 */
import type { editor as Monaco, IDisposable } from 'monaco-editor';
import { check, VipbufError } from '../../browser.js';
import type { TextBuffer } from '../../browser.js';
import { checkBuffer } from '../shared/connection.js';
import { ModelBinding } from './model-binding.js';

const bindings = new WeakMap<Monaco.ITextModel, ModelBinding>();

/**
 * Keeps a Monaco editor's text and selections in sync with a buffer. Undo uses the buffer's history, and the
 * buffer's ranges are drawn as decorations.
 *
 * The buffer's text replaces the model's at the start. The binding ends when you dispose of it, of the editor
 * or of the model. It also ends when the editor gets another model.
 */
export function bindMonaco(buffer: TextBuffer, editor: Monaco.ICodeEditor): IDisposable {
  checkBuffer(buffer);
  if (typeof editor?.onBeginUpdate !== 'function') {
    check.fail('The editor', 'a code editor of Monaco 0.52 or later, as monaco.editor.create gives', editor);
  }
  const model = editor.getModel();
  if (!model) throw new VipbufError('INVALID_STATE', 'The editor has no model. Call editor.setModel first.');
  let binding = bindings.get(model);
  if (binding && (binding.buffer !== buffer || binding.has(editor))) {
    const what =
      binding.buffer === buffer
        ? 'This editor is bound already'
        : "The editor's model is bound to another buffer";
    throw new VipbufError('INVALID_STATE', `${what}. Dispose of that binding first.`);
  }
  if (!binding)
    bindings.set(model, (binding = new ModelBinding(buffer, model, () => bindings.delete(model))));
  return { dispose: binding.add(editor) };
}
