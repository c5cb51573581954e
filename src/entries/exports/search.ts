export { LineCursor } from '../../plugins/search/line-cursor.js';
export { search } from '../../plugins/search/index.js';
export { selectOccurrences } from '../../plugins/select-occurrences/index.js';
export { wordSearch } from '../../plugins/word-search/index.js';
export type { LineTarget } from '../../plugins/search/line-cursor.js';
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
