import type { Model } from './model.js';
import type { LineMatcher, matcherOf } from './patterns.js';
import type { CursorState, Prediction } from './types.js';

interface Search {
  readonly pattern: unknown;
  readonly options: Record<string, unknown>;
  readonly matcher: LineMatcher;
  readonly isLiteral: boolean;
  /** Where it starts. */
  readonly line: number;
  readonly character: number;
}

interface Found {
  readonly line: number;
  readonly from: number;
  readonly to: number;
  readonly match: NonNullable<ReturnType<LineMatcher>>;
}

/** Forward searches that find a match on the mirror's pages. Self-contained: see `scriptOf`. */
export function predictSearching(model: Model, compile: typeof matcherOf): Record<string, Prediction> {
  const { UNSURE, pages, detach } = model;
  const SWITCHES = ['regex', 'matchCase', 'wholeWord', 'wrap'];
  const LONGEST_PATTERN = 256;
  const NO_OPTIONS = {};
  const matchers = new Map<string, { kind: string; matcher: LineMatcher | undefined }>();
  const cursor = (): CursorState => model.cursor as CursorState;

  function matcherFor(pattern: unknown, options: Search['options']): LineMatcher | undefined {
    const isRegExp = pattern instanceof RegExp;
    const source = isRegExp ? pattern.source : pattern;
    if (!model.isText(source) || source.length > LONGEST_PATTERN) return undefined;
    const syntax = isRegExp ? 'RegExp' : options.regex ? 'regex' : 'literal';
    const ignoreCase = options.matchCase === false || (isRegExp && pattern.ignoreCase);
    const flags = (ignoreCase ? 'i' : '') + (isRegExp ? pattern.flags.replace(/[^suv]/g, '') : '');
    const wholeWord = options.wholeWord === true;
    const kind = wholeWord ? `${syntax} ${flags} word` : flags ? `${syntax} ${flags}` : syntax;
    let known = matchers.get(source);
    if (known?.kind !== kind) {
      if (matchers.size >= 32) matchers.clear();
      matchers.set(source, (known = { kind, matcher: compile(source, syntax, flags, wholeWord) }));
    }
    return known.matcher;
  }

  function searchOf(pattern: unknown, given: unknown, mayRepeat: boolean): Search | undefined {
    if (given !== undefined && (!given || Object.getPrototypeOf(given) !== Object.prototype))
      return undefined;
    let options: Search['options'] = given === undefined ? NO_OPTIONS : { ...given };
    if (pattern === undefined) {
      if (!mayRepeat || !model.lastSearch) return undefined;
      pattern = model.lastSearch.pattern;
      options = { ...model.lastSearch.options, ...options };
    }
    for (const key in options) {
      if (key !== 'from' && !(SWITCHES.includes(key) && typeof options[key] === 'boolean')) return undefined;
    }
    const { from = cursor().position } = options;
    if (!Array.isArray(from) || from.length !== 2 || !model.isPlace(from[0], from[1])) return undefined;
    const matcher = matcherFor(pattern, options);
    if (!matcher) return undefined;
    const character = Math.min(from[1] as number, (pages.get(from[0] as number) as string).length);
    const isLiteral = typeof pattern === 'string' && !options.regex;
    return { pattern, options, matcher, isLiteral, line: from[0] as number, character };
  }

  function find({ matcher }: Search, line: number, character: number): Found | undefined {
    for (; ; line++, character = 0) {
      const text = pages.get(line);
      const match = text === undefined ? undefined : matcher(text, character);
      if (match) return { line, from: match.index, to: match.index + match[0].length, match };
      if (match === undefined) return undefined;
    }
  }

  function remember({ pattern, options }: Search): void {
    model.editedSinceSearch = false;
    model.lastSearch = { pattern, options: 'from' in options ? { ...options, from: undefined } : options };
  }

  function occurrence(search: Search, found: Found | undefined): unknown {
    if (!found) return UNSURE;
    remember(search);
    const { line, from, to, match } = found;
    const groups = match.slice(1).map((group) => group && detach(group));
    return { line, character: from, endLine: line, endCharacter: to, text: detach(match[0]), groups };
  }

  return {
    FindOccurrence(pattern: unknown, options: unknown) {
      const search = searchOf(pattern, options, false);
      return search ? occurrence(search, find(search, search.line, search.character)) : UNSURE;
    },

    FindNextOccurrence(pattern: unknown, options: unknown) {
      // In an unchanged text, a search with no pattern may go on from a match that only the host knows.
      const search = searchOf(pattern, options, model.editedSinceSearch);
      if (!search) return UNSURE;
      const found = find(search, search.line, search.character);
      if (found?.line !== search.line || found.from !== search.character) return occurrence(search, found);
      // A match that starts right here is passed over, unless it touches one that is selected.
      return cursor().selection ? UNSURE : occurrence(search, find(search, found.line, found.to));
    },

    SelectNextOccurrence(pattern: unknown, options: unknown) {
      const search = searchOf(pattern, options, true);
      const found = search && find(search, search.line, search.character);
      if (!found) return UNSURE;
      remember(search);
      cursor().selection = [
        [found.line, found.from],
        [found.line, found.to],
      ];
      model.moveTo(found.line, found.to);
      return true;
    },

    ReplaceOccurrence(pattern: unknown, replacement: unknown, options: unknown) {
      const search = searchOf(pattern, options, false);
      if (!search || cursor().selection || !model.isText(replacement)) return UNSURE;
      if (replacement.includes('\n') || (!search.isLiteral && replacement.includes('$'))) return UNSURE;
      const found = find(search, search.line, search.character);
      if (!found || !model.edit(found.line, found.from, found.to, replacement)) return UNSURE;
      remember(search);
      model.moveTo(found.line, found.from + replacement.length);
      return true;
    },
  };
}
