export { actions } from '../../plugins/actions/index.js';
export { completion } from '../../plugins/completion/index.js';
export { snippets } from '../../plugins/snippets/index.js';
export type { SnippetField, SnippetOptions } from '../../plugins/snippets/index.js';
export type {
  CompletionDefaults,
  CompletionItem,
  CompletionOptions,
  InsertReplaceRanges,
} from '../../plugins/completion/types.js';
export { highlight } from '../../plugins/highlight/index.js';
export { lsp } from '../../plugins/lsp/index.js';
export { view } from '../../plugins/view/index.js';
export type { ActionsHooks } from '../../plugins/actions/index.js';
export type { LineCommand } from '../../plugins/actions/selected-lines.js';
export type { Action, ActionDefinition, ActionKind, KeyEvent } from '../../plugins/actions/types.js';
export type { HighlightHooks, HighlightOptions } from '../../plugins/highlight/index.js';
export type {
  CommentTokens,
  ParsedLine,
  SyntaxContext,
  SyntaxRules,
  SyntaxSpan,
} from '../../plugins/highlight/types.js';
export type {
  ContentChange,
  Diagnostic,
  DiagnosticsOptions,
  LspPosition,
  LspRange,
  TextEdit,
} from '../../plugins/lsp/types.js';
export type {
  Cell,
  CellOptions,
  FoldRange,
  RunKind,
  ViewCursor,
  ViewOptions,
  ViewRow,
  ViewRun,
} from '../../plugins/view/types.js';
export type { ViewHooks } from '../../plugins/view/index.js';
export type { View } from '../../plugins/view/view.js';
