import { search } from './plugin.js';

export { search };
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
export const searchPlugins = [search] as const;
