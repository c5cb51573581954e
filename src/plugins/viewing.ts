import { actions } from './actions/index.js';
import { highlight } from './highlight/index.js';
import { lsp } from './lsp/index.js';
import { view } from './view/index.js';

export { actions, highlight, lsp, view };
export type { ActionsHooks } from './actions/index.js';
export type { LineCommand } from './actions/selected-lines.js';
export type { Action, ActionDefinition, ActionKind, KeyEvent } from './actions/types.js';
export type { HighlightHooks, HighlightOptions } from './highlight/index.js';
export type { ParsedLine, SyntaxRules, SyntaxSpan } from './highlight/types.js';
export type { ContentChange, LspPosition, LspRange, TextEdit } from './lsp/types.js';
export type { Cell, CellOptions, RunKind, ViewCursor, ViewOptions, ViewRow, ViewRun } from './view/types.js';
export type { View } from './view/view.js';

/** The standard plugins for an editor's view. */
export const viewingPlugins: readonly [typeof lsp, typeof highlight, typeof view, typeof actions] = [
  lsp,
  highlight,
  view,
  actions,
];
