import { clearHistory, exportHistory, importHistory } from '../../buffer/history/stored/index.js';
import type { UndoHistoryJSON } from '../../buffer/history/stored/index.js';
import { check, definePlugin, VipbufError } from '../../buffer/index.js';
import type { PluginContext } from '../../buffer/index.js';

export type { UndoHistoryJSON };

/** How a buffer gets the history of an earlier one. */
export interface UndoHistoryOptions {
  /**
   * An undo history to start with: the result of `ExportUndoHistory()`, or its JSON string. A history that
   * was exported with another text is refused.
   */
  readonly undoHistory?: UndoHistoryJSON | string | null;
}

function checkIdle({ inTransaction }: Pick<PluginContext, 'inTransaction'>, name: string): void {
  if (!inTransaction) return;
  throw new VipbufError(
    'INVALID_STATE',
    `${name} cannot run inside a command, an undo group or a macro, because its edits could still be rolled back. Call it afterwards.`,
  );
}

/** Exports a buffer's undo history as JSON, imports it into a new buffer, or clears it. */
export const undoHistory = definePlugin({
  name: 'undoHistory',
  state({ undoHistory: given }: UndoHistoryOptions): UndoHistoryOptions {
    if (given === undefined || given === null) return {};
    const isHistory = typeof given === 'string' ? /^\s*\{/.test(given) : typeof given.version === 'number';
    if (!isHistory) check.fail('undoHistory', 'what ExportUndoHistory() gives', given);
    return { undoHistory: given };
  },
  apply(buffer) {
    const { undoHistory: given } = this.state;
    if (given) importHistory(buffer, given);
  },
  methods: {
    /**
     * Returns the whole undo tree as plain JSON, for the option `undoHistory`. It includes the selections,
     * and text that was deleted.
     */
    ExportUndoHistory(buffer): UndoHistoryJSON {
      checkIdle(this, 'ExportUndoHistory');
      return exportHistory(buffer);
    },

    /** Forgets every undo step, and erases the history that `undoFile` has stored. The text and the edited mark stay. */
    ClearUndoHistory(buffer): void {
      checkIdle(this, 'ClearUndoHistory');
      clearHistory(buffer);
    },
  },
});
