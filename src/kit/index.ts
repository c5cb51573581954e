// What plugins share. The package exports every name here as `vipbuf/kit`, so each is kept for ever.
export { atEachCursor } from './at-each-cursor.js';
export { BatchedCalls, mapJoinedLines } from './batch.js';
export type { BatchCallback, MappedLines, SharedArguments } from './batch.js';
export { checkRange as checkLineRange, spansOf as lineSpansOf } from './line-range.js';
export type { LineRange, LineSpan } from './line-range.js';
export { eachLine, eachShape as eachLineShape, indentationOf } from './line-shapes.js';
export type { LineShape } from './line-shapes.js';
export { MAX_SELECTIONS } from '../buffer/index.js';
export { lineLengthUpTo } from './line-window.js';
export { nextTurn } from './next-turn.js';
export { comparePositions } from './pin.js';
export { placingCursor } from './placing-cursor.js';
export { firstIndex } from './sorted.js';
export { columnAfter, endColumn, graphemeEnd, graphemeWidth } from './width.js';
export type { OffsetRange } from './window.js';
export { WordScanner } from './word-scanner.js';
