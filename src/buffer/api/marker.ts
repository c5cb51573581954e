import { shareClass } from '../copies.js';
import { MarkerAnchor } from '../ranges/markers.js';
import type { Engine } from '../engine.js';
import { positionOf } from './coordinates.js';
import type { Position } from './coordinates.js';

/** How a marker behaves. */
export interface MarkerOptions {
  /**
   * Where the marker goes when text is inserted exactly at it. With `'left'`, the default, it stays before
   * the new text. With `'right'`, it moves after it.
   */
  readonly side?: 'left' | 'right';
}

/**
 * A place between two characters that follows the text through edits. If a deletion moves it, undo puts it
 * back.
 */
export class Marker {
  readonly #engine: Engine;
  readonly #anchor: MarkerAnchor;

  /** @internal */
  constructor(engine: Engine, offset: number, sticksRight: boolean) {
    this.#engine = engine;
    const anchor = (this.#anchor = new MarkerAnchor(sticksRight));
    const { markers } = engine.document;
    markers.add(anchor, offset);
    engine.onRollback(() => markers.remove(anchor));
  }

  /** The marker's current offset, or `undefined` once it is removed. O(log n) in the number of markers. */
  get offset(): number | undefined {
    return this.#anchor.status === 'live' ? this.#engine.document.markers.offsetOf(this.#anchor) : undefined;
  }

  /** The marker's current position, or `undefined` once it is removed. */
  get position(): Position | undefined {
    const { offset } = this;
    return offset === undefined ? undefined : positionOf(this.#engine.document.rope, offset);
  }

  /** Removes the marker from the buffer. */
  remove(): void {
    const anchor = this.#anchor;
    if (anchor.status !== 'live') return;
    const { markers } = this.#engine.document;
    markers.remove(anchor);
    this.#engine.onRollback(() => (anchor.status = 'live'));
    if (this.#engine.depth === 0) markers.sweep();
  }
}

shareClass(Marker, 'Marker');
