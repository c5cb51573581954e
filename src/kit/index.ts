/**
 * What plugins share. The package exports every name here as `vipbuf/kit`, so each is kept for ever.
 * @module vipbuf/kit
 */

// Cursors and selections
export { atEachCursor } from './at-each-cursor.js';
export { anchorToExtend, isSelectionLeftBehind, sparingSelection } from './left-behind.js';
export type { BufferWithSelections } from './left-behind.js';
export { comparePositions } from './pin.js';
export { placingCursor } from './placing-cursor.js';
export { extendSelection, moveCursor } from './travel.js';
export type { Motion } from './travel.js';

// Words
export { GroupScanner } from './group-scanner.js';
export { WordScanner } from './word-scanner.js';

// Columns and blocks
export {
  blockRanges,
  blockRectangle,
  characterAtColumn,
  columnEdge,
  spacesBetween,
} from './block-geometry.js';
export type { BlockRectangle, BufferWithColumns, ColumnEdge } from './block-geometry.js';
export { columnAfter, endColumn, graphemeEnd, graphemeWidth } from './width.js';

// Clips
export { clipOf, clipParts, clipText, insertClip, overtypeClip } from './clip.js';
export type { Clip } from './clip.js';

// Lines and ranges
export { lineSpansAtCursors } from './cursor-lines.js';
export { checkLineRange, lineSpansOf } from './line-range.js';
export type { LineRange, LineSpan } from './line-range.js';
export { eachLine, eachLineShape, indentationOf } from './line-shapes.js';
export type { LineShape } from './line-shapes.js';
export { lineLengthUpTo } from './line-window.js';
export { firstIndex } from './sorted.js';
export { checkOffsetRange, linesOfRange } from './window.js';
export type { OffsetRange } from './window.js';

// Batches and long work
export { BatchedCalls, mapJoinedLines } from './batch.js';
export type { BatchCallback, MappedLines, SharedArguments } from './batch.js';
export { nextTurn } from './next-turn.js';
export { replaceEach } from './replace-each.js';
export { runWatched } from './watchdog.js';
