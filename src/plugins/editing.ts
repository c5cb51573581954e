import { display } from './display/index.js';
import { selections } from './selections/index.js';
import { words } from './words/index.js';

export { display, selections, words };
export type { DisplayOptions } from './display/index.js';
export type { OffsetRange, SelectionMode } from './selections/index.js';
export type { WordsOptions } from './words/index.js';

/** The standard plugins for editing. */
export const editingPlugins = [display, words, selections] as const;
