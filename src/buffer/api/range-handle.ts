import { shareClass } from '../copies.js';
import type { AddedText, Range, RangeGrowth } from '../ranges/range.js';
import type { RangeChanges } from './range-changes.js';

/** A part of the text that follows edits. `AddRange`, `SetRanges` and `GetRanges` give one handle for each range. */
export class RangeHandle {
  readonly #changes: RangeChanges;
  readonly #range: Range;

  /** @internal */
  constructor(changes: RangeChanges, range: Range) {
    this.#changes = changes;
    this.#range = range;
  }

  /** The offset where the range starts now, or `undefined` once it is removed. O(log n). */
  get from(): number | undefined {
    return this.exists ? this.#changes.ranges.fromOf(this.#range) : undefined;
  }

  /**
   * The offset where the range ends now, or `undefined` once it is removed. It is never less than `from`.
   * O(log n).
   */
  get to(): number | undefined {
    return this.exists ? this.#changes.ranges.toOf(this.#range) : undefined;
  }

  /** Whether the range is still in the buffer. Deleting its text leaves it empty, but does not remove it. */
  get exists(): boolean {
    return this.#range.inLayer !== undefined;
  }

  /** The name of its layer. */
  get layer(): string {
    return this.#range.traits.layer;
  }

  /** The name of the style to draw it in, if it has one. */
  get style(): string | undefined {
    return this.#range.traits.style;
  }

  /** The value that was given with it. */
  get data(): unknown {
    return this.#range.traits.data;
  }

  /** Which edges grow to include text that is inserted at them. */
  get grow(): RangeGrowth {
    return this.#range.traits.grow;
  }

  /** The text to show before it, if any. */
  get before(): AddedText | undefined {
    return this.#range.traits.before;
  }

  /** The text to show after it, if any. */
  get after(): AddedText | undefined {
    return this.#range.traits.after;
  }

  /** Removes it. This is no undo step. */
  remove(): void {
    this.#changes.remove(this.#range);
  }

  /** Returns the range's offsets and options as a plain object, which you can pass to `SetRanges`. */
  toJSON(): object {
    return { from: this.from, to: this.to, ...this.#range.traits };
  }
}

export function handleOf(changes: RangeChanges, range: Range): RangeHandle {
  return (range.handle ??= new RangeHandle(changes, range)) as RangeHandle;
}

shareClass(RangeHandle, 'RangeHandle');
