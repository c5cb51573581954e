// A regex cannot hold a long literal, and `indexOf` can take the product of the two lengths to find one,
// with no way to stop it. This is the Knuth-Morris-Pratt search, which takes their sum.
import { hasLoneSurrogate, splitsPair } from '../surrogates.js';
import { foldCase } from './fold-case.js';
import type { Hit, Matcher, Window } from './matcher.js';
import { ANY } from './parse.js';
import type { Reach } from './reach.js';
import type { RequiredLiteral } from './required-literal.js';
import { isPossibleEdge } from './word-edges.js';

/** Literals up to this length are found by `indexOf` or a regex. */
export const LONGEST_SHORT_LITERAL: number = 1024;

/** So much of the literal's start is looked for with `indexOf`, which skips other text quickly. */
const HEAD_LENGTH = 64;
/** Folding a character costs about as much as so many steps of a regex. */
const STEPS_PER_UNIT = 50;

/** For each prefix, the length of the longest shorter one that it ends with. */
function bordersOf(literal: string): Int32Array {
  const borders = new Int32Array(literal.length + 1);
  for (let at = 1, border = 0; at < literal.length; at++) {
    const code = literal.charCodeAt(at);
    while (border > 0 && literal.charCodeAt(border) !== code) border = borders[border];
    if (literal.charCodeAt(border) === code) border++;
    borders[at + 1] = border;
  }
  return borders;
}

export class LongLiteralMatcher implements Matcher {
  readonly groups: readonly undefined[] = [];
  readonly flags: string = '';
  readonly extent: Reach;
  readonly sight: Matcher['sight'];
  readonly margin: number;
  readonly required: RequiredLiteral | undefined;
  readonly staysInLine: boolean;
  /** Made when a text is first long enough to hold a match. */
  private prepared: { readonly wanted: string; readonly borders: Int32Array } | undefined;
  private readonly foldedTexts = new WeakMap<Window, string>();

  constructor(
    private readonly literal: string,
    private readonly ignoreCase: boolean,
    private readonly wholeWord: boolean,
  ) {
    this.extent = [{ sets: [ANY], units: literal.length }];
    this.sight = wholeWord ? { behind: [], ahead: [] } : undefined;
    this.margin = literal.length;
    this.staysInLine = !literal.includes('\n');
    const isExact = !ignoreCase && !hasLoneSurrogate(literal);
    this.required = isExact ? { literal, before: [] } : undefined;
  }

  worstCase(length: number): number {
    return length * STEPS_PER_UNIT;
  }

  take(window: Window, most: number): Hit[] {
    const { length } = this.literal;
    // A match at the very end of a window waits for the character after it.
    const end = window.end - Number(!window.final);
    const hits = end - window.next >= length ? this.find(window, end, most) : [];
    const unsettled = end - length + 1;
    if (hits.length < most)
      window.next = Math.max(window.next, unsettled - Number(splitsPair(window.text, unsettled)));
    return hits;
  }

  private find(window: Window, end: number, most: number): Hit[] {
    const { wanted, borders } = (this.prepared ??= this.prepare());
    const text = this.comparable(window);
    const head = wanted.slice(0, HEAD_LENGTH);
    const hits: Hit[] = [];
    for (let at = window.next, matched = 0; at < end && hits.length < most;) {
      if (matched === 0 && (at = text.indexOf(head, at)) < 0) break;
      const code = text.charCodeAt(at++);
      while (matched > 0 && wanted.charCodeAt(matched) !== code) matched = borders[matched];
      if (wanted.charCodeAt(matched) === code) matched++;
      if (matched < wanted.length) continue;
      const start = at - matched;
      if (this.isEdge(window.text, start) && this.isEdge(window.text, at)) {
        const found = window.text.slice(start, at);
        hits.push({ from: window.base + start, to: window.base + at, text: found, match: undefined });
        window.next = at;
        matched = 0;
      } else matched = borders[matched];
    }
    return hits;
  }

  private prepare(): NonNullable<LongLiteralMatcher['prepared']> {
    const wanted = this.ignoreCase ? foldCase(this.literal) : this.literal;
    return { wanted, borders: bordersOf(wanted) };
  }

  private comparable(window: Window): string {
    if (!this.ignoreCase) return window.text;
    const text = this.foldedTexts.get(window) ?? foldCase(window.text);
    this.foldedTexts.set(window, text);
    return text;
  }

  private isEdge(text: string, index: number): boolean {
    return !splitsPair(text, index) && (!this.wholeWord || isPossibleEdge(text, index));
  }
}
