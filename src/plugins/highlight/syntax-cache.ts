import type { ChangeEvent } from '../../buffer/index.js';
import { firstIndex } from '../../kit/index.js';
import type { ParsedLine, SyntaxSpan } from './types.js';

/** The cache keeps this many lines, and this many spans, around the line last parsed. */
export const MAX_CACHED_LINES = 30_000;
export const MAX_CACHED_SPANS = 500_000;
/** Following a change costs a pass over the cache, so after more than this all below the first is dropped. */
const MOST_FOLLOWED_CHANGES = 100;
/** Deeper states count as different, which also ends the walk through one that holds itself. */
const DEEPEST_STATE = 64;

export interface Entry {
  line: number;
  /** Whether `before` is known to be the state that the lines above lead to. */
  trusted: boolean;
  readonly before: unknown;
  readonly after: unknown;
  readonly spans: readonly SyntaxSpan[];
}

function sameState(a: unknown, b: unknown, depth: number = 0): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || depth > DEEPEST_STATE) return false;
  if ('equals' in a && typeof a.equals === 'function') return a.equals(b) === true;
  const prototype: unknown = Object.getPrototypeOf(a);
  const plain = prototype === Object.prototype || prototype === Array.prototype;
  if (!plain || prototype !== Object.getPrototypeOf(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => key in b && sameState(Reflect.get(a, key), Reflect.get(b, key), depth + 1))
  );
}

/**
 * Parsed lines, in order and with gaps. An edit drops the lines that it touched and puts those
 * below in doubt; a line in doubt is used again if the state before it turns out as it was.
 */
export class SyntaxCache {
  private entries: Entry[] = [];
  private spansSinceTrim: number = 0;

  constructor(
    private readonly parse: (line: number, state: unknown) => ParsedLine,
    /** How many lines may be parsed to find the state before a line. */
    private readonly lookback: (line: number) => number,
  ) {}

  entryOf(line: number): Readonly<Entry> {
    const known = this.entries[this.indexOf(line)] as Entry | undefined;
    if (known?.line === line && known.trusted) return known;
    const start = this.findStart(line, this.lookback(line));
    const first = this.indexOf(start.line);
    const walked: Entry[] = [];
    let walkedSpans = 0;
    let next = first;
    let { state } = start;
    for (let at = start.line; at <= line; at++) {
      let entry = this.entries[next]?.line === at ? this.entries[next++] : undefined;
      if (!entry || !sameState(entry.before, state)) {
        const { spans, state: after } = this.parse(at, state);
        entry = { line: at, trusted: false, before: state, after, spans };
        this.spansSinceTrim += spans.length;
      }
      // The first lines after a guess had little to go by. They are checked again before they are shown.
      entry.trusted = !start.guessed || 2 * at >= start.line + line;
      state = entry.after;
      if (walked.length >= MAX_CACHED_LINES || walkedSpans > MAX_CACHED_SPANS)
        walked.length = walkedSpans = 0;
      walked.push(entry);
      walkedSpans += entry.spans.length;
    }
    const below = this.entries[next] as Entry | undefined;
    if (below?.line === line + 1 && below.trusted && !sameState(below.before, state)) this.doubt(next, 0);
    this.store(first, next, walked);
    return walked[walked.length - 1];
  }

  /** With `byNumber` the parser reads line numbers, so a line that has moved is parsed again. */
  follow(event: ChangeEvent, byNumber: boolean): void {
    if (this.entries.length === 0) return;
    for (const { start, oldEnd, newEnd } of event.spans()) {
      const first = this.indexOf(start[0]);
      if (event.changes.length > MOST_FOLLOWED_CHANGES || (byNumber && newEnd[0] !== oldEnd[0])) {
        this.entries.length = first;
      } else {
        this.entries.splice(first, this.indexOf(oldEnd[0] + 1) - first);
        this.doubt(first, newEnd[0] - oldEnd[0]);
      }
    }
  }

  drop(firstLine: number, lastLine: number): void {
    const first = this.indexOf(firstLine);
    this.entries.splice(first, this.indexOf(lastLine + 1) - first);
    this.doubt(first, 0);
  }

  /** The nearest line at or above `line` whose state is known, or else one at which to guess it. */
  private findStart(line: number, lookback: number): { line: number; state: unknown; guessed: boolean } {
    let missing = 0;
    let top = line;
    let state: unknown;
    for (let index = this.indexOf(line) - 1; ; index--) {
      const entry = index >= 0 ? this.entries[index] : undefined;
      const next = entry ? entry.line + 1 : 0;
      missing += top - next;
      if (missing > lookback) break;
      if (!entry || entry.trusted) return { line: next, state: entry?.after, guessed: false };
      top = entry.line;
      state = entry.before;
    }
    return {
      line: Math.min(top, line - lookback),
      state: top > line - lookback ? undefined : state,
      guessed: true,
    };
  }

  private store(from: number, to: number, walked: Entry[]): void {
    if (walked.length === 1) this.entries.splice(from, to - from, walked[0]);
    else this.entries = this.entries.slice(0, from).concat(walked, this.entries.slice(to));
    const { entries } = this;
    if (entries.length <= MAX_CACHED_LINES && this.spansSinceTrim <= MAX_CACHED_SPANS / 2) return;
    // Keeps half of each bound, the nearest lines first.
    let low = from + walked.length - 1;
    let high = low + 1;
    for (let spans = 0; high - low < MAX_CACHED_LINES / 2 && spans < MAX_CACHED_SPANS / 2;) {
      if (low === 0 && high === entries.length) break;
      if (low > 0) spans += entries[--low].spans.length;
      if (high < entries.length) spans += entries[high++].spans.length;
    }
    this.entries = entries.slice(low, high);
    this.spansSinceTrim = 0;
  }

  private doubt(from: number, shift: number): void {
    for (let index = from; index < this.entries.length; index++) {
      this.entries[index].trusted = false;
      this.entries[index].line += shift;
    }
  }

  private indexOf(line: number): number {
    return firstIndex(this.entries.length, (index) => this.entries[index].line >= line);
  }
}
