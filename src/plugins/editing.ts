import { block } from './block/index.js';
import { clipboard } from './clipboard/index.js';
import { cursors } from './cursors/index.js';
import { display } from './display/index.js';
import { linePlugins } from './line-editing.js';
import { movement } from './movement/index.js';
import { selections } from './selections/index.js';
import { words } from './words/index.js';

export { block, clipboard, cursors, display, movement, selections, words };
export type { BlockRectangle, BlockType } from './block/geometry.js';
export type { BlockOptions } from './block/index.js';
export type { ClipboardAdapter } from './clipboard/host-clipboard.js';
export type { ClipboardName, ClipboardOptions } from './clipboard/index.js';
export type { CursorSelection, CursorsHooks } from './cursors/cursor-set.js';
export type { DisplayOptions } from './display/index.js';
export * from './line-editing.js';
export type { MovementOptions } from './movement/index.js';
export type { OffsetRange, SelectionMode } from './selections/index.js';
export type { WordsOptions } from './words/index.js';

/** The standard plugins for editing. */
export const editingPlugins: readonly [
  typeof display,
  typeof selections,
  typeof words,
  typeof movement,
  typeof block,
  typeof cursors,
  typeof clipboard,
  ...typeof linePlugins,
] = [display, selections, words, movement, block, cursors, clipboard, ...linePlugins];
