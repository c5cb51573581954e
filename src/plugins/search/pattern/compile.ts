import { VipbufError } from '../../../buffer/index.js';
import { literalSource, strictSource, wildcardSource } from './convert.js';
import { LiteralMatcher, RegexMatcher } from './matcher.js';
import type { Matcher } from './matcher.js';
import { groupOf, parse } from './parse.js';
import type { Assertion } from './parse.js';

/** How the text of a pattern is read. A `RegExp` brings its flags; a `regex` is a string that has none. */
export type Syntax = 'literal' | 'wildcard' | 'regex' | 'RegExp';

export interface PatternSpec {
  readonly source: string;
  readonly syntax: Syntax;
  /** Those of `i`, `s`, `u` and `v` that hold. */
  readonly flags: string;
  readonly wholeWord: boolean;
}

const MAX_CACHED_PATTERNS = 64;
const LONGEST_CACHED_PATTERN = 64 * 1024;
const SHOWN_LENGTH = 60;

const WORD_CHARACTER = String.raw`[\p{L}\p{N}\p{M}\p{Pc}]`;
const WORD_EDGE: Assertion = { kind: 'assertion', source: `(?!(?<=${WORD_CHARACTER})${WORD_CHARACTER})` };

/** A macro may search for the same pattern on each of a million lines. */
const cache = new Map<string, { spec: PatternSpec; matcher: Matcher }[]>();

/** The start of a pattern, for a message. */
export function showPattern({ source, syntax }: PatternSpec): string {
  const shown = source.slice(0, SHOWN_LENGTH) + (source.length > SHOWN_LENGTH ? '…' : '');
  return syntax === 'RegExp' ? `/${shown}/` : JSON.stringify(shown);
}

/** For what the runtime throws when it cannot compile a pattern, which may be as late as its first use. */
export function invalidPattern(spec: PatternSpec, cause: Error): VipbufError {
  const reason = cause instanceof SyntaxError ? cause.message.split(': ').at(-1) : 'It is nested too deeply';
  return new VipbufError('INVALID_PATTERN', `The pattern ${showPattern(spec)} cannot be used: ${reason}.`, {
    cause,
  });
}

function isValid(source: string, flags: string): boolean {
  try {
    new RegExp(source, flags);
    return true;
  } catch {
    return false;
  }
}

/** Everything is matched by code points, except a regex that was not written for that. */
function regexOf({ source, syntax, flags, wholeWord }: PatternSpec): [source: string, flags: string] {
  if (syntax === 'literal') return [literalSource(source), `${flags}u`];
  if (syntax === 'wildcard') return [wildcardSource(source), `${flags}u`];
  if (syntax === 'regex' && isValid(source, 'u')) return [source, `${flags}u`];
  new RegExp(source, flags);
  // The letters of all scripts can be named only under the `u` flag.
  return wholeWord && !/[uv]/.test(flags) ? [strictSource(source), `${flags}u`] : [source, flags];
}

function build(spec: PatternSpec): Matcher {
  if (spec.syntax === 'literal' && spec.flags === '' && !spec.wholeWord)
    return new LiteralMatcher(spec.source);
  try {
    const [source, flags] = regexOf(spec);
    const tree = parse(source, flags);
    const root = spec.wholeWord ? groupOf([WORD_EDGE, tree.root, WORD_EDGE]) : tree.root;
    return new RegexMatcher({ ...tree, root }, flags.replace('s', ''));
  } catch (error) {
    throw error instanceof SyntaxError || error instanceof RangeError ? invalidPattern(spec, error) : error;
  }
}

export function compile(spec: PatternSpec): Matcher {
  const { source, syntax, flags, wholeWord } = spec;
  const variants = cache.get(source) ?? [];
  for (const { spec: known, matcher } of variants) {
    if (known.syntax === syntax && known.flags === flags && known.wholeWord === wholeWord) return matcher;
  }
  const matcher = build(spec);
  if (cache.size >= MAX_CACHED_PATTERNS) cache.clear();
  if (source.length <= LONGEST_CACHED_PATTERN) cache.set(source, [...variants, { spec, matcher }]);
  return matcher;
}
