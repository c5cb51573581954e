// An external merge sort. Runs that fit in memory are sorted in place, which a file spills to disk,
// and then merged a few at a time.
import { check, VipbufError } from '../../buffer/index.js';
import type { Budget, TextBuffer } from '../../buffer/index.js';
import { eachLine, replaceEach } from '../../kit/index.js';
import type { LineSpan } from '../../kit/index.js';
import { endOfFullLines } from './spans.js';

/** Lines that one command may sort, move or make unique. Each takes up to seven bytes meanwhile. */
export const MAX_REORDERED_LINES: number = 50_000_000;

// Reordering jumps about in a run, or between runs, so both must fit in a file's cache of decoded text.
/** A run ends at this many units, counting each line as `LINE_COST` more. */
const RUN_SIZE = 1024 * 1024;
const LINE_COST = 4;
const RUNS_PER_MERGE = 36;

/** How `SortLines` orders lines. By default it is by UTF-16 units, like `Array#sort`. */
export interface SortOptions {
  /** Puts the greatest first. Equal lines keep their order. */
  readonly descending?: boolean;
  /**
   * Orders by the first number in each line, with its sign and decimals. Lines without a number come first.
   * The hyphen in `img-3` does not count as a minus sign.
   */
  readonly numeric?: boolean;
  /** Compares each run of digits as a number, so that `file2` comes before `file10`. */
  readonly natural?: boolean;
  /** Orders as a dictionary of this language does, such as `'sv'`. `true` is the host's language. */
  readonly locale?: boolean | string;
  /** With `false`, upper and lower case are the same. */
  readonly matchCase?: boolean;
}

type Key = string | number;

interface Ordering {
  keyOf(text: string, budget: Budget | undefined): Key;
  compare(a: Key, b: Key): number;
}

/** The next line of a sorted run. */
interface Head {
  key: Key;
  line: number;
  readonly rest: Iterator<string>;
}

export function checkLineCount(count: number): void {
  if (count <= MAX_REORDERED_LINES) return;
  throw new VipbufError(
    'TOO_LARGE',
    `${count} lines are too many to rearrange at once; the limit is ${MAX_REORDERED_LINES}. Give a shorter range.`,
  );
}

function firstNumber(text: string): number {
  return Number(/(?<![\p{L}\p{N}_])-?(?:\d+(?:\.\d+)?|\.\d+)|\d+(?:\.\d+)?/u.exec(text)?.[0] ?? -Infinity);
}

/** Puts the length before each number, so that comparing the text compares the numbers. */
function naturalKey(text: string, budget: Budget | undefined): string {
  const withLength = ([digits]: string[]): string => {
    const number = digits.replace(/^0+/, '');
    return `0${String(number.length).padStart(9, '0')}${number}`;
  };
  return replaceEach(text, /\d+/g, withLength, budget);
}

function collatorOf(locale: true | string, natural: boolean, matchCase: boolean): Intl.Collator {
  const options = { numeric: natural, sensitivity: matchCase ? 'variant' : 'accent' } as const;
  if (locale === true) return new Intl.Collator(undefined, options);
  try {
    // Intl would sort by the host's language, without a word, for one that it does not know.
    if (Intl.Collator.supportedLocalesOf(check.string(locale, 'locale')).length > 0)
      return new Intl.Collator(locale, options);
  } catch {
    // The error below names the value.
  }
  return check.fail('locale', "true, or a language that this runtime knows, such as 'sv'", locale);
}

export function orderingOf(options: SortOptions | ((a: string, b: string) => number) | undefined): Ordering {
  if (typeof options === 'function') {
    const compare = (a: Key, b: Key): number => {
      const order: unknown = options(a as string, b as string);
      return typeof order === 'number'
        ? order
        : check.fail('What the comparison returned', 'a number', order);
    };
    return { keyOf: (text) => text, compare };
  }
  const known = ['descending', 'numeric', 'natural', 'locale', 'matchCase'] as const;
  const {
    descending = false,
    numeric = false,
    natural = false,
    locale = false,
    matchCase = true,
  } = check.options(options, 'The options', known);
  const sign = check.boolean(descending, 'descending') ? -1 : 1;
  const textKey = caseKey(matchCase);
  check.boolean(natural, 'natural');
  if (check.boolean(numeric, 'numeric') && (natural || locale !== false)) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      '"numeric" cannot be combined with "natural" or "locale". Choose one order.',
    );
  }
  if (locale !== false) {
    const { compare } = collatorOf(locale, natural, matchCase);
    return { keyOf: (text) => text, compare: (a, b) => sign * compare(a as string, b as string) };
  }
  return {
    keyOf: numeric ? firstNumber : natural ? (text, budget) => naturalKey(textKey(text), budget) : textKey,
    compare: (a, b) => (a < b ? -sign : a === b ? 0 : sign),
  };
}

export function caseKey(matchCase: boolean): (text: string) => string {
  return check.boolean(matchCase, 'matchCase') ? (text) => text : (text) => text.toLowerCase();
}

export function reverseLines(buffer: TextBuffer, span: Readonly<LineSpan>): void {
  const [from] = span;
  const to = endOfFullLines(buffer, span);
  checkLineCount(to - from);
  if (to - from > 1)
    buffer.ReorderLines(
      from,
      to,
      new Uint32Array(to - from).map((_, at) => to - 1 - at),
    );
}

export function sortLines(
  buffer: TextBuffer,
  span: Readonly<LineSpan>,
  budget: Budget | undefined,
  ordering: Ordering,
): void {
  const [from] = span;
  const to = endOfFullLines(buffer, span);
  checkLineCount(to - from);
  let edges = sortRuns(buffer, [from, to], budget, ordering);
  while (edges.length > 2) {
    const merged = [from];
    for (let first = 0; first < edges.length - 1; first += RUNS_PER_MERGE) {
      const group = edges.slice(first, first + RUNS_PER_MERGE + 1);
      const end = group[group.length - 1];
      if (group.length > 2) buffer.ReorderLines(group[0], end, mergedOrder(buffer, group, budget, ordering));
      merged.push(end);
    }
    edges = merged;
  }
}

/** Returns the lines at which the runs start, and the end of the last. */
function sortRuns(
  buffer: TextBuffer,
  [from, to]: LineSpan,
  budget: Budget | undefined,
  { keyOf, compare }: Ordering,
): number[] {
  const edges = [from];
  let keys: Key[] = [];
  let size = 0;
  eachLine(buffer.Snapshot(), [from, to], budget, (content, line) => {
    keys.push(keyOf(content, budget));
    size += content.length + LINE_COST;
    if (size < RUN_SIZE && line < to - 1) return;
    const first = line + 1 - keys.length;
    const order = keys.map((_, index) => first + index);
    order.sort((a, b) => compare(keys[a - first], keys[b - first]));
    buffer.ReorderLines(first, line + 1, order);
    edges.push(line + 1);
    keys = [];
    size = 0;
  });
  return edges;
}

function mergedOrder(
  buffer: TextBuffer,
  edges: readonly number[],
  budget: Budget | undefined,
  { keyOf, compare }: Ordering,
): Uint32Array {
  const precedence = (a: Head, b: Head): number => compare(a.key, b.key) || a.line - b.line;
  const heads = edges.slice(1).map((end, run): Head => {
    const rest = buffer.Lines(edges[run], end);
    return { key: keyOf(rest.next().value as string, budget), line: edges[run], rest };
  });
  // A sorted array is a heap.
  heads.sort(precedence);
  const order = new Uint32Array(edges[edges.length - 1] - edges[0]);
  for (let at = 0; at < order.length; at++) {
    if (at % 1024 === 0) budget?.spend(0);
    let head = heads[0];
    order[at] = head.line++;
    const next = head.rest.next();
    if (next.done) head = heads.pop() as Head;
    else head.key = keyOf(next.value, budget);
    let slot = 0;
    for (let child = 1; child < heads.length; child = 2 * slot + 1) {
      if (child + 1 < heads.length && precedence(heads[child + 1], heads[child]) < 0) child++;
      if (precedence(head, heads[child]) < 0) break;
      heads[slot] = heads[child];
      slot = child;
    }
    if (heads.length > 0) heads[slot] = head;
  }
  return order;
}
