import { MarkerAnchor } from './markers.js';
import type { IndexNode } from './range-index.js';

/** The edges at which a range grows to include text that is inserted exactly there. */
export type RangeGrowth = 'none' | 'start' | 'end' | 'both';

/** Text that a view shows beside a range, and that is not in the buffer. */
export type AddedText = string | { readonly text: string; readonly style?: string | undefined };

/** All that a range keeps besides its place. */
export interface RangeTraits {
  readonly layer: string;
  readonly style: string | undefined;
  readonly data: unknown;
  readonly grow: RangeGrowth;
  readonly before: AddedText | undefined;
  readonly after: AddedText | undefined;
}

/** One end of a range. It moves exactly as a marker does. */
export class RangeEnd extends MarkerAnchor {
  constructor(
    sticksRight: boolean,
    /** Cleared when the range is dropped, since history may keep the end for much longer. */
    public range: Range | undefined,
  ) {
    super(sticksRight);
  }
}

/**
 * Two ends that follow the text, each by itself. Text inserted at an empty range that does not grow
 * pushes `start` past `end`. The range then counts as empty at `end`, so no edit has to repair it.
 */
export class Range {
  readonly start: RangeEnd;
  readonly end: RangeEnd;
  /** Its place in its layer's index. It has none once it is removed. */
  inLayer: IndexNode | undefined = undefined;
  /** Its place in the index of all layers that are not private. */
  inAll: IndexNode | undefined = undefined;
  handle: object | undefined = undefined;

  constructor(
    /** Grows with each range, and orders those that have the same ends. */
    readonly id: number,
    readonly traits: RangeTraits,
  ) {
    const { grow } = traits;
    this.start = new RangeEnd(grow === 'none' || grow === 'end', this);
    this.end = new RangeEnd(grow === 'end' || grow === 'both', this);
  }
}
