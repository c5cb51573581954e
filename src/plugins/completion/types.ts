import type { LspPosition, LspRange, TextEdit } from '../lsp/index.js';

/** The two ranges that a completion may replace. */
export interface InsertReplaceRanges {
  /** Up to the cursor. */
  readonly insert: LspRange;
  /** The whole word around the cursor. */
  readonly replace: LspRange;
}

/** The fields of LSP's `CompletionItem` that `ApplyCompletion` reads. It ignores the others. */
export interface CompletionItem {
  /** The caption. It is also the text to insert, if no other field gives one. */
  readonly label: string;
  /** The text to insert in place of the word before the cursor, if there is no `textEdit`. */
  readonly insertText?: string | undefined;
  /** 1 for plain text, the default, or 2 for a snippet. */
  readonly insertTextFormat?: number | undefined;
  /**
   * 1 inserts the text's later lines as they are, and 2 indents them. By default, only a snippet's lines are
   * indented.
   */
  readonly insertTextMode?: number | undefined;
  /** What to replace, and with what. */
  readonly textEdit?: TextEdit | (InsertReplaceRanges & Pick<TextEdit, 'newText'>) | undefined;
  /** The text for the `editRange` of the list's defaults. */
  readonly textEditText?: string | undefined;
  /** Edits elsewhere, such as an import. */
  readonly additionalTextEdits?: readonly TextEdit[] | undefined;
}

/** The `itemDefaults` of LSP's `CompletionList`. */
export interface CompletionDefaults extends Pick<CompletionItem, 'insertTextFormat' | 'insertTextMode'> {
  /** What an item without a `textEdit` replaces. */
  readonly editRange?: LspRange | InsertReplaceRanges | undefined;
}

/** The options of `ApplyCompletion`. */
export interface CompletionOptions {
  /**
   * Replaces the rest of the word too. An insert-and-replace edit then uses its `replace` range, and an item
   * without an edit replaces the whole word.
   */
  readonly replace?: boolean | undefined;
  /**
   * The position that was sent in the request. The edit is then adjusted for any text that was typed or
   * erased since.
   */
  readonly position?: LspPosition | undefined;
  /** The `itemDefaults` of the list that the item came in. */
  readonly defaults?: CompletionDefaults | undefined;
  /** How many UTF-16 units to replace before and after the cursor, whatever the item says. Macros record this. */
  readonly around?: readonly [before: number, after: number] | undefined;
}
