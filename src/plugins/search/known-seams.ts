import { firstIndex } from '../../kit/index.js';
import type { Matcher } from './pattern/matcher.js';

/** What the seams belong to: a pattern, a version of the text and a range. */
export type SeamKey = readonly [matcher: Matcher, textVersion: number, start: number, to: number];

/**
 * Offsets from which a forward scan is known to be in step with one from the start of the range.
 * Only the start of the text tells which quote opens a string. With these, a backward search for
 * such a pattern reads from there once, and not each time that it is repeated.
 */
export class KnownSeams {
  /** In text order. */
  private readonly offsets: number[] = [];

  constructor(readonly key: SeamKey) {}

  /** The last seam at or before `offset`. */
  before(offset: number): number {
    return this.offsets[this.indexAfter(offset) - 1] ?? this.key[2];
  }

  /** Keeps a seam, unless one is less than `spacing` before it. */
  add(offset: number, spacing: number): void {
    if (offset - this.before(offset) >= spacing) this.offsets.splice(this.indexAfter(offset), 0, offset);
  }

  private indexAfter(offset: number): number {
    const { offsets } = this;
    return firstIndex(offsets.length, (at) => offsets[at] > offset);
  }
}
