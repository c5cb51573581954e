import { VipbufError } from '../../../buffer/index.js';
import { Composed, composedSource } from './composed.js';
import { literalSource, strictSource, wildcardSource } from './convert.js';
import { LONGEST_SHORT_LITERAL, LongLiteralMatcher } from './long-literal.js';
import { LiteralMatcher, RegexMatcher } from './matcher.js';
import type { Matcher } from './matcher.js';
import { NormalizingMatcher } from './normalizing.js';
import { groupOf, parse } from './parse.js';
import type { Assertion } from './parse.js';
import { POSSIBLE_EDGE, SURE_EDGE } from './word-edges.js';

/** How the text of a pattern is read. A `RegExp` brings its flags; a `regex` is a string that has none. */
export type Syntax = 'literal' | 'wildcard' | 'regex' | 'RegExp';

export interface PatternSpec {
  readonly source: string;
  readonly syntax: Syntax;
  /** Those of `i`, `s`, `u` and `v` that hold. */
  readonly flags: string;
  readonly wholeWord: boolean;
  readonly normalize: boolean;
}

const MAX_CACHED_PATTERNS = 64;
const LONGEST_CACHED_PATTERN = 64 * 1024;
const SHOWN_LENGTH = 60;

const NO_MARK: Assertion = { kind: 'assertion', source: String.raw`(?!\p{M})` };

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
function regexOf({
  source,
  syntax,
  flags,
  wholeWord,
  normalize,
}: PatternSpec): [source: string, flags: string] {
  if (syntax === 'literal') return [literalSource(source), `${flags}u`];
  if (syntax === 'wildcard') return [wildcardSource(source), `${flags}u`];
  if (syntax === 'regex' && isValid(source, 'u')) return [source, `${flags}u`];
  new RegExp(source, flags);
  // The letters of all scripts can be named only under the `u` flag.
  return (wholeWord || normalize) && !/[uv]/.test(flags)
    ? [strictSource(source), `${flags}u`]
    : [source, flags];
}

/** The dictionary is asked after the match, so a pattern that could still try another end gets only sure edges. */
function edgeOf({ source, syntax }: PatternSpec): Assertion {
  return syntax === 'literal' || !/[|*+?{]/.test(source) ? POSSIBLE_EDGE : SURE_EDGE;
}

function build(spec: PatternSpec): Matcher {
  const { wholeWord, normalize } = spec;
  if (spec.syntax === 'literal') {
    if (spec.source.length > LONGEST_SHORT_LITERAL)
      return new LongLiteralMatcher(spec.source, spec.flags === 'i', wholeWord);
    if (spec.flags === '' && !wholeWord) return new LiteralMatcher(spec.source);
  }
  const [source, flags] = regexOf(spec);
  const tree = parse(source, flags);
  let { root } = tree;
  if (wholeWord) root = groupOf([edgeOf(spec), root, edgeOf(spec)]);
  if (normalize) root = groupOf([root, NO_MARK]);
  const indices = normalize && tree.captures.length > 0 ? 'd' : '';
  return new RegexMatcher({ ...tree, root }, flags.replace('s', '') + indices);
}

function buildNormalizing(spec: PatternSpec): Matcher {
  const isRegex = spec.syntax === 'regex' || spec.syntax === 'RegExp';
  const source = isRegex ? composedSource(spec.source) : new Composed(spec.source).text;
  return new NormalizingMatcher(build({ ...spec, source }));
}

/** The matcher, if this pattern was compiled lately. */
export function cached({ source, syntax, flags, wholeWord, normalize }: PatternSpec): Matcher | undefined {
  for (const { spec, matcher } of cache.get(source) ?? []) {
    const isSame = spec.syntax === syntax && spec.flags === flags;
    if (isSame && spec.wholeWord === wholeWord && spec.normalize === normalize) return matcher;
  }
  return undefined;
}

export function compile(spec: PatternSpec): Matcher {
  const { source } = spec;
  let matcher: Matcher;
  try {
    matcher = spec.normalize ? buildNormalizing(spec) : build(spec);
  } catch (error) {
    throw error instanceof SyntaxError || error instanceof RangeError ? invalidPattern(spec, error) : error;
  }
  if (cache.size >= MAX_CACHED_PATTERNS) cache.clear();
  if (source.length <= LONGEST_CACHED_PATTERN)
    cache.set(source, [...(cache.get(source) ?? []), { spec, matcher }]);
  return matcher;
}
