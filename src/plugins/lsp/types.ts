// The shapes of the Language Server Protocol that the plugin takes and gives.

/** A position in LSP's terms. It counts UTF-16 code units, and a lone CR ends a line too. */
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
  /** The range to replace. It refers to the text after the list's earlier changes. */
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

/**
 * The fields of LSP's `Diagnostic` that `SetDiagnostics` reads. The whole diagnostic becomes the `data` of
 * its range.
 */
export interface Diagnostic {
  /** Where it applies. */
  readonly range: LspRange;
  /** 1 for an error, the default, 2 for a warning, 3 for information and 4 for a hint. */
  readonly severity?: number | undefined;
  /** What it says. */
  readonly message?: unknown;
  /** Its number or name. */
  readonly code?: unknown;
  /** The tool that found it. */
  readonly source?: string | undefined;
}

/** The options of `SetDiagnostics`. */
export interface DiagnosticsOptions {
  /** The layer to replace; by default `'diagnostics'`. Give each server its own. */
  readonly layer?: string | undefined;
  /**
   * The version of the text that the server checked, as `WatchContentChanges` reported it. The ranges are
   * adjusted for the edits made since.
   */
  readonly version?: number | undefined;
  /**
   * If there are several watchers, the one that `version` comes from. Pass the function that
   * `WatchContentChanges` returned.
   */
  readonly watcher?: (() => void) | undefined;
}
