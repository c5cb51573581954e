// Checks what a search command was given, and turns it into a pattern and offsets.
import { check, VipbufError } from '../../buffer/index.js';
import type { BufferWith, TextBuffer } from '../../buffer/index.js';
import type { selections } from '../selections/index.js';
import type { PatternSpec } from './pattern/compile.js';
import { wholeOffset } from './surrogates.js';
import type { Pattern, SearchOptions } from './types.js';

export type SearchBuffer = BufferWith<[typeof selections]>;

/** Offsets between which matches lie. With `lastStart`, none starts after that. */
export type Range = readonly [start: number, end: number, lastStart?: number];

export interface SearchRequest {
  readonly spec: PatternSpec;
  /** Where matches may lie, in text order. The whole text ends at `Infinity`, so it need not be counted. */
  readonly ranges: readonly Range[];
  readonly from: number | undefined;
  readonly backward: boolean;
  readonly wrap: boolean;
  readonly preserveCase: boolean;
  readonly escapes: boolean;
  readonly skipEmptyAfterMatch: boolean;
  readonly timeoutMs: number | undefined;
}

const OPTION_NAMES = [
  'regex',
  'wildcard',
  'matchCase',
  'wholeWord',
  'normalize',
  'backward',
  'wrap',
  'from',
  'within',
  'preserveCase',
  'escapes',
  'skipEmptyAfterMatch',
  'timeoutMs',
] as const;

const WHOLE_TEXT: SearchRequest['ranges'] = [[0, Infinity]];

export function checkOptions(options: SearchOptions | undefined): SearchOptions {
  return check.options(options, 'The search options', OPTION_NAMES);
}

/** Unlike `instanceof`, this knows a RegExp of another realm. */
export function isRegExp(value: unknown): value is RegExp {
  return typeof value === 'object' && Object.prototype.toString.call(value) === '[object RegExp]';
}

function specOf(pattern: Pattern, options: SearchOptions): PatternSpec {
  const { regex = false, wildcard = false, matchCase = true, wholeWord = false, normalize = false } = options;
  const caseFlag = check.boolean(matchCase, 'matchCase') ? '' : 'i';
  check.boolean(wholeWord, 'wholeWord');
  check.boolean(normalize, 'normalize');
  check.boolean(regex, 'regex');
  if (check.boolean(wildcard, 'wildcard') && (regex || isRegExp(pattern))) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      'A pattern cannot be both a regex and a wildcard. Leave out the option "wildcard".',
    );
  }
  if (isRegExp(pattern)) {
    const flags = (pattern.ignoreCase ? 'i' : caseFlag) + pattern.flags.replace(/[^suv]/g, '');
    return { source: pattern.source, syntax: 'RegExp', flags, wholeWord, normalize };
  }
  if (typeof pattern !== 'string') check.fail('The pattern', 'a string or a RegExp', pattern);
  if (pattern === '') {
    throw new VipbufError(
      'INVALID_PATTERN',
      'The pattern is empty. To match at every character, use /(?:)/.',
    );
  }
  const syntax = regex ? 'regex' : wildcard ? 'wildcard' : 'literal';
  return { source: pattern, syntax, flags: caseFlag, wholeWord, normalize };
}

function offsetOf(buffer: TextBuffer, offset: unknown): number {
  const index = check.index(offset, 'An offset of "within"');
  const reached = buffer.ClampOffset(index);
  if (reached === index) return wholeOffset(buffer, index, -1);
  throw new VipbufError(
    'OUT_OF_RANGE',
    `"within" names offset ${index}, but offsets run from 0 to ${reached}.`,
  );
}

function endsOf(buffer: TextBuffer, within: unknown): number[] {
  if (Array.isArray(within)) {
    if (within.length === 2) return [offsetOf(buffer, within[0]), offsetOf(buffer, within[1])];
    if (within.length === 4) return [0, 2].map((at) => buffer.GetOffset(within[at], within[at + 1]));
  } else if (typeof within === 'object' && within !== null && 'from' in within && 'to' in within) {
    return [offsetOf(buffer, within.from), offsetOf(buffer, within.to)];
  }
  return check.fail('within', "'selection', [line, character, endLine, endCharacter] or two offsets", within);
}

/** A selection that ends at the start of a line holds nothing of that line, not even an empty match. */
function selected(buffer: TextBuffer, [start, end]: Range): Range {
  return start < end && buffer.GetText(end - 1, end) === '\n' ? [start, end, end - 1] : [start, end];
}

function rangesOf(buffer: SearchBuffer, within: SearchOptions['within']): SearchRequest['ranges'] {
  if (within === undefined) return WHOLE_TEXT;
  if (within === 'selection') return buffer.GetSelectionRanges().map((range) => selected(buffer, range));
  const [one, other] = endsOf(buffer, within);
  return [[Math.min(one, other), Math.max(one, other)]];
}

/** `options` have been through `checkOptions`. */
export function requestOf(buffer: SearchBuffer, pattern: Pattern, options: SearchOptions): SearchRequest {
  const {
    from,
    backward = false,
    wrap = false,
    preserveCase = false,
    escapes = false,
    skipEmptyAfterMatch = false,
    timeoutMs,
  } = options;
  if (from !== undefined && !(Array.isArray(from) && from.length === 2)) {
    check.fail('from', 'a position, [line, character]', from);
  }
  if (timeoutMs !== undefined && !(typeof timeoutMs === 'number' && timeoutMs > 0)) {
    check.fail('timeoutMs', 'a number above 0', timeoutMs);
  }
  return {
    spec: specOf(pattern, options),
    ranges: rangesOf(buffer, options.within),
    from: from && buffer.GetOffset(from[0], from[1]),
    backward: check.boolean(backward, 'backward'),
    wrap: check.boolean(wrap, 'wrap'),
    preserveCase: check.boolean(preserveCase, 'preserveCase'),
    escapes: check.boolean(escapes, 'escapes'),
    skipEmptyAfterMatch: check.boolean(skipEmptyAfterMatch, 'skipEmptyAfterMatch'),
    timeoutMs,
  };
}

/** For a command that has nothing to search for, and must refuse bad options all the same. */
export function checkWithoutPattern(buffer: SearchBuffer, options: SearchOptions): undefined {
  requestOf(buffer, ' ', options);
  return undefined;
}
