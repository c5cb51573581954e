import type { PluginContext } from '../../buffer/index.js';
import type { Pattern, SearchOptions } from './types.js';

export interface SearchState {
  readonly last: { readonly pattern: Pattern; readonly options: SearchOptions } | undefined;
}

/** The options that belong to a search, rather than to where it was made from. */
const KEPT = ['regex', 'wildcard', 'matchCase', 'wholeWord', 'wrap', 'timeoutMs'] as const;

export function remember(
  context: PluginContext<SearchState>,
  pattern: Pattern,
  options: SearchOptions,
): void {
  const { last } = context.state;
  if (last?.pattern === pattern && KEPT.every((name) => last.options[name] === options[name])) return;
  const kept = KEPT.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]);
  context.setState({ last: { pattern, options: Object.fromEntries(kept) } });
}

/** The pattern and options as given, or with no pattern those of the last search under the given options. */
export function recall(
  { state: { last } }: PluginContext<SearchState>,
  pattern: Pattern | undefined,
  options: SearchOptions,
): [Pattern | undefined, SearchOptions] {
  return pattern === undefined && last ? [last.pattern, { ...last.options, ...options }] : [pattern, options];
}
