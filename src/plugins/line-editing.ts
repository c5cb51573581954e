import { indent } from './indent/index.js';
import { lines } from './lines/index.js';
import { tags } from './tags/index.js';

export type { IndentOptions } from './indent/index.js';
export type { UniqueOptions } from './lines/index.js';
export type { LineRange } from './lines/range.js';
export type { SortOptions } from './lines/sort.js';
export type { GotoTagOptions, NamedTag } from './tags/index.js';
export { indent, lines, tags };

/** The standard plugins for lines, indentation and tags. */
export const linePlugins: readonly [typeof lines, typeof indent, typeof tags] = [lines, indent, tags];
