export { LineCursor } from '../../plugins/line-cursor/index.js';
export { search } from '../../plugins/search/plugin.js';
export { selectOccurrences } from '../../plugins/search/select-all.js';
export { wordSearch } from '../../plugins/search/word-search.js';
export type { LineTarget } from '../../plugins/line-cursor/index.js';
export type {
  AsyncSearchOptions,
  Occurrence,
  Pattern,
  Replacement,
  Replacer,
  SearchOptions,
  SearchProgress,
  SearchRange,
} from '../../plugins/search/types.js';
