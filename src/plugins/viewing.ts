import { highlight } from './highlight/index.js';
import { lsp } from './lsp/index.js';

export { highlight, lsp };
export type { HighlightHooks, HighlightOptions } from './highlight/index.js';
export type { ParsedLine, SyntaxRules, SyntaxSpan } from './highlight/types.js';
export type { ContentChange, LspPosition, LspRange, TextEdit } from './lsp/types.js';

/** The standard plugins for an editor's view. */
export const viewingPlugins = [lsp, highlight] as const;
