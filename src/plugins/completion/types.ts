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
  /** The caption, and the text to insert if nothing else gives one. */
  readonly label: string;
  /** The text to insert in place of the word before the cursor, if there is no `textEdit`. */
  readonly insertText?: string | undefined;
  /** 1 for plain text, the default, or 2 for a snippet. */
  readonly insertTextFormat?: number | undefined;
  /** 1 to insert later lines as they are, or 2 to indent them. By default only a snippet's are indented. */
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
  /** Uses the `replace` range of an insert-and-replace edit, or without an edit the whole word. */
  readonly replace?: boolean | undefined;
  /** The position that was sent in the request. With it, text typed or erased since is allowed for exactly. */
  readonly position?: LspPosition | undefined;
  /** The `itemDefaults` of the list that the item came in. */
  readonly defaults?: CompletionDefaults | undefined;
  /** How many UTF-16 units to replace before and after the cursor, whatever the item says. Macros record this. */
  readonly around?: readonly [before: number, after: number] | undefined;
}
