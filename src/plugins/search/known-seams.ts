import { firstIndex } from '../../kit/index.js';
import type { Matcher } from './pattern/matcher.js';

interface Seam {
  readonly offset: number;
  /** How far the text was read to find it. An edit beyond that leaves it true. */
  readonly readTo: number;
}

/**
 * Offsets from which a forward scan is known to be in step with one from the start of the range.
 * Only the start of the text tells which quote opens a string. With these, a backward search for
 * such a pattern reads from there once, and not each time that it is repeated.
 */
export class KnownSeams {
  constructor(
    private readonly matcher: Matcher,
    private readonly start: number,
    private readonly to: number,
    /** In text order. Each may rest on those before it. */
    private readonly seams: Seam[] = [],
  ) {}

  isFor(matcher: Matcher, start: number, to: number): boolean {
    return matcher === this.matcher && start === this.start && to === this.to;
  }

  /** Those that hold after edits from `offset` on. It is a copy, as a search of the older text may go on. */
  afterEdit(offset: number): KnownSeams {
    const stale = this.seams.findIndex(({ readTo }) => readTo >= offset);
    return new KnownSeams(
      this.matcher,
      this.start,
      this.to,
      this.seams.slice(0, stale < 0 ? Infinity : stale),
    );
  }

  /** The last seam at or before `offset`. */
  before(offset: number): number {
    return this.seams[this.indexAfter(offset) - 1]?.offset ?? this.start;
  }

  /** Keeps a seam, unless one is less than `spacing` before it. */
  add(offset: number, readTo: number, spacing: number): void {
    if (offset - this.before(offset) >= spacing)
      this.seams.splice(this.indexAfter(offset), 0, { offset, readTo });
  }

  private indexAfter(offset: number): number {
    const { seams } = this;
    return firstIndex(seams.length, (at) => seams[at].offset > offset);
  }
}
