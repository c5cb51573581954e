// What the search plugin keeps on a buffer, and how a search starts from it.
import type { ChangeList, PluginContext, TextReader } from '../../buffer/index.js';
import type { KnownSeams } from './known-seams.js';
import { requestOf } from './request.js';
import type { SearchBuffer, SearchRequest } from './request.js';
import { SearchRun } from './search-run.js';
import type { WindowSizes } from './search-run.js';
import type { Pattern, SearchOptions } from './types.js';

export interface SearchState {
  readonly last: { readonly pattern: Pattern; readonly options: SearchOptions } | undefined;
}

/** The match that a query last gave. The next goes on from it, while position, text and search are the same. */
export interface Found {
  readonly from: number;
  readonly to: number;
  readonly backward: boolean;
  readonly position: number;
  readonly textVersion: number;
  readonly last: SearchState['last'];
}

export interface SearchLocal {
  readonly sizes: WindowSizes;
  found?: Found;
  seams?: KnownSeams;
  /** What `ReplaceAllAsync` has gathered for these arguments, while it calls `ReplaceAll` with them. */
  gathered?: { readonly args: readonly unknown[]; readonly changes: ChangeList; readonly count: number };
}

export type Context = PluginContext<SearchState, SearchLocal>;

/** The options that belong to a search, rather than to where it was made from. */
const KEPT = ['regex', 'wildcard', 'matchCase', 'wholeWord', 'normalize', 'wrap', 'timeoutMs'] as const;

/** Checks a search and sets it up. `text` is a snapshot where the buffer may change while it runs. */
export function begin(
  context: Context,
  buffer: SearchBuffer,
  pattern: Pattern,
  options: SearchOptions,
  text: TextReader = buffer,
): [SearchRun, SearchRequest] {
  const request = requestOf(buffer, pattern, options);
  return [new SearchRun(context, text, request.spec, request.timeoutMs), request];
}

/** Makes this the last search. */
export function remember(context: Context, pattern: Pattern, options: SearchOptions): void {
  const { last } = context.state;
  if (last?.pattern === pattern && KEPT.every((name) => last.options[name] === options[name])) return;
  const kept = KEPT.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]);
  context.setState({ last: { pattern, options: Object.fromEntries(kept) } });
}

/** The pattern and options as given, or with no pattern those of the last search under the given options. */
export function recall(
  last: SearchState['last'],
  pattern: Pattern | undefined,
  options: SearchOptions,
): [Pattern | undefined, SearchOptions] {
  return pattern === undefined && last ? [last.pattern, { ...last.options, ...options }] : [pattern, options];
}
