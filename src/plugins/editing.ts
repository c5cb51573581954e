import { display } from './display/index.js';
import { movement } from './movement/index.js';
import { selections } from './selections/index.js';
import { words } from './words/index.js';

export { display, movement, selections, words };
export type { DisplayOptions } from './display/index.js';
export type { MovementOptions } from './movement/index.js';
export type { OffsetRange, SelectionMode } from './selections/index.js';
export type { WordsOptions } from './words/index.js';

/** The standard plugins for editing. */
export const editingPlugins = [display, words, selections, movement] as const;
