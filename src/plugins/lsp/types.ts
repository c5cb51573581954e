// The shapes of the Language Server Protocol that the plugin takes and gives.

/** A place as LSP counts it: in UTF-16 units, with a lone CR ending a line too. */
export interface LspPosition {
  /** The line, from 0. */
  readonly line: number;
  /** The UTF-16 units before it in the line. */
  readonly character: number;
}

/** LSP's `Range`. */
export interface LspRange {
  /** Where it starts. */
  readonly start: LspPosition;
  /** Where it ends. */
  readonly end: LspPosition;
}

/** LSP's `TextDocumentContentChangeEvent`. */
export interface ContentChange {
  /** What is replaced, in the text as the changes before this one left it. */
  readonly range: LspRange;
  /** The new text. */
  readonly text: string;
}

/** LSP's `TextEdit`. */
export interface TextEdit {
  /** What is replaced, in the text before any of the edits. */
  readonly range: LspRange;
  /** The new text. */
  readonly newText: string;
}
