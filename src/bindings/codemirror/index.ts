/**
 * Makes a buffer the engine behind a CodeMirror 6 editor.
 * @module vipbuf/codemirror
 */
import { EditorState, Prec, StateEffect } from '@codemirror/state';
import type { Extension } from '@codemirror/state';
import { drawSelection, EditorView, highlightSpecialChars, keymap, ViewPlugin } from '@codemirror/view';
import type { TextBuffer } from '../../browser.js';
import { checkBuffer } from '../shared/connection.js';
import { Binding } from './binding.js';

/**
 * Creates a CodeMirror extension that keeps the editor's text and selections in sync with a buffer. Undo uses
 * the buffer's history, and the buffer's ranges are drawn as decorations.
 *
 * The buffer's text replaces the editor's at the start. Several editors may use one extension, and each has
 * its own cursors.
 */
export function vipbufExtension(buffer: TextBuffer): Extension {
  checkBuffer(buffer);
  const plugin = ViewPlugin.define((view) => new Binding(buffer, view), {
    decorations: (binding) => binding.decorations,
    eventObservers: {
      focus(): void {
        this.focused();
      },
      keyup(): void {
        this.pane.released();
      },
      blur(): void {
        this.pane.released();
      },
    },
    eventHandlers: {
      keydown(event): boolean {
        return this.pane.pressed(event);
      },
      // The browser's own menu.
      beforeinput({ inputType }, view): boolean {
        return inputType === 'historyUndo' ? undo(view) : inputType === 'historyRedo' && redo(view);
      },
    },
  });

  function travel(view: EditorView, direction: 'Undo' | 'Redo'): boolean {
    if (!view.state.readOnly) view.plugin(plugin)?.pane.travel(direction);
    return true;
  }
  const undo = (view: EditorView): boolean => travel(view, 'Undo');
  const redo = (view: EditorView): boolean => travel(view, 'Redo');

  return [
    Prec.highest([
      plugin,
      EditorView.updateListener.of(({ view }) => view.plugin(plugin)?.beforeListeners()),
      keymap.of([
        { key: 'Mod-z', run: undo },
        { key: 'Mod-y', mac: 'Mod-Shift-z', run: redo },
        { key: 'Mod-Shift-z', run: redo },
      ]),
      // Only "\n" ends a line in a buffer. A carriage return is a character, which is drawn as a symbol.
      EditorState.lineSeparator.of('\n'),
    ]),
    Prec.lowest(EditorView.updateListener.of(({ view }) => view.plugin(plugin)?.afterListeners())),
    EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, '\n')),
    highlightSpecialChars(),
    EditorState.transactionFilter.of((transaction) =>
      transaction.docChanged && buffer.IsReadOnly()
        ? { effects: StateEffect.mapEffects(transaction.effects, transaction.changes.invertedDesc) }
        : transaction,
    ),
    EditorState.allowMultipleSelections.of(true),
    drawSelection(),
  ];
}
