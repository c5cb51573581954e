import { NEWLINE, pairStart } from '../../strings.js';
import { align, hunk } from './align.js';
import type { Effort, Hunk } from './align.js';

/** A diff takes this many steps at most, and so many more for each unit of the two texts. */
const BASE_EFFORT = 20_000_000;
const EFFORT_PER_UNIT = 4;

/** Up to this many units on both sides, a hunk is compared by characters. A longer one goes by words first. */
const LONGEST_BY_CHARACTERS = 512;
/** Neither side of a hunk is cut into more lines, words or characters than this. */
const MOST_TOKENS = 4_000_000;
const TOKENS_PER_PROGRESS = 4096;

/** Gives the end of the token that starts at `at`. */
type Tokenizer = (text: string, at: number) => number;

const lineEnd: Tokenizer = (text, at) => text.indexOf('\n', at) + 1 || text.length;

const characterEnd: Tokenizer = (text, at) => (pairStart(text, at + 1) === at ? at + 2 : at + 1);

const WORD = /\w+| +/y;
const wordEnd: Tokenizer = (text, at) => {
  WORD.lastIndex = at;
  return WORD.test(text) ? WORD.lastIndex : characterEnd(text, at);
};

/**
 * Where two texts differ, in order: first by lines, so that lines keep their identity, then within the
 * lines that differ. It never splits a surrogate pair. Its time is linear in the texts, plus a constant.
 */
export function diffStrings(before: string, after: string, onProgress?: () => void): Hunk[] {
  return new StringDiff(before, after, onProgress).run();
}

class StringDiff {
  private readonly found: Hunk[] = [];
  private readonly effort: Effort;

  constructor(
    private readonly before: string,
    private readonly after: string,
    onProgress: (() => void) | undefined,
  ) {
    this.effort = { left: BASE_EFFORT + EFFORT_PER_UNIT * (before.length + after.length), onProgress };
  }

  run(): Hunk[] {
    const whole = hunk(0, this.before.length, 0, this.after.length);
    for (const lines of this.split(whole, lineEnd)) {
      for (const pair of this.pairLines(lines)) this.withinLines(pair);
    }
    return this.found;
  }

  /** As many new lines as old ones are taken to be the same lines, edited. */
  private pairLines(span: Hunk): Hunk[] {
    const pairs: Hunk[] = [];
    let { oldFrom, newFrom } = span;
    while (oldFrom < span.oldTo && newFrom < span.newTo && pairs.length < MOST_TOKENS) {
      pairs.push(
        hunk(
          oldFrom,
          (oldFrom = lineEnd(this.before, oldFrom)),
          newFrom,
          (newFrom = lineEnd(this.after, newFrom)),
        ),
      );
    }
    return oldFrom === span.oldTo && newFrom === span.newTo ? pairs : [span];
  }

  private withinLines(span: Hunk): void {
    const middle = this.trim(span);
    const isShort = middle.oldTo - middle.oldFrom + middle.newTo - middle.newFrom <= LONGEST_BY_CHARACTERS;
    for (const words of isShort ? [middle] : this.split(middle, wordEnd)) {
      for (const characters of this.split(words, characterEnd)) this.add(characters);
    }
  }

  private trim({ oldFrom, oldTo, newFrom, newTo }: Hunk): Hunk {
    const { before, after } = this;
    const most = Math.min(oldTo - oldFrom, newTo - newFrom);
    // The last line break goes first, so that lines added after an edited one start at that line's end.
    const lastBreak =
      most > 0 && before.charCodeAt(oldTo - 1) === NEWLINE && after.charCodeAt(newTo - 1) === NEWLINE ? 1 : 0;
    let head = 0;
    while (head < most - lastBreak && before.charCodeAt(oldFrom + head) === after.charCodeAt(newFrom + head))
      head++;
    head = Math.min(pairStart(before, oldFrom + head) - oldFrom, pairStart(after, newFrom + head) - newFrom);
    let tail = 0;
    while (tail < most - head && before.charCodeAt(oldTo - tail - 1) === after.charCodeAt(newTo - tail - 1))
      tail++;
    if (pairStart(before, oldTo - tail) < oldTo - tail || pairStart(after, newTo - tail) < newTo - tail)
      tail--;
    return hunk(oldFrom + head, oldTo - tail, newFrom + head, newTo - tail);
  }

  private add(span: Hunk): void {
    if (span.oldFrom < span.oldTo || span.newFrom < span.newTo) this.found.push(span);
  }

  /** The parts of a span that differ when it is read as tokens. */
  private split(span: Hunk, tokenEnd: Tokenizer): Hunk[] {
    const { oldFrom, oldTo, newFrom, newTo } = span;
    if (oldFrom === oldTo || newFrom === newTo || this.effort.left <= 0) return [span];
    const ids = new Map<string, number>();
    const old = tokenize(this.before, oldFrom, oldTo, tokenEnd, ids, this.effort);
    const fresh = old && tokenize(this.after, newFrom, newTo, tokenEnd, ids, this.effort);
    if (!old || !fresh) return [span];
    this.effort.left -= old.tokens.length + fresh.tokens.length;
    return align(old.tokens, fresh.tokens, this.effort).map((each) =>
      hunk(
        old.starts[each.oldFrom],
        old.starts[each.oldTo],
        fresh.starts[each.newFrom],
        fresh.starts[each.newTo],
      ),
    );
  }
}

/** A number for each token, equal for equal text, and the offset of each and of the end. Nothing if there are too many. */
function tokenize(
  text: string,
  from: number,
  to: number,
  tokenEnd: Tokenizer,
  ids: Map<string, number>,
  { onProgress }: Effort,
): { tokens: number[]; starts: number[] } | undefined {
  const tokens: number[] = [];
  const starts = [from];
  while (from < to) {
    if (tokens.length === MOST_TOKENS) return undefined;
    if (tokens.length % TOKENS_PER_PROGRESS === 0) onProgress?.();
    const end = Math.min(to, tokenEnd(text, from));
    let id = end - from === 1 ? -1 - text.charCodeAt(from) : ids.get(text.slice(from, end));
    if (id === undefined) ids.set(text.slice(from, end), (id = ids.size));
    tokens.push(id);
    starts.push((from = end));
  }
  return { tokens, starts };
}
