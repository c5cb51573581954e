// The undo tree as JSON. This is apart from the engine's index, so that the bare engine does not carry it.
export { clearHistory, erasers, exportHistory, importHistory } from './export.js';
export type { UndoHistoryJSON } from './export.js';
export { HistoryLink, TOO_BIG } from './link.js';
export type { Update } from './link.js';
export { checkHead, expect, isIndex, isObject, Malformed } from './records.js';
export type { Batch, Head, TextDecoder, TextEncoder } from './records.js';
export type { BatchSource } from './lazy-tree.js';
