// The option `normalize`: a composed pattern is matched in a composed copy of each window. Matches
// and groups are given as the text has them, so a replacement changes no accent that it only copies.
import { splitsPair } from '../surrogates.js';
import { Composed } from './composed.js';
import type { Hit, Matcher, Trial, Window } from './matcher.js';
import { ANY } from './parse.js';
import type { Reach } from './reach.js';

/** One composed unit is written as at most so many. */
const MOST_WRITTEN = 4;
/** Enough to compose the character at the edge of what a pattern sees. */
const SLACK = 64;
/** Composing a unit costs about as much as so many steps of a regex. */
const STEPS_PER_UNIT = 200;

/** The parts of a character need not be in a set that holds the whole, but they are no line break. */
function widened(reach: Reach): Reach {
  const slack = { sets: [ANY], units: SLACK };
  const spans = reach.map(({ sets, units }) => ({ sets: [...sets, '[^\\n]'], units: units * MOST_WRITTEN }));
  return [slack, ...spans, slack];
}

export class NormalizingMatcher implements Matcher {
  readonly groups: Matcher['groups'];
  readonly flags: string;
  readonly extent: Reach;
  readonly sight: Matcher['sight'];
  readonly margin: number;
  readonly required: undefined = undefined;
  readonly staysInLine: boolean = false;
  private readonly copies = new WeakMap<Window, Composed>();

  /** If `inner` has groups, it must have the flag `d`. */
  constructor(private readonly inner: Matcher) {
    this.groups = inner.groups;
    this.flags = inner.flags;
    this.extent = widened(inner.extent);
    this.sight = { behind: widened(inner.sight?.behind ?? []), ahead: widened(inner.sight?.ahead ?? []) };
    this.margin = inner.margin + SLACK;
  }

  worstCase(length: number): number {
    return this.inner.worstCase(length) + length * STEPS_PER_UNIT;
  }

  /** Some of the inner matches are passed over, so there is no telling how many it takes. */
  trialOf(window: Window): Trial | undefined {
    return this.inner.trialOf?.(this.composed(window)[1], Infinity);
  }

  private composed(window: Window): [copy: Composed, part: Window] {
    const { text, final } = window;
    const copy = this.copies.get(window) ?? new Composed(text);
    this.copies.set(window, copy);
    // The last character of a window may be completed by the next, so it is left for that one.
    let end = copy.toComposed(final ? window.end : Math.max(0, window.end - SLACK), -1);
    if (!final && splitsPair(copy.text, end)) end--;
    const next = copy.toComposed(window.next, 1);
    const seesBeyond = final && this.inner.sight;
    return [copy, { text: seesBeyond ? copy.text : copy.text.slice(0, end), base: 0, end, final, next }];
  }

  take(window: Window, most: number): Hit[] {
    const { text, base } = window;
    const [copy, part] = this.composed(window);
    const { end } = part;
    const hits: Hit[] = [];
    while (hits.length < most && part.next <= end) {
      const [hit] = this.inner.take(part, 1);
      if (!hit) break;
      const [from, to] = [copy.toWritten(hit.from, 1), copy.toWritten(hit.to, 1)];
      if (from === copy.toWritten(hit.from, -1) && to === copy.toWritten(hit.to, -1)) {
        const match = rewritten(hit, copy, text);
        hits.push({ from: base + from, to: base + to, text: text.slice(from, to), match });
      } else part.next = hit.from + 1 + Number(splitsPair(copy.text, hit.from + 1));
    }
    window.next = Math.max(window.next, copy.toWritten(part.next, 1));
    return hits;
  }
}

function rewritten({ match, from, to }: Hit, copy: Composed, text: string): Hit['match'] {
  if (!match || copy.text === text) return match;
  const slice = (ends: readonly number[] | undefined): string =>
    (ends && text.slice(copy.toWritten(ends[0], -1), copy.toWritten(ends[1], -1))) as string;
  const { indices, groups = {} } = match;
  match[0] = slice([from, to]);
  for (let number = 1; number < match.length; number++) match[number] = slice(indices?.[number]);
  for (const name of Object.keys(groups)) groups[name] = slice(indices?.groups?.[name]);
  return match;
}
