import { search } from './plugin.js';
import { selectOccurrences } from './select-all.js';
import { wordSearch } from './word-search.js';

export { LineCursor } from '../line-cursor/index.js';
export type { LineTarget } from '../line-cursor/index.js';
export { search, selectOccurrences, wordSearch };
export type {
  AsyncSearchOptions,
  Occurrence,
  Pattern,
  Replacement,
  Replacer,
  SearchOptions,
  SearchProgress,
  SearchRange,
} from './types.js';

/** The standard plugins for searching. */
export const searchPlugins = [search, wordSearch, selectOccurrences] as const;
