import { hasLoneSurrogate, splitsPair } from '../surrogates.js';
import { waysOf } from './backtracking.js';
import type { Ways } from './backtracking.js';
import { ANY, sourceOf } from './parse.js';
import type { Tree } from './parse.js';
import { probeSource } from './probe.js';
import { reachOf, unitsOf } from './reach.js';
import type { Reach } from './reach.js';
import { requiredLiteral } from './required-literal.js';
import type { RequiredLiteral } from './required-literal.js';

/** A match, by its offsets in the whole text. */
export interface Hit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  /** The groups, at their numbers. A plain literal has none. */
  readonly match: RegExpExecArray | undefined;
}

/** Part of the text, as a string to match in. Its end never splits a surrogate pair. */
export interface Window {
  readonly text: string;
  /** The offset of `text`, which starts with all that the pattern may look back at. */
  readonly base: number;
  /** The index at which matches must end. Text after it is only for looking ahead. */
  readonly end: number;
  /** Whether the searched range ends there. If not, more text may change a match near the end. */
  readonly final: boolean;
  /** The index of the next try, which for a regex is never inside a surrogate pair. */
  next: number;
}

/** A regex, and the text in which it is to find at most so many matches from an index on. */
export type Trial = [regex: RegExp, text: string, from: number, most: number];

/** A compiled pattern. It holds nothing of any one search. */
export interface Matcher {
  /** The name, if any, of each capturing group. */
  readonly groups: readonly (string | undefined)[];
  /** The flags under which the sets of the reaches are meant. */
  readonly flags: string;
  /** How far a match can stretch. */
  readonly extent: Reach;
  /** How far it can look before its start and after its end, besides one character; nothing if it is blind. */
  readonly sight: { readonly behind: Reach; readonly ahead: Reach } | undefined;
  /** The units at the end of a window that is not final in which no try is made. */
  readonly margin: number;
  readonly required: RequiredLiteral | undefined;
  /** Whether it neither takes a line break nor looks past one. */
  readonly staysInLine: boolean;
  /** The most steps that matching in a string of this length can take. */
  worstCase(length: number): number;
  /** Takes the next matches, at most `most`. Fewer mean that the window has no more to give. */
  take(window: Window, most: number): Hit[];
  /** The matching that `take` would do, if it runs a regex. */
  trialOf?(window: Window, most: number): Trial | undefined;
}

/** Text to find exactly. It needs no regex, and may be longer than one can be. */
export class LiteralMatcher implements Matcher {
  readonly groups: readonly undefined[] = [];
  readonly flags: string = '';
  readonly extent: Reach;
  readonly sight: undefined = undefined;
  readonly margin: number;
  readonly required: RequiredLiteral | undefined;
  readonly staysInLine: boolean;
  private readonly maySplit: boolean;

  constructor(private readonly literal: string) {
    this.extent = [{ sets: [ANY], units: literal.length }];
    this.margin = literal.length - 1;
    this.staysInLine = !literal.includes('\n');
    this.maySplit = hasLoneSurrogate(literal);
    this.required = this.maySplit ? undefined : { literal, before: [] };
  }

  worstCase(length: number): number {
    return length;
  }

  take(window: Window, most: number): Hit[] {
    const { literal } = this;
    const { text, base } = window;
    const hits: Hit[] = [];
    while (hits.length < most) {
      const start = text.indexOf(literal, window.next);
      if (start < 0) {
        window.next = Math.max(window.next, text.length - this.margin);
        break;
      }
      const end = start + literal.length;
      const splits = this.maySplit && (splitsPair(text, start) || splitsPair(text, end));
      if (!splits) hits.push({ from: base + start, to: base + end, text: literal, match: undefined });
      window.next = splits ? start + 1 : end;
    }
    return hits;
  }
}

/** A pattern that looks no further than this needs no probe: windows overlap by as much. */
const LONGEST_MARGIN = 64 * 1024;
const MAX_CONFINED_VARIANTS = 32;

/** Gives the groups at the edges of a match the other halves of the pairs that it took in. */
function widen(match: RegExpExecArray, before: string, after: string): void {
  const [whole] = match;
  const widened = (group: string | undefined): string | undefined =>
    group && (group[0] === whole[0] ? before : '') + group + (group.at(-1) === whole.at(-1) ? after : '');
  for (const groups of [match, match.groups ?? {}] as Record<string, string | undefined>[]) {
    const keys = Array.isArray(groups) ? groups.keys() : Object.keys(groups);
    for (const key of keys) groups[key] = widened(groups[key]);
  }
}

export class RegexMatcher implements Matcher {
  readonly groups: Matcher['groups'];
  readonly extent: Reach;
  readonly sight: NonNullable<Matcher['sight']>;
  readonly margin: number;
  readonly required: RequiredLiteral | undefined;
  private readonly source: string;
  private readonly exact: RegExp;
  private readonly probe: RegExp | undefined;
  private readonly confined: Map<number, RegExp> = new Map();
  private readonly ways: Ways;
  private readonly longestPath: number;
  /** Whether it names low surrogates, as in a search for invalid bytes, which half an emoji is not. */
  private readonly seeksLowHalves: boolean;
  private takesBreaks: boolean | undefined;

  constructor(
    tree: Tree,
    readonly flags: string,
  ) {
    const nodes = [tree.root];
    const behind = reachOf(tree, nodes, ['behind']);
    const forward = unitsOf(reachOf(tree, nodes, ['match', 'ahead']));
    this.source = sourceOf(tree.root);
    this.groups = tree.captures.map(({ name }) => name);
    this.extent = reachOf(tree, nodes, ['match']);
    this.sight = { behind, ahead: reachOf(tree, nodes, ['ahead']) };
    this.required = flags.includes('i') || tree.mixedCase ? undefined : requiredLiteral(tree);
    this.exact = new RegExp(this.source, `${flags}g`);
    this.probe = forward > LONGEST_MARGIN ? new RegExp(probeSource(tree), `${flags}g`) : undefined;
    this.margin = this.probe ? 0 : forward;
    this.ways = waysOf(tree.root, tree.mixedCase ? undefined : flags, 'end');
    this.longestPath = forward + unitsOf(behind) + 1;
    this.seeksLowHalves = /\\ud[c-f]/i.test(this.source) || hasLoneSurrogate(this.source);
  }

  get staysInLine(): boolean {
    this.takesBreaks ??= [this.extent, this.sight.behind, this.sight.ahead]
      .flat()
      .some(({ sets }) => new RegExp(sets.join('|'), this.flags).test('\n'));
    return !this.takesBreaks;
  }

  worstCase(length: number): number {
    const { factor, degree } = this.ways;
    return length * factor * length ** degree * Math.min(length, this.longestPath);
  }

  take(window: Window, most: number): Hit[] {
    const { text, base, final } = window;
    const regex = this.regexFor(window);
    const unsettled = final ? window.end + 1 : window.end - this.margin;
    const hits: Hit[] = [];
    while (hits.length < most && window.next < unsettled) {
      regex.lastIndex = window.next;
      const match = regex.exec(text);
      if (!match || match.index >= unsettled) {
        window.next = unsettled - Number(splitsPair(text, unsettled));
        break;
      }
      let start = match.index;
      let end = regex.lastIndex;
      const startSplits = splitsPair(text, start);
      if (!final && end === window.end) {
        window.next = start - Number(startSplits);
        break;
      }
      if (startSplits && (start === end || this.seeksLowHalves)) {
        window.next = start + 1;
        continue;
      }
      const endSplits = splitsPair(text, end);
      if (startSplits || endSplits)
        widen(match, startSplits ? text[--start] : '', endSplits ? text[end++] : '');
      hits.push({ from: base + start, to: base + end, text: match[0], match });
      window.next = start < end ? end : end + (splitsPair(text, end + 1) ? 2 : 1);
    }
    return hits;
  }

  trialOf(window: Window, most: number): Trial {
    return [this.regexFor(window), window.text, window.next, most];
  }

  private regexFor({ text, end, final }: Window): RegExp {
    return final ? this.confinedBy(text.slice(end)) : (this.probe ?? this.exact);
  }

  /** The pattern, kept from taking any of `beyond`, with which the string ends. It can still look there. */
  private confinedBy(beyond: string): RegExp {
    if (beyond === '') return this.exact;
    const count = /[uv]/.test(this.flags) ? [...beyond].length : beyond.length;
    let regex = this.confined.get(count);
    if (!regex) {
      if (this.confined.size >= MAX_CONFINED_VARIANTS) this.confined.clear();
      regex = new RegExp(`${this.source}(?=${ANY}{${count}})`, `${this.flags}g`);
      this.confined.set(count, regex);
    }
    return regex;
  }
}
